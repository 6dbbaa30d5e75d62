import { affineColumn } from '../../volume/affine';
import { length } from '../../volume/vec3';
import type { Grid, VoxelArray } from '../../volume/volume';

export type Axis = 0 | 1 | 2;

/** The voxels whose index along one axis of a grid is `index`. */
export interface SliceAddress {
  readonly axis: Axis;
  /** In an oblique grid it need not be whole. */
  readonly index: number;
  /** By default that of the scan which is cut. Any other, as an oblique one or another scan's, resamples it. */
  readonly grid?: Grid;
}

export const SLAB_PROJECTIONS = ['max', 'min', 'mean'] as const;

/** The slices round the addressed one, projected onto it. */
export interface Slab {
  readonly projection: (typeof SLAB_PROJECTIONS)[number];
  readonly thicknessMm: number;
}

/** How many slices a slab takes on each side of its middle one. */
export function slabReach({ size, affine }: Grid, axis: Axis, thicknessMm: number): number {
  const reach = Math.round((thicknessMm / length(affineColumn(affine, axis)) - 1) / 2);
  return Math.min(Math.max(reach, 0), size[axis]);
}

/** The two other axes, lower first. A slice's pixel (u, v) is at u + width * v. */
export const axesAcross = (axis: Axis): [Axis, Axis] => (axis === 0 ? [1, 2] : axis === 1 ? [0, 2] : [0, 1]);

/** A pixel's value is slope * stored + intercept, and NaN beyond the scan. */
export interface SliceValues {
  readonly stored: VoxelArray;
  readonly slope: number;
  readonly intercept: number;
  /** For a slab's maximum or minimum, how many slices from the middle one it lies. */
  readonly depths?: Int16Array;
}
