// Sequential 12-bit grey JPEG (ITU-T T.81, annexes A and F), which the 8-bit build of libjpeg-turbo does not read.
import { damaged } from '../faults';
import type { JpegFrame } from './jpeg-markers';
import { scansOf } from './jpeg-scans';

/** Figure A.6: along the diagonals of a block, turning at each end. */
const ZIGZAG = Array.from({ length: 64 }, (_, at) => at).sort((a, b) => {
  const [diagonalA, diagonalB] = [(a >> 3) + (a & 7), (b >> 3) + (b & 7)];
  return diagonalA - diagonalB || (diagonalA % 2 ? a - b : b - a);
});

/** COSINES[8x + u] = C(u) cos((2x + 1) u π / 16) / 2, with C(0) = 1 / √2 and otherwise 1. */
const COSINES = Float64Array.from({ length: 64 }, (_, at) => {
  const [x, u] = [at >> 3, at & 7];
  return (Math.cos(((2 * x + 1) * u * Math.PI) / 16) * (u === 0 ? Math.SQRT1_2 : 1)) / 2;
});

/** The inverse cosine transform of each row, stored as a column; twice gives that of the block. */
function invertRows(from: Float64Array, to: Float64Array): void {
  for (let row = 0; row < 8; row++) {
    for (let x = 0; x < 8; x++) {
      let sum = 0;
      for (let u = 0; u < 8; u++) sum += COSINES[8 * x + u] * from[8 * row + u];
      to[8 * x + row] = sum;
    }
  }
}

export function decodeExtendedJpeg(path: string, bytes: Buffer, frame: JpegFrame): Uint16Array {
  const { columns, rows, precision } = frame;
  const [scan] = scansOf(path, bytes);
  const quantiser = scan?.quantisers.get(frame.components[0].table);
  const { dc, ac } = scan?.components[0] ?? {};
  if (!quantiser || !ac) throw damaged(path, 'its JPEG data lack a table or a scan');
  const { reader, restartInterval } = scan;
  const samples = new Uint16Array(columns * rows);
  const [block, halfDone] = [new Float64Array(64), new Float64Array(64)];
  const [blocksAcross, middle] = [Math.ceil(columns / 8), 2 ** (precision - 1)];
  for (let n = 0, mean = 0; n < blocksAcross * Math.ceil(rows / 8); n++) {
    if (n > 0 && n % restartInterval === 0) {
      reader.restart();
      mean = 0;
    }
    mean += reader.signed(reader.symbol(dc) & 15);
    block.fill(0)[0] = mean * quantiser[0];
    for (let k = 1; k < 64; k++) {
      const symbol = reader.symbol(ac);
      if (symbol === 0) break;
      k += symbol >> 4;
      if (k > 63) throw damaged(path, 'its JPEG data do not decode');
      block[ZIGZAG[k]] = reader.signed(symbol & 15) * quantiser[k];
    }
    reader.checkNotPastEnd();
    invertRows(block, halfDone);
    invertRows(halfDone, block);
    const [left, top] = [8 * (n % blocksAcross), 8 * Math.floor(n / blocksAcross)];
    for (let y = 0; y < Math.min(8, rows - top); y++) {
      for (let x = 0; x < Math.min(8, columns - left); x++) {
        const value = Math.round(block[8 * y + x]) + middle;
        samples[(top + y) * columns + left + x] = Math.min(Math.max(value, 0), 2 * middle - 1);
      }
    }
  }
  return samples;
}
