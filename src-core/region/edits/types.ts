import type { Vec3 } from '../../volume/vec3';
import type { Shape } from '../level-set/shape';

/** What a ball sweeps along a line of points, in LPS millimetres. */
export interface Stroke {
  readonly pointsMm: readonly Vec3[];
  readonly radiusMm: number;
}

export interface Brush extends Stroke {
  readonly kind: 'paint' | 'erase';
  /** A disc in one slice, in place of a ball. */
  readonly disc?: { readonly normal: Vec3; readonly thicknessMm: number };
  /** Takes only what looks like the tissue under the stroke's middle, and is joined to it. */
  readonly followEdges?: boolean;
}

/** A loop that is seen along a direction, or from an eye. */
export interface Cut {
  readonly kind: 'cut';
  readonly loopMm: readonly Vec3[];
  readonly direction: Vec3;
  readonly eyeMm?: Vec3;
  readonly removes: 'inside' | 'outside';
  /** Cuts only a slab round the loop's plane, and not right through. */
  readonly thicknessMm?: number;
}

/** A change by hand. Each applies to the surface that the edits before it have left. */
export type Edit =
  | Brush
  | Cut
  /** Between the slices on which discs were painted or erased since the last fill. */
  | { readonly kind: 'fill-between' }
  /** The piece that holds the point, or is nearest to it. */
  | { readonly kind: 'keep-piece' | 'remove-piece'; readonly pointMm: Vec3 }
  | { readonly kind: 'grow' | 'shrink'; readonly distanceMm: number }
  | { readonly kind: 'hollow'; readonly thicknessMm: number }
  /** Evens out bumps up to about `sizeMm` across: under a stroke, or everywhere. */
  | { readonly kind: 'smooth'; readonly sizeMm: number; readonly stroke?: Stroke }
  | { readonly kind: 'unite' | 'subtract' | 'intersect'; readonly shape: Shape }
  /** Draws the surface onto the scan's edges, up to `reachMm` away. */
  | { readonly kind: 'snap'; readonly reachMm?: number };

export const EDIT_NAMES: Readonly<Record<Edit['kind'], string>> = {
  paint: 'Paint',
  erase: 'Erase',
  cut: 'Cut',
  'fill-between': 'Fill between slices',
  'keep-piece': 'Keep piece',
  'remove-piece': 'Remove piece',
  grow: 'Grow',
  shrink: 'Shrink',
  hollow: 'Hollow',
  smooth: 'Smooth',
  unite: 'Unite',
  subtract: 'Subtract',
  intersect: 'Intersect',
  snap: 'Snap to edges',
};
