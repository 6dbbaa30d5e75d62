import { forEachEnclosedRun } from '../mesh/rasterize';
import type { TriangleMesh } from '../mesh/types';
import { pointAt, type Vec3 } from '../volume/vec3';
import { VOXEL_ARRAYS, type Volume, type VoxelArray } from '../volume/volume';
import { measureSurface, type SurfaceMeasures } from './measure';
import type { BezierSurface } from './types';

/** Over the voxels whose centres the surface encloses, in the scan's own unit. */
export interface IntensityStatistics {
  readonly voxels: number;
  readonly mean: number;
  /** Of the sample, with n - 1 degrees of freedom; 0 for a single voxel. */
  readonly standardDeviation: number;
  readonly min: number;
  readonly median: number;
  readonly max: number;
}

export interface RegionMeasures extends SurfaceMeasures {
  /** The corners of the box around the mesh, along the LPS axes. */
  readonly minMm: Vec3;
  readonly maxMm: Vec3;
  /** Absent where the surface encloses no voxel's centre. */
  readonly intensity?: IntensityStatistics;
}

function boxAround({ positionsMm }: TriangleMesh): { minMm: Vec3; maxMm: Vec3 } {
  const [min, max] = [positionsMm.slice(0, 3), positionsMm.slice(0, 3)];
  for (let at = 3; at < positionsMm.length; at++) {
    min[at % 3] = Math.min(min[at % 3], positionsMm[at]);
    max[at % 3] = Math.max(max[at % 3], positionsMm[at]);
  }
  return { minMm: pointAt(min, 0), maxMm: pointAt(max, 0) };
}

function enclosedVoxels(mesh: TriangleMesh, volume: Volume): VoxelArray {
  const runs: VoxelArray[] = [];
  forEachEnclosedRun(mesh, volume, (first, last, j, k) => {
    runs.push(volume.slices[k].subarray(first + volume.size[0] * j, last + 1 + volume.size[0] * j));
  });
  const stored = new VOXEL_ARRAYS[volume.type](runs.reduce((sum, run) => sum + run.length, 0));
  let filled = 0;
  for (const run of runs) {
    stored.set(run, filled);
    filled += run.length;
  }
  return stored;
}

function intensityStatistics(mesh: TriangleMesh, volume: Volume): IntensityStatistics | undefined {
  const stored = enclosedVoxels(mesh, volume).sort();
  const voxels = stored.length;
  if (voxels === 0) return undefined;
  let [sum, squares] = [0, 0];
  for (let at = 0; at < voxels; at++) sum += stored[at];
  for (let at = 0; at < voxels; at++) squares += (stored[at] - sum / voxels) ** 2;
  const real = (value: number) => volume.slope * value + volume.intercept;
  const ends = [real(stored[0]), real(stored[voxels - 1])];
  return {
    voxels,
    mean: real(sum / voxels),
    standardDeviation: Math.abs(volume.slope) * Math.sqrt(squares / Math.max(1, voxels - 1)),
    min: Math.min(...ends),
    median: real((stored[(voxels - 1) >> 1] + stored[voxels >> 1]) / 2),
    max: Math.max(...ends),
  };
}

/** Volume, area and centroid are integrated on the patches; the box and the voxels are those of their mesh. */
export function measureRegion(
  { surface, mesh }: { readonly surface: BezierSurface; readonly mesh: TriangleMesh },
  volume: Volume,
): RegionMeasures {
  return {
    ...measureSurface(surface),
    ...boxAround(mesh),
    intensity: intensityStatistics(mesh, volume),
  };
}
