import { inflateSync } from 'node:zlib';
import { unpackLzw } from '../codecs/lzw';
import { unpackBits } from '../codecs/packbits';
import { damaged } from '../faults';
import { inflateFault } from '../voxels/byte-reader';
import {
  bytesOf,
  bytesPerSample,
  halfToFloat,
  newSamples,
  swapBytes,
  type SampleArray,
  type SampleType,
} from '../voxels/samples';
import { packedValue } from './page';

export type Compression = 'none' | 'LZW' | 'deflate' | 'PackBits' | 'JPEG';

/** How a strip or a tile is stored. */
export interface BlockFormat {
  readonly compression: Compression;
  readonly predictor: number;
  readonly isLittle: boolean;
  readonly bits: number;
  readonly sample: SampleType;
  readonly columns: number;
  readonly channels: number;
}

export const [DIFFERENCES, FLOAT_DIFFERENCES] = [2, 3];
export const rowBytesOf = ({ columns, channels, bits }: BlockFormat) => Math.ceil((columns * channels * bits) / 8);

/** The last strip may be padded to the length of the others, `mostBytes`. */
function unpack(
  path: string,
  compression: Compression,
  packed: Buffer,
  target: Uint8Array,
  mostBytes: number,
): boolean {
  if (compression === 'LZW') return unpackLzw(packed, target);
  if (compression === 'PackBits') return unpackBits(packed, target);
  try {
    const bytes = compression === 'none' ? packed : inflateSync(packed, { maxOutputLength: mostBytes });
    return bytes.copy(target) === target.length;
  } catch (error) {
    throw inflateFault(path, error);
  }
}

function sumDifferences(values: SampleArray, rowLength: number, channels: number): void {
  // Sums of 64-bit integers work the same way, as bigints.
  const numbers = values as Uint32Array;
  for (let start = 0; start < values.length; start += rowLength) {
    for (let at = start + channels; at < start + rowLength; at++) numbers[at] += numbers[at - channels];
  }
}

/** Adobe's TIFF Technical Note 3: a row holds all its highest bytes, then all the next, as differences. */
function undoFloatPredictor(bytes: Uint8Array, rowBytes: number, width: number, channels: number): void {
  sumDifferences(bytes, rowBytes, channels);
  const count = rowBytes / width;
  for (let start = 0; start < bytes.length; start += rowBytes) {
    const row = bytes.slice(start, start + rowBytes);
    for (let at = 0; at < rowBytes; at++)
      bytes[start + (at % count) * width + width - 1 - Math.floor(at / count)] = row[at];
  }
}

const UNSIGNED_BY_BITS: Record<number, SampleType | undefined> = {
  8: 'uint8',
  16: 'uint16',
  32: 'uint32',
  64: 'uint64',
};

export function decodeBlock(
  path: string,
  format: BlockFormat,
  packed: Buffer,
  rows: number,
  fullRows: number,
): SampleArray {
  const { compression, predictor, bits, sample, columns, channels } = format;
  const [rowBytes, rowLength, unsigned] = [rowBytesOf(format), columns * channels, UNSIGNED_BY_BITS[bits]];
  const stored = newSamples(unsigned ?? 'uint8', rows * (unsigned ? rowLength : rowBytes));
  const bytes = bytesOf(stored);
  if (!unpack(path, compression, packed, bytes, fullRows * rowBytes)) throw damaged(path, 'its pixels do not unpack');
  if (!unsigned) {
    const values = newSamples(sample, rows * rowLength);
    for (let at = 0; at < values.length; at++)
      values[at] = packedValue(bytes, Math.floor(at / rowLength) * rowBytes, at % rowLength, bits);
    return values;
  }
  if (predictor === FLOAT_DIFFERENCES) undoFloatPredictor(bytes, rowBytes, bits / 8, channels);
  else if (!format.isLittle) swapBytes(bytes, bits / 8);
  if (predictor === DIFFERENCES) sumDifferences(stored, rowLength, channels);
  if (bits < 8 * bytesPerSample(sample)) return Float32Array.from(stored as Uint16Array, halfToFloat);
  return newSamples(sample, stored.buffer as ArrayBuffer);
}
