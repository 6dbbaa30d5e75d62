import { spacingOf, voxelSizeOf } from '../volume/affine';
import type { Vec3 } from '../volume/vec3';
import type { Grid } from '../volume/volume';
import type { EdgeLocator } from './edge-locator';
import type { LevelGrid } from './level-grid';
import type { Range } from './range';
import { ramp } from './statistics';
import type { Wall } from './walls';

/**
 * An edge starts to pull at this share of the region's contrast, clear of noise, and has its full say from the next.
 */
const FAINT_EDGE = 0.12;
const CLEAR_EDGE = 0.3;
/** The level's zero lies within this many voxels of a wall that it stands for. */
const WALL_REACH = 0.6;

/** Follows a line to the level's zero, and from there to the edge, the range's limit or the wall that it stands for. */
export class BoundaryFinder {
  private readonly spacing: Vec3;
  private readonly voxelMm: number;
  /** The line's start as a voxel index, and the voxels that it goes in a millimetre. */
  private readonly line = new Float64Array(6);

  constructor(
    grid: Grid,
    private readonly levels: LevelGrid,
    private readonly edges: EdgeLocator,
    private readonly walls: readonly Wall[],
    private readonly contrast: number,
    private readonly range: Range | undefined,
  ) {
    this.spacing = spacingOf(grid.affine);
    this.voxelMm = voxelSizeOf(grid.affine);
  }

  /** See `RegionField.boundaryOffset`. */
  offsetMm(i: number, j: number, k: number, ni: number, nj: number, nk: number, reachMm: number): number {
    const { spacing, line, edges } = this;
    const di = ni / spacing[0];
    const dj = nj / spacing[1];
    const dk = nk / spacing[2];
    line[0] = i;
    line[1] = j;
    line[2] = k;
    line[3] = di;
    line[4] = dj;
    line[5] = dk;
    const zero = this.crossing(false, 0, reachMm);
    if (Number.isNaN(zero)) return NaN;
    // One voxel, as measured along the normal.
    const windowMm = Math.sqrt((ni * spacing[0]) ** 2 + (nj * spacing[1]) ** 2 + (nk * spacing[2]) ** 2);
    const wall = this.wallAhead(zero, windowMm);
    const fallback = wall - zero < WALL_REACH * windowMm ? wall : zero;
    if (this.range) {
      const limit = this.crossing(true, zero, windowMm);
      return Math.min(Number.isNaN(limit) ? fallback : limit, wall);
    }
    const edge = zero + edges.offsetMm(i + zero * di, j + zero * dj, k + zero * dk, ni, nj, nk, windowMm);
    return Math.min(
      fallback + ramp(edges.stepHeight / this.contrast, FAINT_EDGE, CLEAR_EDGE) * (edge - fallback),
      wall,
    );
  }

  /** The level at a place on the line, or how far the intensity there lies within the range. */
  private inside(ofRange: boolean, t: number): number {
    const { line, range } = this;
    const i = line[0] + t * line[3];
    const j = line[1] + t * line[4];
    const k = line[2] + t * line[5];
    if (!ofRange || !range) return this.levels.at(i, j, k);
    const value = this.edges.valueAt(i, j, k);
    return Math.min(value - range[0], range[1] - value);
  }

  /** The first zero outward from a place inside, or inward from one outside; NaN if none is within reach. */
  private crossing(ofRange: boolean, from: number, reachMm: number): number {
    let before = this.inside(ofRange, from);
    const step = ((before > 0 ? 1 : -1) * this.voxelMm) / 2;
    for (let gone = 0; Math.abs(gone) < reachMm; gone += step) {
      const after = this.inside(ofRange, from + gone + step);
      if (after > 0 !== before > 0) return from + gone + (step * before) / (before - after);
      before = after;
    }
    return NaN;
  }

  /** Where the line runs into a wall near a place on it, or Infinity. */
  private wallAhead(from: number, windowMm: number): number {
    let nearest = Infinity;
    for (const wall of this.walls) {
      let t = from;
      // The second Newton step is for a curved barrier.
      for (let iteration = 0; iteration < 2 && t < Infinity; iteration++) {
        const clearance = this.clearance(wall, t);
        const closing =
          clearance > windowMm ? 0 : (clearance - this.clearance(wall, t + windowMm / 64)) / (windowMm / 64);
        // A line that grazes a wall says little of where it is.
        t = closing > 0.3 ? t + clearance / closing : Infinity;
      }
      nearest = Math.min(nearest, t);
    }
    return nearest;
  }

  private clearance(wall: Wall, t: number): number {
    const { line } = this;
    return wall.clearanceMm(line[0] + t * line[3], line[1] + t * line[4], line[2] + t * line[5]);
  }
}
