import type { QuadMesh } from '../mesh/types';
import { CORNER_SLOTS, INNER_SLOTS, patchLayout, SIDE_SLOTS } from './layout';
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
  /** How many patches hold each control point: for a corner, its valence. */
  private readonly uses: Uint8Array;

  constructor(
    private readonly corners: Uint32Array,
    vertexCount: number,
  ) {
    ({ patches: this.patches, pointCount: this.pointCount } = patchLayout(corners, vertexCount));
    this.uses = new Uint8Array(this.pointCount);
    for (let slot = 0; slot < this.patches.length; slot++) this.uses[this.patches[slot]]++;
  }

  /** The surface of the cage with these vertices. It is linear in them, so it maps motions too. */
  surfaceOf(positionsMm: Float64Array, pointsMm: Float64Array = new Float64Array(3 * this.pointCount)): BezierSurface {
    const { corners, patches, uses } = this;
    pointsMm.fill(0);
    for (let corner = 0; corner < corners.length; corner++) {
      const quad = corner & ~3;
      const side = corner & 3;
      const valence = uses[corners[corner]];
      const v = 3 * corners[corner];
      const a = 3 * corners[quad + ((side + 1) & 3)];
      const d = 3 * corners[quad + ((side + 2) & 3)];
      const b = 3 * corners[quad + ((side + 3) & 3)];
      const inner = 3 * patches[4 * quad + INNER_SLOTS[side]];
      const onCorner = 3 * patches[4 * quad + CORNER_SLOTS[side]];
      const leaving = 3 * patches[4 * quad + SIDE_SLOTS[4 * side + 1]];
      const arriving = 3 * patches[4 * quad + SIDE_SLOTS[4 * ((side + 3) & 3) + 2]];
      const share = 1 / valence;
      const scale = 1 / (valence + 5);
      for (let c = 0; c < 3; c++) {
        const value =
          (valence * positionsMm[v + c] + 2 * (positionsMm[a + c] + positionsMm[b + c]) + positionsMm[d + c]) * scale;
        pointsMm[inner + c] = value;
        pointsMm[onCorner + c] += value * share;
        pointsMm[leaving + c] += value / 2;
        pointsMm[arriving + c] += value / 2;
      }
    }
    return { pointsMm, patches };
  }
}

export function cageToSurface({ positionsMm, corners }: QuadMesh): BezierSurface {
  return new CagePatches(corners, positionsMm.length / 3).surfaceOf(positionsMm);
}
