import { applyAffine, invertAffine } from '../../volume/affine';
import type { Vec3 } from '../../volume/vec3';
import type { Grid } from '../../volume/volume';
import { clamp } from '../statistics';
import { boundsOf, perAxis, sampleCells, type Bounds, type CellGrid } from '../cell-grid';
import { cellInView, CERTAIN, clickMarks, logOddsOn, withinScan, type LogOdds, type Prompt } from './features';
import { CONTEXT, cornersOfPositive, VIEW_CELLS, VIEW_SIDE, viewOver } from './field-of-view';
import { floodLevels } from './geodesic';

/** Cells above these log-odds still join two parts, since a thin branch is faint in a coarse view. */
export const JOINING = -1.5;
/** A further seed gets this share of the region's size as room around it, since it may stand for a large part. */
const SEED_ROOM = 0.15;

/** The network's output as log-odds. Cells beyond the scan repeat the nearest within it. */
export function logOddsFrom(grid: Grid, view: CellGrid, output: Float32Array): LogOdds {
  const [xs, ys, zs] = view.origin.map((origin, axis) => {
    const cellAt = (index: number) => (index - origin) / view.step[axis];
    const [first, last] = [Math.ceil(cellAt(-0.5)), Math.floor(cellAt(grid.size[axis] - 0.5))];
    return new Int32Array(VIEW_SIDE).map((_, cell) => clamp(clamp(cell, first, last), 0, VIEW_SIDE - 1));
  });
  const values = new Float32Array(VIEW_CELLS);
  for (let z = 0, cell = 0; z < VIEW_SIDE; z++) {
    for (let y = 0; y < VIEW_SIDE; y++) {
      const row = VIEW_SIDE * (ys[y] + VIEW_SIDE * zs[z]);
      for (let x = 0; x < VIEW_SIDE; x++) values[cell++] = clamp(output[row + xs[x]], -CERTAIN, CERTAIN);
    }
  }
  return { grid: view, values };
}

/** Without the pieces that hold no seed. */
export function seededPart({ grid, values }: LogOdds, { clicks }: Prompt): LogOdds {
  const seeds = clicks.flatMap(({ voxel, inside }) => (inside ? (cellInView(grid, voxel) ?? []) : []));
  const heights = new Uint8Array(VIEW_CELLS);
  for (let cell = 0; cell < VIEW_CELLS; cell++) if (values[cell] <= JOINING) heights[cell] = 255;
  for (const cell of seeds) heights[cell] = 0;
  const levels = floodLevels(heights, seeds);
  const kept = values.slice();
  for (let cell = 0; cell < VIEW_CELLS; cell++) if (levels[cell] && !heights[cell]) kept[cell] = JOINING;
  return { grid, values: kept };
}

/** The voxels in which the region may lie: those of the scan, or those around the box. */
export function roomFor(grid: Grid, { boxMm }: Prompt): Bounds {
  const scan: Bounds = { low: [0, 0, 0], high: perAxis((axis) => grid.size[axis] - 1) };
  if (!boxMm) return scan;
  const toVoxels = invertAffine(grid.affine);
  const corners = Array.from({ length: 8 }, (_, corner) =>
    applyAffine(
      toVoxels,
      perAxis((axis) => ((corner >> axis) & 1 ? boxMm.max : boxMm.min)[axis]),
    ),
  );
  return boundsOf(corners.map((corner) => confine(corner, scan)));
}

const confine = (voxel: Vec3, { low, high }: Bounds) => perAxis((axis) => clamp(voxel[axis], low[axis], high[axis]));

/** The view that shows a region, the clicks and some context. */
export function viewOfRegion(grid: Grid, prompt: Prompt, region: LogOdds): CellGrid {
  const { clicks } = prompt;
  const points = [...cornersOfPositive(region.grid, region.values), ...clicks.map(({ voxel }) => voxel)];
  const { low, high } = boundsOf(points);
  const latest = clicks[clicks.length - 1];
  if (latest.inside && clicks.length > 1) {
    for (const way of [-SEED_ROOM, SEED_ROOM])
      points.push(perAxis((axis) => latest.voxel[axis] + way * (high[axis] - low[axis])));
  }
  const room = roomFor(grid, prompt);
  return viewOver(grid, boundsOf(points.map((point) => confine(point, room))), CONTEXT);
}

/** The volume of the cells with positive log-odds that lie in the scan. */
export function volumeMm3Of(scan: Grid, { grid, values }: LogOdds): number {
  const [xs, ys, zs] = withinScan(scan, grid);
  let count = 0;
  for (let z = 0, cell = 0; z < zs.length; z++) {
    for (let y = 0; y < ys.length; y++) {
      for (let x = 0; x < xs.length; x++, cell++) if (values[cell] > 0) count += xs[x] & ys[y] & zs[z];
    }
  }
  return count * grid.cellMm ** 3;
}

/** The volume that two beliefs share, counted on the first one's cells. */
export function sharedMm3Of(scan: Grid, { grid, values }: LogOdds, other: LogOdds): number {
  const both = logOddsOn(grid, other);
  for (let cell = 0; cell < both.length; cell++) if (values[cell] <= 0) both[cell] = 0;
  return volumeMm3Of(scan, { grid, values: both });
}

/** The Dice overlap of two beliefs. */
export function overlapOf(scan: Grid, a: LogOdds, b: LogOdds): number {
  return (2 * sharedMm3Of(scan, a, b)) / (volumeMm3Of(scan, a) + volumeMm3Of(scan, b) || 1);
}

/** Log-odds of this size put a click well on its side. */
const CLEARLY = 3;

/** Raises the log-odds around each seed, and lowers them around each exclusion, until they clearly agree with it. */
export function honouring({ grid, values }: LogOdds, { clicks }: Prompt): LogOdds {
  const honoured = values.slice();
  for (const click of clicks) {
    const lacking = CLEARLY - (click.inside ? 1 : -1) * sampleCells(grid, honoured, ...click.voxel);
    if (lacking <= 0) continue;
    const marks = clickMarks(grid, [click]);
    const gain = lacking / Math.abs(sampleCells(grid, marks, ...click.voxel) || Infinity);
    for (let cell = 0; cell < marks.length; cell++) honoured[cell] += gain * marks[cell];
  }
  return { grid, values: honoured };
}
