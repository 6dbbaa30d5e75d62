import { distance, type Vec3 } from '../../src-core/volume/vec3';
import { voxelToWorld, type Grid } from '../../src-core/volume/volume';

/** A ball that holds something. */
export interface Extent {
  readonly centreMm: Vec3;
  readonly radiusMm: number;
}

/** The eight corners of a box. Bit a of a corner's number says whether it lies at `max` along axis a. */
export function boxCorners(min: Vec3, max: Vec3): Vec3[] {
  return Array.from({ length: 8 }, (_, bits) => [
    (bits & 1 ? max : min)[0],
    (bits & 2 ? max : min)[1],
    (bits & 4 ? max : min)[2],
  ]);
}

/** Pairs of corner numbers. */
export const BOX_EDGES = [1, 2, 4].flatMap((bit) =>
  [0, 1, 2, 3, 4, 5, 6, 7].filter((corner) => !(corner & bit)).map((corner) => [corner, corner | bit]),
);

export function scanExtent(grid: Grid): Extent & { readonly cornersMm: Vec3[] } {
  const [nx, ny, nz] = grid.size;
  const corners = boxCorners([-0.5, -0.5, -0.5], [nx - 0.5, ny - 0.5, nz - 0.5]);
  const cornersMm = corners.map((corner) => voxelToWorld(grid, corner));
  const centreMm = voxelToWorld(grid, [(nx - 1) / 2, (ny - 1) / 2, (nz - 1) / 2]);
  return { cornersMm, centreMm, radiusMm: Math.max(...cornersMm.map((corner) => distance(corner, centreMm))) };
}

const ROOM = 1.06;

/** A ball that holds the points of flat x, y, z arrays, with a little room round them. */
export function extentOf(pointSets: readonly Float32Array[]): Extent {
  const [min, max] = [new Float32Array(3).fill(Infinity), new Float32Array(3).fill(-Infinity)];
  for (const points of pointSets) {
    for (let at = 0; at < points.length; at++) {
      if (points[at] < min[at % 3]) min[at % 3] = points[at];
      if (points[at] > max[at % 3]) max[at % 3] = points[at];
    }
  }
  const [x, y, z] = min.map((least, axis) => (least + max[axis]) / 2);
  let squared = 0;
  for (const points of pointSets) {
    for (let at = 0; at < points.length; at += 3) {
      squared = Math.max(squared, (points[at] - x) ** 2 + (points[at + 1] - y) ** 2 + (points[at + 2] - z) ** 2);
    }
  }
  return { centreMm: [x, y, z], radiusMm: ROOM * Math.sqrt(squared) };
}

/** Whether the boxes round two scans, along the world's axes, share any space. */
export function overlap(a: Grid, b: Grid): boolean {
  return [0, 1, 2].every((axis) => {
    const [inA, inB] = [a, b].map((grid) => scanExtent(grid).cornersMm.map((corner) => corner[axis]));
    return Math.min(...inA) < Math.max(...inB) && Math.min(...inB) < Math.max(...inA);
  });
}
