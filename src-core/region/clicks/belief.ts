import { applyAffine, invertAffine } from '../../volume/affine';
import type { Vec3 } from '../../volume/vec3';
import type { Grid } from '../../volume/volume';
import { clamp } from '../statistics';
import { boundsOf, perAxis, sampleCells, voxelToCell, type Bounds, type CellGrid } from '../cell-grid';
import { distancesTo } from '../distance';
import { clickedCells, clickMarks, latestOf, type Prompt } from './cues';
import { cellAt, CONTEXT, cornersOfPositive, viewOver } from './field-of-view';
import { VIEW_CELLS, VIEW_SIDE } from './network/input';
import { CERTAIN, logOddsOn, spanInScan, type LogOdds } from './log-odds';

/** Cells above these log-odds still join two parts, since a thin branch is faint in a coarse view. */
export const JOINING = -1.5;
/** A further seed gets this share of the region's size as room around it, since it may stand for a large part. */
const SEED_ROOM = 0.15;

/** The network's output as log-odds. Cells beyond the scan repeat the nearest within it. */
export function logOddsFrom(grid: Grid, view: CellGrid, output: Float32Array): LogOdds {
  const { from, to } = spanInScan(grid, view);
  const [xs, ys, zs] = [0, 1, 2].map((axis) =>
    new Int32Array(VIEW_SIDE).map((_, cell) => Math.max(clamp(cell, from[axis], to[axis] - 1), 0)),
  );
  const values = new Float32Array(VIEW_CELLS);
  for (let z = 0, cell = 0; z < VIEW_SIDE; z++) {
    for (let y = 0; y < VIEW_SIDE; y++) {
      const row = VIEW_SIDE * (ys[y] + VIEW_SIDE * zs[z]);
      for (let x = 0; x < VIEW_SIDE; x++) values[cell++] = clamp(output[row + xs[x]], -CERTAIN, CERTAIN);
    }
  }
  return { grid: view, values };
}

/** 1 for the sources, and for the cells above a level that are joined to them through the faces of others. */
export function joinedTo({ size }: CellGrid, values: Float32Array, level: number, sources: readonly number[]) {
  const [row, layer] = [size[0], size[0] * size[1]];
  const joined = new Uint8Array(values.length);
  const waiting = [...sources];
  const queueRuns = (from: number, to: number) => {
    for (let cell = from, wasOpen = false; cell <= to; cell++) {
      const open = !joined[cell] && values[cell] > level;
      if (open && !wasOpen) waiting.push(cell);
      wasOpen = open;
    }
  };
  for (let cell = waiting.pop(); cell !== undefined; cell = waiting.pop()) {
    if (joined[cell]) continue;
    const start = cell - (cell % row);
    let [from, to] = [cell, cell];
    while (from > start && !joined[from - 1] && values[from - 1] > level) from--;
    while (to < start + row - 1 && !joined[to + 1] && values[to + 1] > level) to++;
    for (let at = from; at <= to; at++) joined[at] = 1;
    if (start % layer) queueRuns(from - row, to - row);
    if ((start + row) % layer) queueRuns(from + row, to + row);
    if (start >= layer) queueRuns(from - layer, to - layer);
    if (start + layer < values.length) queueRuns(from + layer, to + layer);
  }
  return joined;
}

export const oddsAt = ({ grid, values }: LogOdds, voxel: Vec3): number =>
  cellAt(grid, voxel) === undefined ? -Infinity : sampleCells(grid, values, ...voxel);

export const believes = (belief: LogOdds, voxel: Vec3): boolean => oddsAt(belief, voxel) > 0;

/** Without the pieces that hold no seed. */
export function seededPart({ grid, values }: LogOdds, { clicks }: Prompt): LogOdds {
  const joined = joinedTo(grid, values, JOINING, clickedCells(grid, clicks));
  const kept = values.slice();
  for (let cell = 0; cell < kept.length; cell++) if (!joined[cell] && kept[cell] > JOINING) kept[cell] = JOINING;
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

export const confine = (voxel: Vec3, { low, high }: Bounds) =>
  perAxis((axis) => clamp(voxel[axis], low[axis], high[axis]));

/** The view that shows a region, the clicks and some context. */
export function viewOfRegion(grid: Grid, prompt: Prompt, region: LogOdds): CellGrid {
  const { clicks } = prompt;
  const points = [...cornersOfPositive(region.grid, region.values), ...clicks.map(({ voxel }) => voxel)];
  const { low, high } = boundsOf(points);
  const latest = latestOf(prompt);
  if (latest.inside && clicks.length > 1) {
    for (const way of [-SEED_ROOM, SEED_ROOM])
      points.push(perAxis((axis) => latest.voxel[axis] + way * (high[axis] - low[axis])));
  }
  const room = roomFor(grid, prompt);
  return viewOver(grid, boundsOf(points.map((point) => confine(point, room))), CONTEXT);
}

/** The volume of the cells with positive log-odds that lie in the scan. */
export function volumeMm3Of(scan: Grid, { grid, values }: LogOdds): number {
  const { from, to } = spanInScan(scan, grid);
  let count = 0;
  for (let z = from[2]; z < to[2]; z++) {
    for (let y = from[1]; y < to[1]; y++) {
      for (let x = from[0], row = grid.size[0] * (y + grid.size[1] * z); x < to[0]; x++)
        if (values[row + x] > 0) count++;
    }
  }
  return count * grid.cellMm ** 3;
}

/** Twice the volume of the positive cells over their area: the thickness of a plate, or the radius of a tube. */
export function thicknessMmOf({ grid: { size, sidesMm }, values }: LogOdds): number {
  const [row, layer] = [size[0], size[0] * size[1]];
  let [count, acrossX, acrossY, acrossZ] = [0, 0, 0, 0];
  for (let z = 0, cell = 0; z < size[2]; z++) {
    for (let y = 0; y < size[1]; y++) {
      for (let x = 0; x < row; x++, cell++) {
        if (values[cell] <= 0) continue;
        count++;
        if (x && values[cell - 1] <= 0) acrossX++;
        if (y && values[cell - row] <= 0) acrossY++;
        if (z && values[cell - layer] <= 0) acrossZ++;
      }
    }
  }
  // Half of the cells' faces are counted, and on average they have 3/2 of the area of a smooth surface.
  return (1.5 * count) / (acrossX / sidesMm[0] + acrossY / sidesMm[1] + acrossZ / sidesMm[2] || 1e-9);
}

/** Millimetres from each positive cell to the nearest other, or with `beyond`, from each other cell to the nearest positive one. */
export function depthsIn({ grid, values }: LogOdds, beyond = false): Float32Array {
  const positive = new Uint8Array(values.length);
  for (let cell = 0; cell < values.length; cell++) positive[cell] = +(values[cell] > 0);
  return distancesTo(grid, positive, +beyond);
}

/** A voxel's depth among the positive cells, as a share of the greatest. */
export function centralityOf(region: LogOdds, voxel: Vec3): number {
  const depths = depthsIn(region);
  let deepest = 0;
  for (let cell = 0; cell < depths.length; cell++) if (depths[cell] > deepest) deepest = depths[cell];
  return depths[voxelToCell(region.grid, voxel)] / deepest;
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
    if (cellAt(grid, click.voxel) === undefined) continue;
    const lacking = CLEARLY - (click.inside ? 1 : -1) * sampleCells(grid, honoured, ...click.voxel);
    if (lacking <= 0) continue;
    const marks = clickMarks(grid, [click]);
    const gain = lacking / Math.abs(sampleCells(grid, marks, ...click.voxel) || Infinity);
    for (let cell = 0; cell < marks.length; cell++) honoured[cell] += gain * marks[cell];
  }
  return { grid, values: honoured };
}
