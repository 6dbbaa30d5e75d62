import type { BalloonSettings } from '../balloon/types';
import type { EdgeSettings } from '../edges/types';
import type { ModelChoice } from '../models/types';
import type { RegionHints } from '../region/types';

export interface SegmentSettings extends RegionHints, BalloonSettings {
  /** What stops the surface: the end of the seeds' region, which is the default, or the Canny map. */
  readonly stopAt?: 'region' | 'edges';
  /** That map's settings, as `detectEdges` takes them. */
  readonly edges?: Partial<EdgeSettings>;
  /** Takes over once the balloon has come to rest. */
  readonly model?: ModelChoice;
}

/** Settings that take over after a step. With the first settings, a list of these reproduces an evolution exactly. */
export interface Amendment {
  readonly afterStep: number;
  readonly settings: SegmentSettings;
}

/** All that determines an evolution. A worker that holds another one, or none, gets there by replay. */
export interface Recipe {
  readonly settings: SegmentSettings;
  readonly amendments: readonly Amendment[];
}
