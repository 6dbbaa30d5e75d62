import { withKernels } from '../kernels/scratch';
import type { QuadMesh } from '../mesh/types';
import { SURFACE_KERNELS } from './kernels';
import { patchLayout } from './layout';
import type { BezierSurface } from './types';

/**
 * Derives one bicubic for each quad of a control mesh, the cage, after Loop and Schaefer's approximation of
 * Catmull-Clark surfaces. Beside a vertex v of valence n, with edge neighbours a, b and opposite corner d,
 * the inner point is (n v + 2a + 2b + d) / (n + 5). A side's point is the mean of the two inner points beside it, and a
 * corner the mean of those around it. Where all valences are 4 this is the uniform cubic B-spline, which is C2.
 * All weights are positive, so a patch stays within the hull of the nearby vertices.
 */
export class CagePatches {
  /** The patches' control point numbers. Control point v, for a vertex v, is that vertex's corner. */
  readonly patches: Uint32Array;
  readonly pointCount: number;

  constructor(
    private readonly corners: Uint32Array,
    vertexCount: number,
  ) {
    ({ patches: this.patches, pointCount: this.pointCount } = patchLayout(corners, vertexCount));
  }

  /** The surface of the cage with these vertices. It is linear in them, so it maps motions too. */
  surfaceOf(positionsMm: Float64Array, pointsMm: Float64Array = new Float64Array(3 * this.pointCount)): BezierSurface {
    const { corners, patches, pointCount } = this;
    withKernels(SURFACE_KERNELS, (kernels, scratch) => {
      const blocks = [positionsMm, corners, patches].map((values) => scratch.place(values));
      pointsMm.set(scratch.view(Float64Array, kernels.cagePoints(...blocks, pointCount)));
    });
    return { pointsMm, patches };
  }
}

export function cageToSurface({ positionsMm, corners }: QuadMesh): BezierSurface {
  return new CagePatches(corners, positionsMm.length / 3).surfaceOf(positionsMm);
}
