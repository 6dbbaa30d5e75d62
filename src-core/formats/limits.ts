import { totalmem } from 'node:os';
import { InputError } from '../errors';
import type { Vec3 } from '../volume/vec3';
import { damaged, grouped } from './faults';

export const LIMITS = {
  /** The most that DICOM can state for rows or columns. */
  side: 65_535,
  /** 16,384 x 16,384 at four bytes, and half of what one buffer may hold in Electron. */
  sliceBytes: 2 ** 30,
  volumeBytes: 2 ** 35,
  /** For what has to be unpacked into one buffer. */
  bufferBytes: 2 ** 31 - 2 ** 24,
  /** For XML and JSON that are parsed whole: half of the longest string that Node holds. */
  textBytes: 2 ** 28,
  /** Files in a folder or an archive, and volumes or frames in a file. */
  count: 500_000,
};

/** Deflate spends at least two bits on 258 bytes. */
export const DEFLATE_RATIO = 1032;

/** A bzip2 block of some 32 bytes may hold 46 MB of one value. */
export const BZIP2_RATIO = 1_500_000;

export const gibibytes = (bytes: number) => `${Number((bytes / 2 ** 30).toPrecision(3))} GiB`;

export function tooLarge(path: string, cause: string, remedy: string): InputError {
  return new InputError('too-large', `${path} is too large: ${cause}. ${remedy}.`);
}

/** All of Electron's buffers come from one pool, of about 16 GiB and on Windows 8. A quarter is left for the work. */
const electronLimitBytes = () => (process.platform === 'win32' ? 6 : 12) * 2 ** 30;

/** Leaves a fifth of the machine's memory to everything else. */
export function volumeLimitBytes(): number {
  const memory = Math.min(totalmem(), process.constrainedMemory() || Infinity);
  return Math.min(process.versions.electron ? electronLimitBytes() : LIMITS.volumeBytes, Math.floor(0.8 * memory));
}

/** Holds for the scan as stored, whatever part of it is then kept. */
export function checkSize(path: string, size: Vec3, voxelBytes: number): void {
  const stated = `${size.join(' x ')} voxels`;
  if (!size.every((side) => Number.isInteger(side) && side > 0)) throw damaged(path, `it states a size of ${stated}`);
  const remedy = 'If that size is right, export a smaller part';
  if (size.some((side) => side > LIMITS.side)) {
    throw tooLarge(path, `it states ${stated}, and the limit is ${grouped(LIMITS.side)} along an axis`, remedy);
  }
  if (size[0] * size[1] * voxelBytes > LIMITS.sliceBytes) {
    throw tooLarge(path, `it states ${stated}, and the limit is ${gibibytes(LIMITS.sliceBytes)} a slice`, remedy);
  }
}

export function checkCount(path: string, count: number, things: string): void {
  if (count > LIMITS.count) {
    throw tooLarge(path, `it holds more than the limit of ${grouped(LIMITS.count)} ${things}`, 'Open a part of it');
  }
}
