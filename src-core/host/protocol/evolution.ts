import type { Forces, StepEvent, StepSummary } from '../../balloon/types';
import type { Recipe } from '../../pipeline/settings';
import type { RegionEstimate } from '../../region/types';
import type { Vec3 } from '../../volume/vec3';

export { DEFAULT_STIFFNESS, FORCE_KINDS, MOST_STIFFNESS, SAMPLE_STATES } from '../../balloon/types';
export type { Recipe };

/** One step of the evolution of the document's surface `id`. */
export interface SurfaceRef {
  readonly id: string;
  /** The id of the scan in which it is found, unless that is the first. */
  readonly scan?: string;
  readonly recipe: Recipe;
  readonly step: number;
  /** The step whose surface the open project stores for this recipe, and which is taken from there. */
  readonly storedStep?: number;
}

/** A surface as it is drawn: every patch is `divisions` x `divisions` cells of two triangles, in the patches' order. */
export interface DisplayMesh {
  readonly positionsMm: Float32Array;
  readonly normals: Float32Array;
  /** Cell (a, b) of a patch has the triangles (a, b) (a+1, b) (a+1, b+1) and (a, b) (a+1, b+1) (a, b+1). */
  readonly triangles: Uint32Array;
  readonly divisions: number;
}

export type Quantity = 'speed' | 'state' | 'distance' | 'curvature';

/** What the debugger wants with a frame. Each part is computed only when asked for. */
export interface FrameOptions {
  /** Skip the search for crossings, which is slow on a large surface and seldom changes it. */
  readonly quick?: boolean;
  /** The surface after the step's forces have moved it, before it is split for the next. */
  readonly deformed?: boolean;
  readonly quantity?: Quantity;
  readonly net?: boolean;
  readonly forces?: boolean;
  /** A large surface sends its net and forces only for the patches nearest to this point. */
  readonly focusMm?: Vec3;
}

/** The forces of a step, on an even choice of the samples that feel any. */
export interface Arrows {
  readonly samplesMm: Float32Array;
  readonly normals: Float32Array;
  readonly forces: Forces<Float32Array>;
}

export interface Frame {
  readonly step: number;
  readonly mesh: DisplayMesh;
  /** The quantity at each vertex of the mesh. */
  readonly values?: Float32Array;
  /** Sixteen control points a patch. */
  readonly netMm?: Float32Array;
  readonly samples?: { readonly positionsMm: Float32Array; readonly states: Uint8Array };
  readonly arrows?: Arrows;
  /** The net and forces cover only a part of the surface. */
  readonly partial: boolean;
}

export interface History {
  readonly steps: readonly StepSummary[];
  readonly finished: boolean;
  readonly converged: boolean;
  readonly warnings: readonly string[];
  /** Known once the evolution has been computed. */
  readonly estimate?: RegionEstimate;
}

export interface Breakpoints {
  readonly events: readonly StepEvent['kind'][];
  readonly step?: number;
  /** Pause at the step that first encloses this point. */
  readonly pointMm?: Vec3;
}
