import type { BezierSurface } from '../surface/types';
import type { Vec3 } from '../volume/vec3';
import type { StepEvent, StepSummary } from './types';
import type { SoundSurface } from './untangle';

/** What history keeps of a step: enough to make its surface again, bit for bit. */
export interface Snapshot {
  /** The length of a full step. */
  readonly strideMm: number;
  /** In the field's frame, and not yet checked for crossings. */
  draft(): BezierSurface;
  /** In the world. */
  sound(): SoundSurface;
}

/** A step as the stages of the evolution yield it. Positions are in the field's frame. */
export interface Step extends Omit<StepSummary, 'step' | 'events'> {
  readonly snapshot: Snapshot;
  readonly events: readonly StepEvent[];
  readonly eulerNumber: number;
  readonly borderContact?: Vec3;
  /** Whether the surface has come within a distance of a point. It holds only until the next step is taken. */
  hasReached(point: Vec3, withinMm: number): boolean;
}
