import type { Limit } from '../region/types';
import type { Vec3 } from '../volume/vec3';

export interface BalloonSettings {
  readonly seedsMm: readonly Vec3[];
  /** Leave out the shells of enclosed cavities. */
  readonly fillCavities?: boolean;
}

export interface StepEvent {
  readonly kind: 'split' | 'rebuild' | 'topology' | 'leak' | 'border';
  readonly message: string;
  readonly positionMm?: Vec3;
  /** Whether it is also one of the result's warnings. */
  readonly warns?: boolean;
}

/** One line of the timeline. Step 0 is the surface before it first moves. */
export interface StepSummary {
  readonly step: number;
  readonly phase: 'inflate' | 'fit';
  readonly patches: number;
  readonly movingPatches: number;
  /** A running estimate; `measureSurface` integrates the exact value. */
  readonly volumeMm3: number;
  /** The mean distance that the samples of the moving patches went. */
  readonly motionMm: number;
  /** The area that does not yet rest on a boundary, which the evolution drives to zero. */
  readonly energyMm2: number;
  readonly events: readonly StepEvent[];
}

/** A sample is moving, or is held by a limit of the region, or has met another part of the surface. */
export type SampleState = 'moving' | 'contact' | Limit;

export const SAMPLE_STATES: readonly SampleState[] = [
  'moving',
  'contact',
  'edge',
  'range',
  'opening',
  'border',
  'box',
  'barrier',
];

/**
 * The forces on a step's surface. Sample c belongs to control point c: sample patches[16p + 4i + j] is the point
 * (i / 3, j / 3) of patch p. Vectors are flat x, y, z arrays in LPS millimetres.
 */
export interface StepForces {
  readonly samplesMm: Float64Array;
  readonly normals: Float64Array;
  /** Where the force would take each sample in one step. */
  readonly motionsMm: Float64Array;
  /** From 0, stopped, to 1, a full step. */
  readonly speeds: Float32Array;
  /** Signed, along the normal; NaN where no boundary is near. */
  readonly boundaryDistancesMm: Float32Array;
  /** Indices into SAMPLE_STATES. */
  readonly states: Uint8Array;
}
