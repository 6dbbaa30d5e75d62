import { closeSync } from 'node:fs';
import type { Progress } from '../../progress';
import { createVolume, type Volume, type VoxelArray } from '../../volume/volume';
import { voxelFiles } from '../../volume/voxel-file';
import { counted } from '../faults';
import { gibibytes, tooLarge, volumeLimitBytes } from '../limits';
import type { ScanSource } from '../scan-source';
import { bytesPerSample, isFloat } from './samples';
import { storedRange } from './value-range';

export function volumeBytes({ size, type }: Pick<ScanSource, 'size' | 'type'>): number {
  return size[0] * size[1] * size[2] * bytesPerSample(type);
}

function countNotFinite(slice: VoxelArray): number {
  let count = 0;
  for (let at = 0; at < slice.length; at++) if (!Number.isFinite(slice[at])) count++;
  return count;
}

/** NaN marks what lies outside a mask or a field of view, so it becomes the background: the lowest value there is. */
export function replaceNotFinite(slices: readonly VoxelArray[]): void {
  const [low, high] = storedRange(slices).map((value) => (Number.isFinite(value) ? value : 0));
  for (const slice of slices) {
    for (let at = 0; at < slice.length; at++) {
      if (!Number.isFinite(slice[at])) slice[at] = slice[at] === Infinity ? high : low;
    }
  }
}

/** A smaller scan is read whole in a twentieth of a second, and its slices are then quicker to reach. */
const LEAST_BYTES_ON_DEMAND = 2 ** 24;

const openFiles = new FinalizationRegistry(closeSync);

/** Each slice is read when it is first asked for. Memory that is never touched costs nothing. */
function slicesOnDemand(empty: readonly VoxelArray[], fill: (k: number, slice: VoxelArray) => void): VoxelArray[] {
  const slices: VoxelArray[] = [];
  empty.forEach((slice, k) => {
    const get = () => {
      fill(k, slice);
      Object.defineProperty(slices, k, { value: slice });
      return slice;
    };
    Object.defineProperty(slices, k, { get, configurable: true, enumerable: true });
  });
  return slices;
}

async function readVolume(path: string, source: ScanSource, onDemand: boolean, progress?: Progress): Promise<Volume> {
  const volume = { ...createVolume(source, source.type), slope: source.slope, intercept: source.intercept };
  const { fill, openFile } = source.read;
  // Floats are read whole, since what replaces a NaN depends on all of them.
  if (onDemand && fill && !isFloat(source.type) && volumeBytes(source) >= LEAST_BYTES_ON_DEMAND) {
    const slices = slicesOnDemand(volume.slices, fill);
    const file = openFile?.();
    if (file) {
      voxelFiles.set(slices, file);
      openFiles.register(slices, file.descriptor);
    }
    return { ...volume, slices };
  }
  let [done, notFinite] = [0, 0];
  for await (const slice of source.read(0, source.size[2], (k) => volume.slices[k])) {
    if (isFloat(source.type)) notFinite += countNotFinite(slice);
    progress?.('Reading the scan', ++done / source.size[2]);
  }
  if (notFinite > 0) {
    replaceNotFinite(volume.slices);
    source.warnings.push(
      `${path} has ${counted(notFinite, 'voxel')} of NaN or infinity. They take its lowest value, or its highest for +infinity.`,
    );
  }
  return volume;
}

export async function loadVolume(
  path: string,
  source: ScanSource,
  progress?: Progress,
  onDemand = false,
): Promise<Volume> {
  const need = `its ${source.size.join(' x ')} voxels need ${gibibytes(volumeBytes(source))}`;
  const remedy = 'Open a part of it (--crop) or a coarser copy (--downsample)';
  if (volumeBytes(source) > volumeLimitBytes()) {
    throw tooLarge(path, `${need}, and the limit on this machine is ${gibibytes(volumeLimitBytes())}`, remedy);
  }
  try {
    return await readVolume(path, source, onDemand, progress);
  } catch (error) {
    const isOutOfMemory = error instanceof RangeError && error.message.includes('allocation failed');
    throw isOutOfMemory ? tooLarge(path, `${need}, more memory than is free`, remedy) : error;
  }
}
