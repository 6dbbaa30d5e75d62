import { threadScratch } from '../../kernels/scratch';
import type { QuadMesh } from '../../mesh/types';
import { BALLOON_KERNELS } from '../kernels';

/** Merging asks nothing of the scan. */
const NO_FIELD = { field: { level: () => NaN, boundaryOffset: () => NaN } };

/** A coarser cage. Its vertex v was vertex origins[v] of the fine one, or -1 if it has been moved since. */
export interface MergedCage extends QuadMesh {
  readonly origins: Int32Array;
}

/**
 * Merges the quads of a cage, whose own are about `quadMm` across, where the shape is calm. The topology stays, and so
 * do the quads at any vertex that `pinned` marks.
 */
export function mergeCalmQuads(
  cage: QuadMesh,
  quadMm: number,
  largestMm: number,
  pinned: Uint8Array = new Uint8Array(),
): MergedCage {
  const scratch = threadScratch();
  const kernels = scratch.kernelsOf(BALLOON_KERNELS, BALLOON_KERNELS, () =>
    BALLOON_KERNELS.instantiate(scratch, NO_FIELD),
  );
  return scratch.during(() => {
    const blocks = [cage.positionsMm, cage.corners, pinned].map((values) => scratch.place(values));
    const [positions, corners, origins] = scratch.results(kernels.mergeCalmQuads(...blocks, quadMm, largestMm));
    return {
      positionsMm: scratch.take(Float64Array, positions),
      corners: scratch.take(Uint32Array, corners),
      origins: scratch.take(Int32Array, origins),
    };
  });
}

/** The positions of a merged cage's vertices, with those that were never moved at the given ones of the fine cage. */
export function withOriginsAt({ positionsMm, origins }: MergedCage, finePositions: Float64Array): Float64Array {
  const positions = positionsMm.slice();
  for (let vertex = 0; vertex < origins.length; vertex++) {
    if (origins[vertex] < 0) continue;
    for (let c = 0; c < 3; c++) positions[3 * vertex + c] = finePositions[3 * origins[vertex] + c];
  }
  return positions;
}
