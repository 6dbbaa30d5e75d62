import { voxelSizeOf } from '../volume/affine';
import type { Grid } from '../volume/volume';
import type { FieldKernels, WallAhead } from './field-kernels';
import type { Range } from './range';
import type { RegionField } from './types';
import type { Wall } from './walls';

/** Where a line, which goes (di, dj, dk) voxels in a millimetre, runs into a wall near its start; or Infinity. */
function wallFinder(walls: readonly Wall[]): WallAhead {
  return (i, j, k, di, dj, dk, windowMm) => {
    const stepMm = windowMm / 64;
    let nearest = Infinity;
    for (const wall of walls) {
      let t = 0;
      // The second Newton step is for a curved barrier.
      for (let iteration = 0; iteration < 2 && t < Infinity; iteration++) {
        const clearance = wall.clearanceMm(i + t * di, j + t * dj, k + t * dk);
        const ahead = t + stepMm;
        const closing =
          clearance > windowMm
            ? 0
            : (clearance - wall.clearanceMm(i + ahead * di, j + ahead * dj, k + ahead * dk)) / stepMm;
        // A line that grazes a wall says little of where it is.
        t = closing > 0.3 ? t + clearance / closing : Infinity;
      }
      nearest = Math.min(nearest, t);
    }
    return nearest;
  };
}

interface BoundaryOptions {
  readonly range?: Range;
  /** Whether the level is a multiple of the way into the range. */
  readonly isLevelExact?: boolean;
  /** How far an edge may draw the boundary from the level's zero. */
  readonly edgeReachVoxels?: number;
}

/**
 * Follows a line to the level's zero, and from there to the edge, the range's limit or the wall that it stands for.
 * A `LevelGrid` and an `EdgeLocator` must have been opened on `field`.
 */
export function boundaryFinder(
  grid: Grid,
  field: FieldKernels,
  walls: readonly Wall[],
  contrast: number,
  { range: [low, high] = [NaN, NaN], isLevelExact = false, edgeReachVoxels = 1 }: BoundaryOptions = {},
): RegionField['boundaryOffset'] {
  field.wallAhead = wallFinder(walls);
  const innerWalls = walls.filter(({ limit }) => limit !== 'border').length;
  field.kernels.openBoundary(voxelSizeOf(grid.affine), contrast, low, high, innerWalls, +isLevelExact, edgeReachVoxels);
  return field.kernels.boundaryOffset;
}
