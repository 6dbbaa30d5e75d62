import type { BalloonField } from '../balloon/field';
import { measureSurface } from '../surface/measure';
import { CrossingSearch } from '../surface/repair-crossings';
import { splitLongPatches } from '../surface/split';
import { DEFAULT_CHORD_VOXELS, patchCount, type BezierSurface } from '../surface/types';

/** The same surface, with its patches quartered until their mean side is at most this many voxels. */
export function withPatchesUpTo(field: BalloonField, surface: BezierSurface, voxels: number): BezierSurface {
  const sideMm = Math.sqrt(measureSurface(surface).areaMm2 / patchCount(surface));
  return sideMm <= voxels * field.voxelMm ? surface : withPatchesUpTo(field, splitLongPatches(surface, 0), voxels);
}

/** Models are checked on the triangles that an export with the default chord would hold. */
export const crossingSearchFor = (voxelMm: number) => new CrossingSearch({ chordMm: DEFAULT_CHORD_VOXELS * voxelMm });
