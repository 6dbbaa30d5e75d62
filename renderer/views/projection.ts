import type { Plane } from '../../src-core/host/protocol/project';
import type { Vec3 } from '../../src-core/volume/vec3';

/** From the top left of a view, in CSS pixels. */
export type ScreenPoint = readonly [x: number, y: number];

/** How one view, a slice or the 3D view, maps the world to the screen. */
export interface Projection {
  readonly view: Plane | 'scene';
  /** Unit vectors in the world: to the right of the screen, down it, and into it. */
  readonly right: Vec3;
  readonly down: Vec3;
  readonly inward: Vec3;
  /** NaN for a point behind the eye. */
  toScreen(pointMm: Vec3): ScreenPoint;
  /** The point under a screen position that lies as deep as `throughMm`. */
  toWorld(at: ScreenPoint, throughMm: Vec3): Vec3;
  /** How far a point lies behind the slice; always 0 in the 3D view. */
  offsetMm(pointMm: Vec3): number;
  /** Whether a point lies within the slice's thickness; always so in the 3D view. */
  holds(pointMm: Vec3): boolean;
}
