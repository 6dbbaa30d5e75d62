import { affineColumn, affineFromAxes, applyAffine, invertAffine, transformPoints } from './affine';
import { scale, type Vec3 } from './vec3';
import type { Grid } from './volume';

/** The first and the last voxel along each axis. It may reach beyond its grid, and is empty if a last comes first. */
export interface VoxelBox {
  readonly first: Vec3;
  readonly last: Vec3;
}

/** One byte for each voxel, the first axis fastest, which is not 0 inside. */
export interface Mask extends Grid {
  readonly values: Uint8Array;
}

export const alongEach = (value: (axis: number) => number): Vec3 => [value(0), value(1), value(2)];
export const voxelCount = ({ size }: Pick<Grid, 'size'>): number => size[0] * size[1] * size[2];
export const isEmptyBox = ({ first, last }: VoxelBox): boolean => first.some((index, axis) => !(index <= last[axis]));
export const wholeBox = ({ size }: Grid): VoxelBox => ({ first: [0, 0, 0], last: alongEach((axis) => size[axis] - 1) });

export function widenBox({ first, last }: VoxelBox, voxels: number | Vec3): VoxelBox {
  const by = (axis: number) => Math.ceil(typeof voxels === 'number' ? voxels : voxels[axis]);
  return { first: alongEach((axis) => first[axis] - by(axis)), last: alongEach((axis) => last[axis] + by(axis)) };
}

export function uniteBoxes(a: VoxelBox, b: VoxelBox): VoxelBox {
  return {
    first: alongEach((axis) => Math.min(a.first[axis], b.first[axis])),
    last: alongEach((axis) => Math.max(a.last[axis], b.last[axis])),
  };
}

export function intersectBoxes(a: VoxelBox, b: VoxelBox): VoxelBox {
  return {
    first: alongEach((axis) => Math.max(a.first[axis], b.first[axis])),
    last: alongEach((axis) => Math.min(a.last[axis], b.last[axis])),
  };
}

/** A box that starts empty, and grows to hold the voxels that it is given. */
export class GrowingBox implements VoxelBox {
  readonly first: [number, number, number] = [Infinity, Infinity, Infinity];
  readonly last: [number, number, number] = [-Infinity, -Infinity, -Infinity];

  include(i: number, j: number, k: number): void {
    const { first, last } = this;
    if (i < first[0]) first[0] = Math.floor(i);
    if (j < first[1]) first[1] = Math.floor(j);
    if (k < first[2]) first[2] = Math.floor(k);
    if (i > last[0]) last[0] = Math.ceil(i);
    if (j > last[1]) last[1] = Math.ceil(j);
    if (k > last[2]) last[2] = Math.ceil(k);
  }
}

/** The box of a grid's voxels around a flat list of points in the world. */
export function boxAroundPoints(grid: Grid, pointsMm: ArrayLike<number>): VoxelBox {
  const voxels = transformPoints(invertAffine(grid.affine), pointsMm);
  const box = new GrowingBox();
  for (let at = 0; at < voxels.length; at += 3) box.include(voxels[at], voxels[at + 1], voxels[at + 2]);
  return box;
}

/** The box of a grid's voxels around all those of another grid. */
export function boxAroundGrid(grid: Grid, { size, affine }: Grid): VoxelBox {
  const corner = (bits: number) => alongEach((axis) => ((bits >> axis) & 1) * (size[axis] - 1));
  const cornersMm = [0, 1, 2, 3, 4, 5, 6, 7].flatMap((bits) => applyAffine(affine, corner(bits)));
  return boxAroundPoints(grid, cornersMm);
}

/** The voxels of a box as a grid of their own. */
export function gridOfBox({ affine }: Grid, { first, last }: VoxelBox): Grid {
  const [i, j, k] = [0, 1, 2].map((axis) => affineColumn(affine, axis));
  return {
    size: alongEach((axis) => last[axis] - first[axis] + 1),
    affine: affineFromAxes(i, j, k, applyAffine(affine, first)),
  };
}

/** A grid from the same first voxel, whose steps are so many of the given one's. It covers at least as much. */
export function gridWithSteps({ size, affine }: Grid, steps: Vec3): Grid {
  const [i, j, k] = steps.map((step, axis) => scale(affineColumn(affine, axis), step));
  return {
    size: alongEach((axis) => Math.ceil((size[axis] - 1) / steps[axis] - 1e-9) + 1),
    affine: affineFromAxes(i, j, k, affineColumn(affine, 3)),
  };
}

/** Visits a box's voxels in storage order. `at` counts them from 0. */
export function forEachVoxel({ first, last }: VoxelBox, visit: (at: number, i: number, j: number, k: number) => void) {
  let at = 0;
  for (let k = first[2]; k <= last[2]; k++) {
    for (let j = first[1]; j <= last[1]; j++) for (let i = first[0]; i <= last[0]; i++) visit(at++, i, j, k);
  }
}

/** The same voxels in another box of the mask's grid, with zeros where the mask has none. */
export function cropMask(mask: Mask, box: VoxelBox): Mask {
  const grid = gridOfBox(mask, box);
  const values = new Uint8Array(voxelCount(grid));
  const { first, last } = intersectBoxes(box, wholeBox(mask));
  for (let k = first[2]; k <= last[2] && first[0] <= last[0]; k++) {
    for (let j = first[1]; j <= last[1]; j++) {
      const row = mask.size[0] * (j + mask.size[1] * k);
      const to = first[0] - box.first[0] + grid.size[0] * (j - box.first[1] + grid.size[1] * (k - box.first[2]));
      values.set(mask.values.subarray(row + first[0], row + last[0] + 1), to);
    }
  }
  return { ...grid, values };
}
