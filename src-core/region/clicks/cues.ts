// What the user has said, as numbers on cells.
import { applyAffine } from '../../volume/affine';
import type { Grid } from '../../volume/volume';
import { cellCount, perAxis, type CellGrid } from '../cell-grid';
import type { VoxelClick } from '../hints';
import { clamp } from '../statistics';
import type { RegionHints } from '../types';
import { cellAt } from './field-of-view';
import { VIEW_CELLS, VIEW_SIDE } from './network/input';
import { spanInScan } from './log-odds';

export interface PromptClick extends VoxelClick {
  /** How far beyond the outline a correction lay when it was made. */
  readonly depthMm?: number;
}

/** What the user has said so far. The first click is a seed. */
export interface Prompt extends Pick<RegionHints, 'boxMm' | 'roughRadiusMm'> {
  readonly clicks: readonly PromptClick[];
}

export const latestOf = ({ clicks }: Prompt): PromptClick => clicks[clicks.length - 1];

const CLICK_REACH_CELLS = 7;

/** The cells of a grid that hold a seed, or else an exclusion. */
export const clickedCells = (grid: CellGrid, clicks: readonly VoxelClick[], side = true): number[] =>
  clicks.flatMap(({ voxel, inside }) => (inside === side ? (cellAt(grid, voxel) ?? []) : []));

/** -1 beyond the scan, 1 in the box, -1/2 within the rough radius of the first seed, and 0 elsewhere. */
export function extentCues(volume: Grid, view: CellGrid, { clicks, boxMm, roughRadiusMm }: Prompt): Float32Array {
  const { origin, step, sidesMm } = view;
  const cues = new Float32Array(VIEW_CELLS);
  const scan = spanInScan(volume, view);
  const inScan = (index: number, axis: number) => index >= scan.from[axis] && index < scan.to[axis];
  const seed = perAxis((axis) => (clicks[0].voxel[axis] - origin[axis]) / step[axis]);
  for (let z = 0; z < VIEW_SIDE; z++) {
    for (let y = 0; y < VIEW_SIDE; y++) {
      const first = VIEW_SIDE * (y + VIEW_SIDE * z);
      const fill = (value: number, from: number, to: number) =>
        cues.fill(value, first + clamp(Math.ceil(from), 0, VIEW_SIDE), first + clamp(Math.ceil(to), 0, VIEW_SIDE));
      if (boxMm) {
        const startMm = applyAffine(volume.affine, [origin[0], origin[1] + y * step[1], origin[2] + z * step[2]]);
        let [from, to] = [0, VIEW_SIDE];
        for (let axis = 0; axis < 3; axis++) {
          const perCell = volume.affine[4 * axis] * step[0] || 1e-30;
          const [a, b] = [(boxMm.min[axis] - startMm[axis]) / perCell, (boxMm.max[axis] - startMm[axis]) / perCell];
          [from, to] = [Math.max(from, Math.min(a, b)), Math.min(to, Math.max(a, b))];
        }
        fill(1, from, to);
      } else if (roughRadiusMm) {
        const square = roughRadiusMm ** 2 - ((y - seed[1]) * sidesMm[1]) ** 2 - ((z - seed[2]) * sidesMm[2]) ** 2;
        if (square > 0) fill(-0.5, seed[0] - Math.sqrt(square) / sidesMm[0], seed[0] + Math.sqrt(square) / sidesMm[0]);
      }
      fill(-1, 0, inScan(y, 1) && inScan(z, 2) ? scan.from[0] : VIEW_SIDE);
      fill(-1, scan.to[0], VIEW_SIDE);
    }
  }
  return cues;
}

/** A peak at each seed, and a pit at each exclusion. */
export function clickMarks(grid: CellGrid, clicks: readonly VoxelClick[]): Float32Array {
  const { origin, step, size } = grid;
  const marks = new Float32Array(cellCount(grid));
  for (const { voxel, inside } of clicks) {
    const centre = perAxis((axis) => (voxel[axis] - origin[axis]) / step[axis]);
    const from = perAxis((axis) => Math.max(Math.ceil(centre[axis] - CLICK_REACH_CELLS), 0));
    const to = perAxis((axis) => Math.min(centre[axis] + CLICK_REACH_CELLS, size[axis] - 1));
    for (let z = from[2]; z <= to[2]; z++) {
      for (let y = from[1]; y <= to[1]; y++) {
        for (let x = from[0]; x <= to[0]; x++) {
          const cells = Math.sqrt((x - centre[0]) ** 2 + (y - centre[1]) ** 2 + (z - centre[2]) ** 2);
          const mark = 4 * Math.max(1 - cells / CLICK_REACH_CELLS, 0) ** 2;
          marks[x + size[0] * (y + size[1] * z)] += inside ? mark : -mark;
        }
      }
    }
  }
  return marks;
}
