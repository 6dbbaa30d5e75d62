import type { Candidate, RegionField } from '../region/types';
import type { SegmentReport } from './report';

/**
 * Every reading of the clicks. Those that were not taken are worked out now, in some tenths of a second. A source that
 * offers no choice has the one that was taken.
 */
export function candidatesOf(region: Pick<RegionField, 'candidates'>, { volumeMm3 }: SegmentReport): Candidate[] {
  return region.candidates?.() ?? [{ candidate: 1, roughVolumeMm3: volumeMm3 }];
}
