import { constants, crc32, gunzipSync, inflateRawSync } from 'node:zlib';
import { cutShort, damaged, grouped } from '../faults';
import { DEFLATE_RATIO, gibibytes, LIMITS, tooLarge } from '../limits';
import { inflateFault } from '../voxels/byte-reader';
import { readExactly, type InputFile } from './input-file';

/** A deflated stretch of a file. */
export interface Packed {
  readonly file: InputFile;
  readonly offset: number;
  readonly length: number;
  readonly isGzip?: boolean;
  readonly checksum?: number;
}

/** Holds what was last unpacked. The members of an archive share one, so only one of them is in memory. */
export interface UnpackedCache {
  key?: string;
  bytes?: Buffer;
}

/** Reads within this many bytes of the start, as of headers, unpack only that far. */
const HEAD_BYTES = 2 ** 15;

/** Unpacks what the first `length` packed bytes give, and stops beyond `mostBytes`. */
export function inflateStart(path: string, packed: Packed, length: number, mostBytes: number): Buffer {
  const bytes = readExactly(packed.file, packed.offset, Math.min(length, packed.length));
  const options = {
    finishFlush: length < packed.length ? constants.Z_SYNC_FLUSH : constants.Z_FINISH,
    maxOutputLength: Math.max(mostBytes, 1),
    chunkSize: Math.max(Math.min(mostBytes + 1, 4 * bytes.length), constants.Z_MIN_CHUNK),
  };
  try {
    return (packed.isGzip ? gunzipSync : inflateRawSync)(bytes, options);
  } catch (error) {
    throw inflateFault(path, error);
  }
}

/** Reads deflated data as the `size` bytes that they are said to hold; up to `slack` more may follow. */
export function unpackedReader(
  path: string,
  packed: Packed,
  { size, slack = 0 }: { size: number; slack?: number },
  cache: UnpackedCache = {},
): InputFile['readInto'] {
  const key = `${path}:${packed.offset}`;
  function whole(): Buffer {
    if (cache.key === key && cache.bytes) return cache.bytes;
    if (size > LIMITS.bufferBytes) {
      throw tooLarge(path, `the limit for a packed file is ${gibibytes(LIMITS.bufferBytes)}`, 'Unpack it first');
    }
    const bytes = inflateStart(path, packed, packed.length, size + slack);
    if (bytes.length < size) throw cutShort(path);
    if (packed.checksum !== undefined && crc32(bytes) !== packed.checksum) throw damaged(path, 'its checksum is wrong');
    Object.assign(cache, { key, bytes });
    return bytes;
  }
  return (target, offset) => {
    const end = offset + target.length;
    if (end > size) throw cutShort(path);
    if (size > packed.length * DEFLATE_RATIO) {
      throw damaged(path, `${grouped(size)} bytes are too large for the ${grouped(packed.length)} that pack them`);
    }
    const isHead = end <= HEAD_BYTES && end < size && cache.key !== key;
    const head = isHead ? inflateStart(path, packed, end + 1024, size + slack) : undefined;
    target.set((head && head.length >= end ? head : whole()).subarray(offset, end));
  };
}

/** A gzip file ends with its unpacked length, modulo 2³². */
export function gunzippedSize(file: InputFile): number {
  return readExactly(file, file.size - 4, 4).readUInt32LE(0);
}

export function gunzipped(file: InputFile): InputFile {
  const size = gunzippedSize(file);
  const packed = { file, offset: 0, length: file.size, isGzip: true };
  return { ...file, size, readInto: unpackedReader(file.path, packed, { size }) };
}
