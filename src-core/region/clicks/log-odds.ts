import type { Vec3 } from '../../volume/vec3';
import type { Grid } from '../../volume/volume';
import { cellCount, cellToVoxel, perAxis, resampleCells, type CellGrid } from '../cell-grid';
import { spreadSample } from '../statistics';

/** For each cell of a grid, the log-odds that it belongs to the region. Beyond the grid nothing does. */
export interface LogOdds {
  readonly grid: CellGrid;
  readonly values: Float32Array;
}

/** Log-odds of this size stand for certainty. */
export const CERTAIN = 8;

/** Along each axis, the first cell whose centre lies in another grid's cells, and the one after the last. */
export function spanWithin(outer: Omit<CellGrid, 'sidesMm' | 'cellMm'>, { origin, step, size }: CellGrid) {
  const cellAt = (axis: number, outerCell: number) =>
    (outer.origin[axis] + outerCell * outer.step[axis] - origin[axis]) / step[axis];
  const from = perAxis((axis) => Math.min(Math.max(Math.ceil(cellAt(axis, -0.5)), 0), size[axis]));
  const last = perAxis((axis) => Math.min(Math.floor(cellAt(axis, outer.size[axis] - 0.5)), size[axis] - 1));
  return { from, to: perAxis((axis) => Math.max(last[axis] + 1, from[axis])) };
}

export const spanInScan = ({ size }: Grid, grid: CellGrid) =>
  spanWithin({ origin: [0, 0, 0], step: [1, 1, 1], size }, grid);

/** One number for each cell, on another grid, whose cells get `beyond` where they lie outside the first. */
export function valuesOn(grid: CellGrid, source: CellGrid, values: Float32Array, beyond: number): Float32Array {
  const { from, to } = spanWithin(source, grid);
  const size = perAxis((axis) => to[axis] - from[axis]);
  const whole = new Float32Array(cellCount(grid)).fill(beyond);
  if (size.includes(0)) return whole;
  const origin = perAxis((axis) => grid.origin[axis] + from[axis] * grid.step[axis]);
  const part = resampleCells(source, values, { origin, step: grid.step, size });
  for (let z = from[2], at = 0; z < to[2]; z++) {
    for (let y = from[1]; y < to[1]; y++) {
      for (let x = from[0], row = grid.size[0] * (y + grid.size[1] * z); x < to[0]; x++) whole[row + x] = part[at++];
    }
  }
  return whole;
}

export const logOddsOn = (grid: CellGrid, { grid: source, values }: LogOdds): Float32Array =>
  valuesOn(grid, source, values, -CERTAIN);

/** The voxels of at most so many of the positive cells, spread over all of them. */
export function sampleOfPositive({ grid, values }: LogOdds, count: number): Vec3[] {
  const cells: number[] = [];
  for (let cell = 0; cell < values.length; cell++) if (values[cell] > 0) cells.push(cell);
  return spreadSample(cells, count).map((cell) => cellToVoxel(grid, cell));
}
