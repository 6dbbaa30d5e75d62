import { centredGrid } from '../../../src-core/volume/phantom';
import { seededRandom } from '../../../src-core/volume/random';
import type { Vec3 } from '../../../src-core/volume/vec3';
import { createVolume, type Volume, type VoxelType } from '../../../src-core/volume/volume';

/** Stored values drawn evenly from 0 to 100. */
export function noiseVolume(size: Vec3, spacing: Vec3, type: VoxelType = 'float32', seed = 1): Volume {
  const volume = createVolume(centredGrid(size, spacing), type);
  const random = seededRandom(seed);
  for (const slice of volume.slices) slice.forEach((_, at) => (slice[at] = 100 * random()));
  return volume;
}

/** The voxels of a box, in the order of its array. */
export function voxelsOf(origin: Vec3, [width, height, depth]: Vec3): Vec3[] {
  return Array.from({ length: width * height * depth }, (_, at) => [
    origin[0] + (at % width),
    origin[1] + (Math.floor(at / width) % height),
    origin[2] + Math.floor(at / (width * height)),
  ]);
}
