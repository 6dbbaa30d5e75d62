import type { VoxelArray } from '../../volume/volume';
import { cutShort, damaged, unsupported } from '../faults';
import { readExactly, readUpTo, type InputFile } from '../files/input-file';
import { checkSize } from '../limits';
import { luminance } from '../voxels/samples';
import { packedValue, singlePage, type PictureFile } from './page';
import { paletteOf } from './palette';

const [PLAIN, RUN_LENGTH_8, BIT_FIELDS] = [0, 1, 3];
const OS2_HEADER_BYTES = 12;

function readHeader(file: InputFile) {
  const head = readUpTo(file, 0, 1200);
  const headerBytes = head.length >= 26 ? head.readUInt32LE(14) : 0;
  const isOs2 = headerBytes === OS2_HEADER_BYTES;
  if (!isOs2 && (headerBytes < 40 || head.length < 54)) throw damaged(file.path, 'it has no BMP header');
  const [columns, height] = isOs2
    ? [head.readInt16LE(18), head.readInt16LE(20)]
    : [head.readInt32LE(18), head.readInt32LE(22)];
  const [offset, bits, compression] = [
    head.readUInt32LE(10),
    head.readUInt16LE(isOs2 ? 24 : 28),
    isOs2 ? PLAIN : head.readUInt32LE(30),
  ];
  const [colours, entryBytes] = [head.subarray(14 + headerBytes, offset), isOs2 ? 3 : 4];
  const count = Math.min(Math.floor(colours.length / entryBytes), 2 ** bits);
  const palette =
    bits <= 8 ? paletteOf(count, (n) => [2, 1, 0].map((part) => colours[entryBytes * n + part])) : undefined;
  const usualMasks = bits === 16 ? [0x7c00, 0x3e0, 0x1f] : [0xff0000, 0xff00, 0xff];
  const masks =
    compression === BIT_FIELDS && head.length >= 66 ? [54, 58, 62].map((at) => head.readUInt32LE(at)) : usualMasks;
  return { columns, rows: Math.abs(height), isTopDown: height < 0, offset, bits, compression, palette, masks };
}

/** Pairs of count and value; after a zero come the codes for end of row, end of picture, a jump, or literal bytes. */
function unpackRuns(path: string, packed: Buffer, columns: number, rows: number): Buffer {
  const bytes = Buffer.alloc(columns * rows);
  for (let at = 0, x = 0, y = 0; y < rows;) {
    if (at + 2 > packed.length) throw cutShort(path);
    const [count, value] = [packed[at++], packed[at++]];
    const rest = bytes.subarray(y * columns + x, (y + 1) * columns);
    if (count > 0) {
      rest.subarray(0, count).fill(value);
      x += count;
    } else if (value === 0) [x, y] = [0, y + 1];
    else if (value === 1) break;
    else if (value === 2) [x, y] = [x + packed[at++], y + packed[at++]];
    else {
      rest.set(packed.subarray(at, at + Math.min(value, rest.length)));
      [x, at] = [x + value, at + value + (value % 2)];
    }
  }
  return bytes;
}

export function readBmp(file: InputFile): PictureFile {
  const { path } = file;
  const { columns, rows, isTopDown, offset, bits, compression, palette, masks } = readHeader(file);
  const isRuns = compression === RUN_LENGTH_8 && bits === 8;
  if (![1, 2, 4, 8, 16, 24, 32].includes(bits) || !(isRuns || compression === PLAIN || compression === BIT_FIELDS)) {
    throw unsupported(path, `is a BMP of ${bits} bits with compression ${compression}`, 'Save it as PNG or TIFF');
  }
  checkSize(path, [columns, rows, 1], Math.ceil(bits / 8));
  const rowBytes = isRuns ? columns : 4 * Math.ceil((columns * bits) / 32);
  if (offset + (isRuns ? 2 * rows : rowBytes * (rows - 1) + (columns * bits) / 8) > file.size) {
    throw cutShort(path, `${columns} x ${rows} pixels are too large for it`);
  }

  const read = (target: VoxelArray) => {
    const stored = readExactly(file, offset, file.size - offset);
    const bytes = isRuns ? unpackRuns(path, stored, columns, rows) : stored;
    const part = (pixel: number, n: number) => (255 * ((pixel & masks[n]) >>> 0)) / masks[n];
    for (let y = 0; y < rows; y++) {
      const start = (isTopDown ? y : rows - 1 - y) * rowBytes;
      for (let x = 0; x < columns; x++) {
        if (palette) {
          const index = packedValue(bytes, start, x, bits);
          target[y * columns + x] = palette.greys[index] ?? index;
        } else {
          const pixel = bytes.readUIntLE(start + (x * bits) / 8, bits / 8);
          target[y * columns + x] = Math.round(luminance(part(pixel, 0), part(pixel, 1), part(pixel, 2)));
        }
      }
    }
  };
  return singlePage('BMP', { columns, rows, type: 'uint8', isColour: palette?.isColour ?? true, read });
}
