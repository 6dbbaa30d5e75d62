import { invertAffine, transformPoints } from '../volume/affine';
import type { Grid } from '../volume/volume';
import type { TriangleMesh } from './types';

/** Rays run this far off the voxel centres, in voxels, so that they miss the edges of meshes aligned with the grid. */
const RAY_OFFSET_J = 1.4142e-5;
const RAY_OFFSET_K = 1.7321e-5;

/**
 * Visits the voxels whose centres a closed mesh encloses, as runs i = first .. last of row (j, k), in storage order.
 * A ray along each row counts the triangles that it passes; the cost follows the mesh, not the grid.
 */
export function forEachEnclosedRun(
  { positionsMm, triangles }: TriangleMesh,
  { size, affine }: Grid,
  visit: (first: number, last: number, j: number, k: number) => void,
): void {
  const p = transformPoints(invertAffine(affine), positionsMm);
  // Twice the area between the ray and edge ab. Its sign flips exactly with the edge, so no ray slips between two.
  const area = (a: number, b: number, y: number, z: number) =>
    (p[a + 1] - y) * (p[b + 2] - z) - (p[a + 2] - z) * (p[b + 1] - y);
  // A hit is its row's number times `rowSpan` plus the first voxel beyond it, so one numeric sort orders them all.
  const rowSpan = size[0] + 1;
  const hits: number[] = [];
  for (let at = 0; at < triangles.length; at += 3) {
    const a = 3 * triangles[at];
    const b = 3 * triangles[at + 1];
    const c = 3 * triangles[at + 2];
    const firstJ = Math.max(0, Math.ceil(Math.min(p[a + 1], p[b + 1], p[c + 1]) - RAY_OFFSET_J));
    const lastJ = Math.min(size[1] - 1, Math.max(p[a + 1], p[b + 1], p[c + 1]));
    const firstK = Math.max(0, Math.ceil(Math.min(p[a + 2], p[b + 2], p[c + 2]) - RAY_OFFSET_K));
    const lastK = Math.min(size[2] - 1, Math.max(p[a + 2], p[b + 2], p[c + 2]));
    for (let k = firstK; k <= lastK; k++) {
      for (let j = firstJ; j <= lastJ; j++) {
        const weightA = area(b, c, j + RAY_OFFSET_J, k + RAY_OFFSET_K);
        const weightB = area(c, a, j + RAY_OFFSET_J, k + RAY_OFFSET_K);
        const weightC = area(a, b, j + RAY_OFFSET_J, k + RAY_OFFSET_K);
        if (!(weightA * weightB > 0 && weightA * weightC > 0)) continue;
        const i = (weightA * p[a] + weightB * p[b] + weightC * p[c]) / (weightA + weightB + weightC);
        hits.push((j + size[1] * k) * rowSpan + Math.min(Math.max(Math.ceil(i), 0), size[0]));
      }
    }
  }
  const sorted = Float64Array.from(hits).sort();
  for (let at = 0; at + 1 < sorted.length;) {
    const row = Math.floor(sorted[at] / rowSpan);
    const [first, end] = [sorted[at] - row * rowSpan, sorted[at + 1] - row * rowSpan];
    const paired = end < rowSpan;
    if (paired && end > first) visit(first, end - 1, row % size[1], Math.floor(row / size[1]));
    at += paired ? 2 : 1;
  }
}
