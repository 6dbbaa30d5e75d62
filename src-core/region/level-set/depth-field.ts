import { spacingOf, voxelSizeOf } from '../../volume/affine';
import type { Grid } from '../../volume/volume';
import type { RegionField } from '../types';
import type { Depth } from './level-set';

/** A line is searched for the zero in steps this long, in voxels, so that it jumps no wall. */
const SEARCH_VOXELS = 0.4;
/** What the rounding of depths and their interpolation leave on the boundary, in voxels. */
const NOISE_VOXELS = 0.01;

/** The field whose boundary is the zero of a depth. */
export function fieldOfDepth({ affine }: Grid, depth: Depth): RegionField {
  const [perI, perJ, perK] = spacingOf(affine).map((side) => 1 / side);
  const voxelMm = voxelSizeOf(affine);
  return {
    estimate: { inside: 1, contrast: 1, noise: 0, sigmaMm: 0, minRadiusMm: 0, boundaryNoiseMm: NOISE_VOXELS * voxelMm },
    leaks: [],
    level: (i, j, k) => Math.min(depth(i, j, k), 1),
    boundaryOffset(i, j, k, ni, nj, nk, reachMm) {
      const along = (t: number) => depth(i + t * ni * perI, j + t * nj * perJ, k + t * nk * perK);
      let before = along(0);
      const step = (before > 0 ? 1 : -1) * SEARCH_VOXELS * voxelMm;
      for (let gone = 0; Math.abs(gone) < reachMm; gone += step) {
        const after = along(gone + step);
        if (after > 0 !== before > 0) return gone + (step * before) / (before - after);
        before = after;
      }
      return NaN;
    },
    isGapless: true,
    limitAt: () => 'edge',
  };
}
