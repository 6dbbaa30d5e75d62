import type { Vec3 } from '../volume/vec3';

/** The voxels from `origin` up to but not including `origin + size`. It may reach beyond the scan. */
export interface Box {
  readonly origin: Vec3;
  readonly size: Vec3;
}

export function padBox({ origin: [i, j, k], size: [width, height, depth] }: Box, margin: number): Box {
  return {
    origin: [i - margin, j - margin, k - margin],
    size: [width + 2 * margin, height + 2 * margin, depth + 2 * margin],
  };
}
