import type { Step } from '../evolution/step';
import type { QuadMesh } from '../surface/types';
import type { Vec3 } from '../volume/vec3';
import type { Atlas } from './atlas/fit-atlas';

/** Moves the control point that lies at `fromMm`. It names no vertex, so it cannot hit a wrong one in another mesh. */
export interface Drag {
  readonly fromMm: Vec3;
  readonly toMm: Vec3;
}

/** The model that takes over once the balloon has come to rest. */
export type ModelChoice =
  | { readonly kind: 'gbbs'; readonly drags?: readonly Drag[] }
  | { readonly kind: 'atlas'; readonly toleranceMm?: number };

interface Modelled {
  /** The balloon's last step, from which the model was made. */
  readonly balloon: Step;
  readonly warnings: readonly string[];
}

export interface GbbsState extends Modelled {
  readonly kind: 'gbbs';
  /** In the world. */
  readonly controlMesh: QuadMesh;
  /** The drags made so far; absent while the surface still moves by itself. */
  readonly drags?: readonly Drag[];
}

export interface AtlasState extends Modelled {
  readonly kind: 'atlas';
  readonly atlas: Atlas;
}

/** What a step of a model holds besides its patches. */
export type ModelState = GbbsState | AtlasState;
