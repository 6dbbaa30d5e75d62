import type { Grid, Volume } from '../../volume/volume';
import { forEachVoxel, type VoxelBox } from '../../volume/voxel-box';
import { depthOf, toLevel, type Depth, type LevelSet } from '../level-set/level-set';
import type { MeshSolid } from '../level-set/mesh-solid';
import type { RegionField } from '../types';

/** What an edit acts on. */
export interface Workpiece {
  readonly volume: Volume;
  /** The lattice on which edits are worked out. It goes on beyond its own size. */
  readonly grid: Grid;
  readonly solid: MeshSolid;
  /** What was brought in, where that is how the surface began. */
  readonly origin?: LevelSet;
}

/** A solid to add or to take away, in the voxels of the workpiece's grid. Its depth is negative beyond its box. */
export interface Tool {
  readonly box: VoxelBox;
  readonly depth: Depth;
}

/** An edit as a map from one level set to another, which can be worked out in any box. */
export interface Operation {
  /** The boundary changes nowhere else. */
  readonly box: VoxelBox;
  /** `before` is the workpiece in that box. */
  apply(box: VoxelBox, before: () => LevelSet): LevelSet;
  /** Places the boundary of a box's field more exactly than its level set can. */
  refine?(field: RegionField, grid: Grid): RegionField;
}

/** The set with each level, which belongs to voxel (i, j, k) of the box's grid, changed. */
export function mapLevels(
  set: LevelSet,
  box: VoxelBox,
  change: (level: number, i: number, j: number, k: number, at: number) => number,
): LevelSet {
  const levels = set.levels.slice();
  forEachVoxel(box, (at, i, j, k) => (levels[at] = change(levels[at], i, j, k, at)));
  return { ...set, levels };
}

export const united = (set: LevelSet, box: VoxelBox, depth: Depth): LevelSet =>
  mapLevels(set, box, (level, i, j, k) => Math.max(level, toLevel(depth(i, j, k))));

export const subtracted = (set: LevelSet, box: VoxelBox, depth: Depth): LevelSet =>
  mapLevels(set, box, (level, i, j, k) =>
    level < -2 * toLevel(1) ? level : Math.min(level, toLevel(-depth(i, j, k))),
  );

/** A level set on the workpiece's own lattice as a tool. */
export function toolOfLevels({ size, levels }: LevelSet, box: VoxelBox): Tool {
  const depth = depthOf({ size }, levels);
  return { box, depth: (i, j, k) => depth(i - box.first[0], j - box.first[1], k - box.first[2]) };
}
