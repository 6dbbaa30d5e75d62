import type { VoxelArray } from '../../volume/volume';

export type Axis = 0 | 1 | 2;

/** The voxels whose index along one axis of the grid is `index`. */
export interface SliceAddress {
  readonly axis: Axis;
  readonly index: number;
}

/** The two other axes, lower first. A slice's pixel (u, v) is at u + width * v. */
export const axesAcross = (axis: Axis): [Axis, Axis] => (axis === 0 ? [1, 2] : axis === 1 ? [0, 2] : [0, 1]);

/** A pixel's value is slope * stored + intercept. */
export interface SliceValues {
  readonly stored: VoxelArray;
  readonly slope: number;
  readonly intercept: number;
}
