import { withKernels } from '../kernels/scratch';
import { invertAffine } from '../volume/affine';
import type { Grid } from '../volume/volume';
import { MESH_KERNELS } from './kernels';
import type { TriangleMesh } from './types';

/**
 * The voxels whose centres a closed mesh encloses, as runs in storage order: first i, last i, j and k of each, flat.
 * A ray along each row counts the triangles that it passes; the cost follows the mesh, not the grid.
 */
export function enclosedRuns({ positionsMm, triangles }: TriangleMesh, { size, affine }: Grid): Int32Array {
  return withKernels(MESH_KERNELS, (kernels, scratch) => {
    const blocks = [positionsMm, triangles, invertAffine(affine)].map((values) => scratch.place(values));
    return scratch.take(Int32Array, kernels.enclosedRuns(...blocks, ...size));
  });
}

export function forEachEnclosedRun(
  mesh: TriangleMesh,
  grid: Grid,
  visit: (first: number, last: number, j: number, k: number) => void,
): void {
  const runs = enclosedRuns(mesh, grid);
  for (let at = 0; at < runs.length; at += 4) visit(runs[at], runs[at + 1], runs[at + 2], runs[at + 3]);
}
