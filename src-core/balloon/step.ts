import type { BezierSurface } from '../surface/types';
import type { Vec3 } from '../volume/vec3';
import type { Forces, StepEvent, StepMeasures, StepSummary } from './types';
import type { SoundSurface } from './untangle';

/** What history keeps of a step: enough to make its surface and its forces again, bit for bit. */
export interface Snapshot {
  /** The length of a full step. */
  readonly strideMm: number;
  /** In the field's frame, and not yet checked for crossings. */
  draft(): BezierSurface;
  /** In the world. */
  sound(): SoundSurface;
  /** What moved the draft on, towards the next step. Absent where nothing did. */
  readonly forces?: () => Forces;
  /** Present where the stage knows better or quicker than `measureDraft`. */
  readonly measure?: () => StepMeasures;
}

/** A step as the stages of the evolution yield it. Positions are in the field's frame. */
export interface Step extends Pick<StepSummary, 'phase' | 'patches' | 'movingPatches' | 'motionMm'> {
  readonly snapshot: Snapshot;
  readonly events: readonly StepEvent[];
  readonly eulerNumber: number;
  readonly borderContact?: Vec3;
  /** Whether a fit has ended at its cap on iterations, while the surface still moved. */
  readonly unsettled?: boolean;
  /** Whether the surface has come within a distance of a point. It holds only until the next step is taken. */
  hasReached(point: Vec3, withinMm: number): boolean;
}
