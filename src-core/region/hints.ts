import type { Vec3 } from '../volume/vec3';
import type { RegionHints } from './types';

export const MOST_READINGS = 4;

/** A seed, which the region holds, or an exclusion, which it does not. */
export interface Click {
  readonly pointMm: Vec3;
  readonly inside: boolean;
}

/** A click at a continuous voxel index. */
export interface VoxelClick {
  readonly voxel: Vec3;
  readonly inside: boolean;
}

/** The seeds and exclusions in the order given, except that the first seed leads: an exclusion corrects something. */
export function clicksOf({ seedsMm, exclusionsMm = [], clickOrder = [] }: RegionHints): Click[] {
  const waiting = {
    seed: seedsMm.map((pointMm) => ({ pointMm, inside: true })),
    exclusion: exclusionsMm.map((pointMm) => ({ pointMm, inside: false })),
  };
  const clicks = [...clickOrder.flatMap((kind) => waiting[kind].shift() ?? []), ...waiting.seed, ...waiting.exclusion];
  const first = clicks.findIndex(({ inside }) => inside);
  return first > 0 ? [...clicks.splice(first, 1), ...clicks] : clicks;
}

/** The inverse of `clicksOf`. Seeds alone need no order. */
export function clickHints(clicks: readonly Click[]): Pick<RegionHints, 'seedsMm' | 'exclusionsMm' | 'clickOrder'> {
  const pointsOf = (wanted: boolean) => clicks.filter(({ inside }) => inside === wanted).map(({ pointMm }) => pointMm);
  const excludes = clicks.some(({ inside }) => !inside);
  return {
    seedsMm: pointsOf(true),
    exclusionsMm: excludes ? pointsOf(false) : undefined,
    clickOrder: excludes ? clicks.map(({ inside }) => (inside ? 'seed' : 'exclusion')) : undefined,
  };
}
