import type { BalloonSettings } from '../balloon/types';
import type { EdgeSettings } from '../edges/types';
import type { ModelChoice } from '../models/types';
import type { Edit } from '../region/edits/types';
import type { Shape } from '../region/level-set/shape';
import type { RegionHints } from '../region/types';

export interface SegmentSettings extends RegionHints, BalloonSettings {
  /** What stops the surface: the end of the seeds' region, which is the default, or the Canny map. */
  readonly stopAt?: 'region' | 'edges';
  /** That map's settings, as `detectEdges` takes them. */
  readonly edges?: Partial<EdgeSettings>;
  /** With a range: take all that lies in it, and not only the seeds' piece. */
  readonly everyPiece?: boolean;
  /** A label, structure or mesh that was brought in. It takes the place of the seeds. */
  readonly shape?: Shape;
  /** What the surface must stay out of, while it inflates and through every edit. */
  readonly keepOut?: Shape;
  /** Changes by hand, in their order. */
  readonly edits?: readonly Edit[];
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

const sortedKeys = (_: string, value: unknown) =>
  value?.constructor === Object
    ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)))
    : value;
/** Whatever the order of their keys. */
export const same = (a: unknown, b: unknown) => JSON.stringify(a, sortedKeys) === JSON.stringify(b, sortedKeys);

/** Whether the settings say what to make a surface of. */
export const hasSource = ({ seedsMm, shape, everyPiece, edits }: SegmentSettings): boolean =>
  seedsMm.length > 0 || !!(shape || everyPiece || edits?.length);
