import { withKernels } from '../kernels/scratch';
import { SURFACE_KERNELS } from './kernels';
import { patchCount, type BezierSurface } from './types';

/** Bounds the triangles of one patch where the chord is absurdly small. */
export const MOST_DIVISIONS = 255;

/** How many parts patch p needs along u and v, at [2p] and [2p + 1], to stay within the chord. */
export function planDivisions(surface: BezierSurface, chordMm: number): Uint8Array {
  return withKernels(SURFACE_KERNELS, (kernels, scratch) => {
    const divisions = scratch.zeros(2 * patchCount(surface));
    kernels.planDivisions(scratch.place(surface.pointsMm), scratch.place(surface.patches), chordMm, divisions, 0);
    return scratch.take(Uint8Array, divisions);
  });
}

export function cellCount(divisions: Uint8Array): number {
  let cells = 0;
  for (let at = 0; at < divisions.length; at += 2) cells += divisions[at] * divisions[at + 1];
  return cells;
}
