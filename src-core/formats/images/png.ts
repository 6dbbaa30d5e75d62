// https://www.w3.org/TR/png-3/. Node's zlib unpacks it, with the size that the header states as its bound.
// fast-png 8.0.0 is no faster and has no such bound: it took 730 MB for a damaged file of 16 x 16 pixels and 261 kB.
import { crc32, inflateSync } from 'node:zlib';
import type { VoxelArray } from '../../volume/volume';
import { cutShort, damaged } from '../faults';
import { readExactly, readUpTo, type InputFile } from '../files/input-file';
import { checkSize, DEFLATE_RATIO } from '../limits';
import { inflateFault } from '../voxels/byte-reader';
import { luminance } from '../voxels/samples';
import { packedValue, singlePage, type PictureFile } from './page';
import { paletteOf } from './palette';

const INDEXED = 3;
const CHANNELS_BY_COLOUR_TYPE = [1, undefined, 3, 1, 2, undefined, 4];
/** The first column and row of each pass, and its steps across and down. */
const ADAM7 = [
  [0, 0, 8, 8],
  [4, 0, 8, 8],
  [0, 4, 4, 8],
  [2, 0, 4, 4],
  [0, 2, 2, 4],
  [1, 0, 2, 2],
  [0, 1, 1, 2],
];

function readChunks(file: InputFile): { palette?: Buffer; packed: Buffer } {
  const bytes = readExactly(file, 0, file.size);
  const pieces: Buffer[] = [];
  let palette: Buffer | undefined;
  for (let at = 8; at + 12 <= bytes.length;) {
    const [name, end] = [bytes.toString('latin1', at + 4, at + 8), at + 8 + bytes.readUInt32BE(at)];
    if (name === 'IEND') break;
    if (end + 4 > bytes.length) throw cutShort(file.path);
    const isCritical = /^[A-Z]/.test(name);
    if (isCritical && crc32(bytes.subarray(at + 4, end)) !== bytes.readUInt32BE(end))
      throw damaged(file.path, 'its checksum is wrong');
    if (name === 'PLTE') palette = bytes.subarray(at + 8, end);
    if (name === 'IDAT') pieces.push(bytes.subarray(at + 8, end));
    at = end + 4;
  }
  return { palette, packed: Buffer.concat(pieces) };
}

function paeth(left: number, up: number, corner: number): number {
  const [fromLeft, fromUp, fromCorner] = [
    Math.abs(up - corner),
    Math.abs(left - corner),
    Math.abs(left + up - 2 * corner),
  ];
  return fromLeft <= fromUp && fromLeft <= fromCorner ? left : fromUp <= fromCorner ? up : corner;
}

function unfilter(filter: number, row: Uint8Array, above: Uint8Array, pixelBytes: number): void {
  for (let at = 0; filter > 0 && at < row.length; at++) {
    const left = at < pixelBytes ? 0 : row[at - pixelBytes];
    if (filter === 4) row[at] += paeth(left, above[at], at < pixelBytes ? 0 : above[at - pixelBytes]);
    else row[at] += filter === 1 ? left : filter === 2 ? above[at] : (left + above[at]) >> 1;
  }
}

function inflateExactly(path: string, packed: Buffer, length: number): Buffer {
  try {
    const bytes = inflateSync(packed, { maxOutputLength: length, chunkSize: Math.max(length + 1, 64) });
    if (bytes.length < length) throw cutShort(path);
    return bytes;
  } catch (error) {
    throw inflateFault(path, error);
  }
}

export function readPng(file: InputFile): PictureFile {
  const { path } = file;
  const head = readUpTo(file, 0, 29);
  if (head.length < 29 || head.toString('latin1', 12, 16) !== 'IHDR') throw damaged(path, 'it has no PNG header');
  const [columns, rows, depth, colourType] = [head.readUInt32BE(16), head.readUInt32BE(20), head[24], head[25]];
  const channels = CHANNELS_BY_COLOUR_TYPE[colourType];
  if (!channels || ![1, 2, 4, 8, 16].includes(depth)) throw damaged(path, 'it states an impossible kind of pixel');
  checkSize(path, [columns, rows, 1], Math.ceil((channels * depth) / 8));
  const passes = (head[28] ? ADAM7 : [[0, 0, 1, 1]])
    .map(([left, top, across, down]) => {
      const [width, height] = [Math.ceil((columns - left) / across), Math.ceil((rows - top) / down)];
      return { left, top, across, down, width, height, rowBytes: Math.ceil((width * channels * depth) / 8) };
    })
    .filter(({ width, height }) => width > 0 && height > 0);
  const length = passes.reduce((sum, { height, rowBytes }) => sum + height * (1 + rowBytes), 0);
  if (length > DEFLATE_RATIO * file.size) throw cutShort(path, `${columns} x ${rows} pixels are too large for it`);
  const colours = colourType === INDEXED ? (readChunks(file).palette ?? Buffer.alloc(0)) : undefined;
  const palette = colours && paletteOf(Math.floor(colours.length / 3), (n) => [...colours.subarray(3 * n, 3 * n + 3)]);
  // Optimisers store some slices of a stack in fewer bits, so those are widened to the same 0 to 255.
  const gain = depth < 8 ? 255 / (2 ** depth - 1) : 1;

  const read = (target: VoxelArray) => {
    const bytes = inflateExactly(path, readChunks(file).packed, length);
    let at = 0;
    for (const { left, top, across, down, width, height, rowBytes } of passes) {
      let above: Uint8Array = new Uint8Array(rowBytes);
      for (let y = 0; y < height; y++, at += 1 + rowBytes) {
        const row = bytes.subarray(at + 1, at + 1 + rowBytes);
        if (bytes[at] > 4) throw damaged(path, 'it names an unknown filter');
        unfilter(bytes[at], row, above, Math.ceil((channels * depth) / 8));
        const sample = (n: number) =>
          depth === 8 ? row[n] : depth === 16 ? (row[2 * n] << 8) | row[2 * n + 1] : packedValue(row, 0, n, depth);
        for (let x = 0, n = 0, to = (top + y * down) * columns + left; x < width; x++, n += channels, to += across) {
          if (palette) target[to] = palette.greys[sample(n)] ?? 0;
          else
            target[to] =
              channels < 3 ? gain * sample(n) : Math.round(luminance(sample(n), sample(n + 1), sample(n + 2)));
        }
        above = row;
      }
    }
  };
  return singlePage('PNG', {
    columns,
    rows,
    type: depth === 16 ? 'uint16' : 'uint8',
    isColour: palette?.isColour ?? channels >= 3,
    read,
  });
}
