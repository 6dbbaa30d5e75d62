import { invertAffine, spacingOf, voxelSizeOf, type Affine } from '../../volume/affine';
import type { Vec3 } from '../../volume/vec3';
import type { Grid } from '../../volume/volume';
import { alongEach, forEachVoxel, gridWithSteps, voxelCount, wholeBox } from '../../volume/voxel-box';

/** A depth of one voxel as stored. A byte then places the boundary to 0.007 voxel, and reaches three voxels from it. */
export const ONE_VOXEL = 40;
export const DEEPEST = 127;
/** The depth, in voxels, beyond which a level set tells only inside from outside. */
export const BAND_VOXELS = DEEPEST / ONE_VOXEL;

/** A solid as the zero of its signed distance, which is sampled on a grid and kept only in a narrow band. */
export interface LevelSet extends Grid {
  /** Depths, positive inside and never 0, the first axis fastest. All that lies beyond the grid is outside. */
  readonly levels: Int8Array;
  /** Where a label has neighbours: the depth within the space that is its own, and so none of theirs. */
  readonly territory?: Int8Array;
  /** The volume that the surface should enclose, where the source counts it. */
  readonly volumeMm3?: number;
}

/** A depth in voxels at a continuous index of some grid. */
export type Depth = (i: number, j: number, k: number) => number;

export function toLevel(depthVoxels: number): number {
  const level = Math.min(Math.max(Math.round(ONE_VOXEL * Math.abs(depthVoxels)), 1), DEEPEST);
  return depthVoxels > 0 ? level : -level;
}

/** Trilinear interpolation of stored depths, with `beyond` outside their grid. */
export function depthOf({ size }: Pick<Grid, 'size'>, levels: Int8Array, beyond = -BAND_VOXELS): Depth {
  const [columns, rows, layers] = size;
  const layer = columns * rows;
  return (i, j, k) => {
    if (!(i >= 0 && j >= 0 && k >= 0 && i < columns - 1 && j < rows - 1 && k < layers - 1)) return beyond;
    const x = i | 0, y = j | 0, z = k | 0; // prettier-ignore
    const u = i - x;
    const near = x + columns * y + layer * z;
    const far = near + layer;
    const a = levels[near] + u * (levels[near + 1] - levels[near]);
    const b = levels[near + columns] + u * (levels[near + columns + 1] - levels[near + columns]);
    const c = levels[far] + u * (levels[far + 1] - levels[far]);
    const d = levels[far + columns] + u * (levels[far + columns + 1] - levels[far + columns]);
    const front = a + (j - y) * (b - a);
    return (front + (k - z) * (c + (j - y) * (d - c) - front)) / ONE_VOXEL;
  };
}

/** The map from the indices of one grid to those of another. */
export function indexMap(from: Grid, to: Grid): Affine {
  const inverse = invertAffine(to.affine);
  return inverse.map((_, at) => {
    const [row, column] = [at & ~3, at & 3];
    const product = (term: number) => inverse[row + term] * from.affine[4 * term + column];
    return product(0) + product(1) + product(2) + (column === 3 ? inverse[at] : 0);
  });
}

/** A level set's depth in the indices and the voxels of another grid. Where it is cut off, it stays cut off. */
export function depthOnGrid(set: LevelSet, grid: Grid): Depth {
  const [m, depth] = [indexMap(grid, set), depthOf(set, set.levels)];
  const scale = Math.max(voxelSizeOf(set.affine) / voxelSizeOf(grid.affine), 1);
  return (i, j, k) =>
    scale *
    depth(
      m[0] * i + m[1] * j + m[2] * k + m[3],
      m[4] * i + m[5] * j + m[6] * k + m[7],
      m[8] * i + m[9] * j + m[10] * k + m[11],
    );
}

export function sampleDepth(grid: Grid, depth: Depth): LevelSet {
  const levels = new Int8Array(voxelCount(grid));
  forEachVoxel(wholeBox(grid), (at, i, j, k) => (levels[at] = toLevel(depth(i, j, k))));
  return { size: grid.size, affine: grid.affine, levels };
}

export const isEmptySet = ({ levels }: LevelSet): boolean => !levels.some((level) => level > 0);

/** Into how many steps each axis is cut, so that no voxel is more than about twice as long as it is wide. */
export function subdivisionsOf({ affine }: Grid): Vec3 {
  const spacing = spacingOf(affine);
  const [, middle] = spacing.toSorted((a, b) => a - b);
  return alongEach((axis) => Math.max(Math.round(spacing[axis] / middle / 1.4), 1));
}

/** The grid with its thick slices subdivided. */
export function evenGrid(grid: Grid): Grid {
  const parts = subdivisionsOf(grid);
  return gridWithSteps(
    grid,
    alongEach((axis) => 1 / parts[axis]),
  );
}
