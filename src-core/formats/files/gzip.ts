import { constants, gunzipSync } from 'node:zlib';
import { cutShort } from '../faults';
import { inflateFault } from '../voxels/byte-reader';
import { readUpTo, type InputFile } from './input-file';

export function isGzip(file: InputFile): boolean {
  return readUpTo(file, 0, 3).toString('latin1') === '\x1f\x8b\x08';
}

/** Voxels may happen to start as gzip does, so the name has to agree. */
export const isPacked = (file: InputFile) => /\.gz$/i.test(file.path) && isGzip(file);

/** The first bytes of a file, unpacked if it is gzipped. */
export function readHead(file: InputFile, length: number): Buffer {
  if (!isGzip(file)) return readUpTo(file, 0, length);
  try {
    // Beyond `length`, there is room for a stored name and for the tables of the first block.
    return gunzipSync(readUpTo(file, 0, length + 2048), { finishFlush: constants.Z_SYNC_FLUSH }).subarray(0, length);
  } catch (error) {
    throw inflateFault(file.path, error);
  }
}

export function readWholeHead(file: InputFile, length: number): Buffer {
  const head = readHead(file, length);
  if (head.length < length) throw cutShort(file.path, 'it ends within its header');
  return head;
}

/** Where the voxels lie in a file that may be gzipped as a whole, header and all. */
export function bodyAt(file: InputFile, offset: number) {
  return isGzip(file)
    ? { encoding: 'deflate' as const, files: [{ file, offset: 0, skip: offset }] }
    : { encoding: 'raw' as const, files: [{ file, offset }] };
}
