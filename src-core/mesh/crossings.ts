import { withKernels } from '../kernels/scratch';
import { MESH_KERNELS } from './kernels';
import type { TriangleMesh } from './types';

/** The unit normal of each triangle, zero for a triangle of no area. */
export function triangleNormals({ positionsMm: p, triangles }: TriangleMesh): Float64Array {
  const normals = new Float64Array(triangles.length);
  for (let at = 0; at < triangles.length; at += 3) {
    const a = 3 * triangles[at];
    const b = 3 * triangles[at + 1];
    const c = 3 * triangles[at + 2];
    const x = (p[b + 1] - p[a + 1]) * (p[c + 2] - p[a + 2]) - (p[b + 2] - p[a + 2]) * (p[c + 1] - p[a + 1]);
    const y = (p[b + 2] - p[a + 2]) * (p[c] - p[a]) - (p[b] - p[a]) * (p[c + 2] - p[a + 2]);
    const z = (p[b] - p[a]) * (p[c + 1] - p[a + 1]) - (p[b + 1] - p[a + 1]) * (p[c] - p[a]);
    const unit = 1 / (Math.sqrt(x * x + y * y + z * z) || 1);
    normals[at] = x * unit;
    normals[at + 1] = y * unit;
    normals[at + 2] = z * unit;
  }
  return normals;
}

/**
 * The pairs of triangles that cross or touch other than along a shared edge or at a shared vertex, as a flat list.
 * A triangle of no area is paired with itself.
 */
export function findCrossings({ positionsMm, triangles }: TriangleMesh): Uint32Array {
  return withKernels(MESH_KERNELS, (kernels, scratch) =>
    scratch.take(Uint32Array, kernels.findCrossings(scratch.place(positionsMm), scratch.place(triangles))),
  );
}
