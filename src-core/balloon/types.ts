import type { Limit } from '../region/types';
import type { Vec3 } from '../volume/vec3';

export const DEFAULT_STIFFNESS = 1;
export const MOST_STIFFNESS = 10;

export interface BalloonSettings {
  readonly seedsMm: readonly Vec3[];
  readonly exclusionsMm?: readonly Vec3[];
  /** How strongly the surface resists bending where it has no boundary to lie on: from 0 to 10, and 1 by default. */
  readonly stiffness?: number;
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

export interface StepMeasures {
  /** Integrated on the patches. */
  readonly volumeMm3: number;
  /** The area that does not rest on a boundary. */
  readonly energyMm2: number;
}

/** One line of the timeline. Step 0 is the surface before it first moves. */
export interface StepSummary extends StepMeasures {
  readonly step: number;
  readonly phase: 'inflate' | 'fit';
  readonly patches: number;
  readonly movingPatches: number;
  /** The mean distance that the moving points went, to get here from the step before. */
  readonly motionMm: number;
  readonly events: readonly StepEvent[];
}

export const FORCE_KINDS = ['pressure', 'boundary', 'stiffness', 'slide'] as const;
export type ForceKind = (typeof FORCE_KINDS)[number];

/** The motion that each force gives each point, as flat x, y, z. A force that does not act is absent. */
export type Forces<Vectors = Float64Array> = Partial<Record<ForceKind, Vectors>>;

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
  readonly forces: Forces;
  /** The sum of the forces: how each sample moved in this step. */
  readonly motionsMm: Float64Array;
  /** From 0, stopped, to 1, a full step. */
  readonly speeds: Float32Array;
  /** Signed, along the normal; NaN where no boundary is near. */
  readonly boundaryDistancesMm: Float32Array;
  /** Indices into SAMPLE_STATES. */
  readonly states: Uint8Array;
}
