import type { Progress } from '../../progress';
import { createVolume, type Volume, type VoxelArray } from '../../volume/volume';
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

async function readVolume(path: string, source: ScanSource, progress?: Progress): Promise<Volume> {
  const volume = createVolume(source, source.type);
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
  return { ...volume, slope: source.slope, intercept: source.intercept };
}

export async function loadVolume(path: string, source: ScanSource, progress?: Progress): Promise<Volume> {
  const need = `its ${source.size.join(' x ')} voxels need ${gibibytes(volumeBytes(source))}`;
  const remedy = 'Open a part of it (--crop) or a coarser copy (--downsample)';
  if (volumeBytes(source) > volumeLimitBytes()) {
    throw tooLarge(path, `${need}, and the limit on this machine is ${gibibytes(volumeLimitBytes())}`, remedy);
  }
  try {
    return await readVolume(path, source, progress);
  } catch (error) {
    const isOutOfMemory = error instanceof RangeError && error.message.includes('allocation failed');
    throw isOutOfMemory ? tooLarge(path, `${need}, more memory than is free`, remedy) : error;
  }
}
