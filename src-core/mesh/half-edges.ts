import { withKernels } from '../kernels/scratch';
import { MESH_KERNELS } from './kernels';

/** Half-edge 4q + s is side s of quad q, and starts at corners[4q + s]. */
export const nextHalfEdge = (halfEdge: number): number => (halfEdge & ~3) | ((halfEdge + 1) & 3);
export const previousHalfEdge = (halfEdge: number): number => nextHalfEdge(halfEdge ^ 2);

/** For each half-edge the one that runs back along it, or -1 on the rim of an open mesh. */
export function oppositeHalfEdges(corners: Uint32Array, vertexCount: number): Int32Array {
  return withKernels(MESH_KERNELS, (kernels, scratch) =>
    scratch.take(Int32Array, kernels.oppositeHalfEdges(scratch.place(corners), vertexCount)),
  );
}
