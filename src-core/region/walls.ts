import { applyAffine, spacingOf } from '../volume/affine';
import { distance, dot, length, normalize, scale, subtract, type Vec3 } from '../volume/vec3';
import type { Grid } from '../volume/volume';
import { rimOf, SHUT } from './flood';
import type { CellGrid, SampleGrid } from './cell-grid';
import type { Barrier, Limit, RegionHints } from './types';

/** A limit whose place is known exactly: the scan's border, the box or a barrier. */
export interface Wall {
  readonly limit: Limit;
  /**
   * Millimetres from a continuous index to the wall: positive on the open side, and never more than the true distance.
   */
  clearanceMm(i: number, j: number, k: number): number;
}

export function wallsOf(grid: Grid, { seedsMm, boxMm, barriers = [] }: RegionHints): Wall[] {
  const inWorld = (limit: Limit, clearanceMm: (pointMm: Vec3) => number): Wall => ({
    limit,
    clearanceMm: (i, j, k) => clearanceMm(applyAffine(grid.affine, [i, j, k])),
  });
  const walls = [borderOf(grid)];
  if (boxMm) {
    const { min, max } = boxMm;
    const within = (point: Vec3, axis: number) => Math.min(point[axis] - min[axis], max[axis] - point[axis]);
    walls.push(inWorld('box', (point) => Math.min(within(point, 0), within(point, 1), within(point, 2))));
  }
  for (const barrier of barriers) walls.push(inWorld('barrier', barrierClearance(grid, barrier, seedsMm[0])));
  return walls;
}

function borderOf({ size, affine }: Grid): Wall {
  const spacing = spacingOf(affine);
  const within = (index: number, axis: number) => Math.min(index + 0.5, size[axis] - 0.5 - index) * spacing[axis];
  return { limit: 'border', clearanceMm: (i, j, k) => Math.min(within(i, 0), within(j, 1), within(k, 2)) };
}

function barrierClearance(grid: Grid, barrier: Barrier, seedMm: Vec3): (pointMm: Vec3) => number {
  if (barrier.kind === 'point') return (point) => distance(point, barrier.centreMm) - barrier.radiusMm;
  const { pointMm, radiusMm } = barrier;
  const facing = dot(subtract(seedMm, pointMm), barrier.normal) < 0 ? -1 : 1;
  const normal = scale(normalize(barrier.normal), facing);
  if (radiusMm === undefined) return (point) => dot(subtract(point, pointMm), normal);
  // A disc needs a body, or it could slip between voxel centres. The body lies behind it, as seen from the seed.
  const halfThickness = Math.max(...spacingOf(grid.affine));
  return (point) => {
    const offset = subtract(point, pointMm);
    const height = dot(offset, normal);
    const beyondRim = length(subtract(offset, scale(normal, height))) - radiusMm;
    return Math.max(Math.abs(height + halfThickness) - halfThickness, beyondRim);
  };
}

/** The border lies along the grid's axes, so it lowers whole planes of samples. */
function applyBorder(grid: Grid, levels: Float32Array, { origin, step, size }: SampleGrid): void {
  const spacing = spacingOf(grid.affine);
  const strides = [1, size[0], size[0] * size[1]];
  for (let axis = 0; axis < 3; axis++) {
    const [u, v] = axis ? [0, 3 - axis] : [1, 2];
    for (let plane = 0; plane < size[axis]; plane++) {
      const index = origin[axis] + plane * step[axis];
      const level = (Math.min(index + 0.5, grid.size[axis] - 0.5 - index) * spacing[axis]) / Math.max(...spacing);
      for (let b = 0; level < 1 && b < size[v]; b++) {
        for (let a = 0, at = plane * strides[axis] + b * strides[v]; a < size[u]; a++, at += strides[u])
          if (level < levels[at]) levels[at] = level;
      }
    }
  }
}

/** Lowers the levels of a box of samples, `step` voxels apart, to their clearance from the walls in voxels. */
export function applyWalls(
  grid: Grid,
  walls: readonly Wall[],
  levels: Float32Array,
  { origin, step, size }: SampleGrid,
): void {
  const spacing = spacingOf(grid.affine);
  const voxelMm = Math.max(...spacing);
  const strideMm = step[0] * spacing[0];
  const [i, j, k] = origin.map((first, axis) => first + (step[axis] * (size[axis] - 1)) / 2);
  const halfSides = spacing.map((side, axis) => (side * step[axis] * (size[axis] - 1)) / 2);
  function lowerRow(wall: Wall, y: number, z: number): void {
    for (let x = 0, row = size[0] * (y + size[1] * z); x < size[0]; x++) {
      const clearanceMm = wall.clearanceMm(origin[0] + x * step[0], origin[1] + y * step[1], origin[2] + z * step[2]);
      if (clearanceMm < voxelMm) levels[row + x] = Math.min(levels[row + x], clearanceMm / voxelMm);
      else x += Math.floor((clearanceMm - voxelMm) / strideMm);
    }
  }
  // A wall may lie across a diagonal, which shear can lengthen.
  const reachMm = halfSides[0] + halfSides[1] + halfSides[2];
  for (const wall of walls) {
    if (wall.limit === 'border') applyBorder(grid, levels, { origin, step, size });
    if (wall.limit === 'border' || wall.clearanceMm(i, j, k) > reachMm + voxelMm) continue;
    for (let z = 0; z < size[2]; z++) {
      for (let y = 0; y < size[1]; y++) lowerRow(wall, y, z);
    }
  }
}

/** The state of a grid before any flood: free, but for its rim and what lies behind the walls. */
export function freeCells(grid: Grid, walls: readonly Wall[], cellGrid: CellGrid): Uint8Array {
  const state = rimOf(cellGrid);
  const inner = walls.filter(({ limit }) => limit !== 'border');
  if (!inner.length) return state;
  const levels = new Float32Array(state.length).fill(1);
  applyWalls(grid, inner, levels, cellGrid);
  for (let cell = 0; cell < state.length; cell++) if (levels[cell] <= 0) state[cell] = SHUT;
  return state;
}
