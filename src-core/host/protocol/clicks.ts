import type { SketchStage } from '../../region/clicks/sketch';
import type { Volume } from '../../volume/volume';

export { clickHints, clicksOf, MOST_READINGS, type Click } from '../../region/hints';

/** One reading of the clicks, on coarse grids. */
export interface RoughRegion {
  /** Each is positive inside its piece of the region, and negative all round its rim. */
  readonly pieces: readonly Volume[];
  readonly volumeMm3: number;
}

/** It is empty where the clicks have fewer readings, or lie in a label, which needs none. */
export interface ReadingAnswer {
  readonly region?: RoughRegion;
  /** A later stage may change the region. */
  readonly awaits?: SketchStage;
  /** Why the hints cannot be used. */
  readonly refusal?: string;
}
