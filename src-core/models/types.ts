import type { Step } from '../balloon/step';
import type { QuadMesh } from '../mesh/types';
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

export interface GbbsShape {
  readonly kind: 'gbbs';
  /** In the world. */
  readonly controlMesh: QuadMesh;
  /** The drags made so far; absent while the surface still moves by itself. */
  readonly drags?: readonly Drag[];
}

/** What lies behind a model's patches, as plain data. */
export type ModelShape = GbbsShape | Atlas;

export interface ModelState<Shape = ModelShape> {
  readonly shape: Shape;
  /** The balloon's last step, from which the model was made. */
  readonly balloon: Step;
  readonly warnings: readonly string[];
}

/** A step of the balloon, or of the model that has taken over from it. */
export interface ModelStep extends Step {
  readonly model?: ModelState;
}
