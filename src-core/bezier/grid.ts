import type { Vec3 } from '../volume/vec3';
import { deCasteljauPatch, type Patch } from './patch';
import { subdivideU, subdivideV } from './subdivide';

/** The thesis's uniform piecewise surface: grid[m][n] covers an equal share of the unit square. */
export type PatchGrid = readonly (readonly Patch[])[];

/** Which of `count` equal pieces holds t, and t's parameter within it. */
function locate(count: number, t: number): [number, number] {
  const piece = Math.min(Math.max(Math.floor(t * count), 0), count - 1);
  return [piece, t * count - piece];
}

export function evaluateGrid(grid: PatchGrid, s: number, t: number): Vec3 {
  const [m, u] = locate(grid.length, s);
  const [n, v] = locate(grid[0].length, t);
  return deCasteljauPatch(grid[m][n], u, v);
}

/** Splits every patch of row m, so that the result is again a grid. */
export function splitGridRow(grid: PatchGrid, m: number, u: number): PatchGrid {
  const halves = grid[m].map((patch) => subdivideU(patch, u));
  return grid.toSpliced(m, 1, ...[0, 1].map((side) => halves.map((pair) => pair[side])));
}

export function splitGridColumn(grid: PatchGrid, n: number, v: number): PatchGrid {
  return grid.map((row) => row.toSpliced(n, 1, ...subdivideV(row[n], v)));
}
