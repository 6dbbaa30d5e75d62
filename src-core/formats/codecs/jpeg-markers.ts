// ITU-T T.81, annex B. JPEG-LS (T.87) shares this layout.
import { cutShort, damaged } from '../faults';
import type { PictureShape } from './picture';

export const MARKER = {
  baseline: 0xc0,
  extended: 0xc1,
  progressive: 0xc2,
  lossless: 0xc3,
  huffmanTables: 0xc4,
  endOfImage: 0xd9,
  startOfScan: 0xda,
  quantisationTables: 0xdb,
  restartInterval: 0xdd,
  jfif: 0xe0,
  adobe: 0xee,
  jpegLs: 0xf7,
};

export interface Segment {
  readonly marker: number;
  readonly body: Buffer;
  /** The offset of the byte after it. */
  readonly end: number;
}

export interface JpegFrame extends PictureShape {
  readonly process: number;
  readonly precision: number;
  readonly components: readonly { id: number; sampling: number; table: number }[];
}

/** Passes over coded data, padding and restart markers on the way from one segment to the next. */
export function* segmentsOf(path: string, bytes: Buffer): Generator<Segment> {
  for (let at = bytes.indexOf(0xff); at >= 0 && at + 4 <= bytes.length; at = bytes.indexOf(0xff, at)) {
    const marker = bytes[at + 1];
    if (marker === MARKER.endOfImage) return;
    if (marker < 0xc0 || marker === 0xff || (marker >= 0xd0 && marker <= 0xd8)) {
      at++;
      continue;
    }
    const end = at + 2 + Math.max(bytes.readUInt16BE(at + 2), 2);
    if (end > bytes.length) throw cutShort(path, 'its JPEG data end within their header');
    yield { marker, body: bytes.subarray(at + 4, end), end };
    at = end;
  }
}

const startsFrame = (marker: number) =>
  marker === MARKER.jpegLs || (marker <= 0xcf && ![MARKER.huffmanTables, 0xc8, 0xcc].includes(marker));

export function frameOf(path: string, bytes: Buffer): JpegFrame {
  for (const { marker, body } of segmentsOf(path, bytes)) {
    if (!startsFrame(marker)) continue;
    if (body.length < 6 || body.length < 6 + 3 * body[5] || body[0] < 2 || body[0] > 16) break;
    const components = Array.from({ length: body[5] }, (_, n) => {
      const [id, sampling, table] = body.subarray(6 + 3 * n);
      return { id, sampling, table };
    });
    const [rows, columns] = [body.readUInt16BE(1), body.readUInt16BE(3)];
    // Huffman codes spend at least a bit on each block of 64 pixels.
    if (marker <= MARKER.lossless && rows * columns > 512 * bytes.length) {
      throw cutShort(path, `${columns} x ${rows} pixels are too large for its JPEG data`);
    }
    return { process: marker, precision: body[0], rows, columns, channels: components.length, components };
  }
  throw damaged(path, 'its JPEG data have no valid frame header');
}
