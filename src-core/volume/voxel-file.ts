import { readSync } from 'node:fs';
import { InputError } from '../errors';
import type { Volume, VoxelType } from './volume';

/**
 * An open file that holds a volume's slices just as memory would. Boxes of voxels are read straight from it, since the
 * system caches it anyway and a second copy in fresh memory costs more than all the reads. Any thread may use it.
 */
export interface VoxelFile {
  readonly path: string;
  readonly descriptor: number;
  readonly type: VoxelType;
  /** Slice k starts at the byte firstByte + k strideBytes. */
  readonly firstByte: number;
  readonly strideBytes: number;
}

/** By the list of slices, so that a volume that is given other slices has no file. */
export const voxelFiles = new WeakMap<Volume['slices'], VoxelFile>();

/** Fills target[start .. end - 1] with the bytes of slice k from `offset` on. */
export function readVoxelBytes(
  file: VoxelFile,
  k: number,
  offset: number,
  target: Uint8Array,
  start: number,
  end: number,
): void {
  let cause = 'it is now shorter than its header says';
  try {
    const shift = file.firstByte + k * file.strideBytes + offset - start;
    for (let count = 1; count > 0 && start < end; start += count)
      count = readSync(file.descriptor, target, start, end - start, shift + start);
    if (start === end) return;
  } catch (error) {
    cause = `the system reports ${(error as NodeJS.ErrnoException).code}`;
  }
  throw new InputError(
    'unreadable',
    `Cannot read on in ${file.path}: ${cause}. Leave the file as it is while Voxform works on it.`,
  );
}
