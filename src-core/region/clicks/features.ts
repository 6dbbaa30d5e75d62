import { applyAffine, spacingOf } from '../../volume/affine';
import type { Vec3 } from '../../volume/vec3';
import type { Grid, Volume } from '../../volume/volume';
import { cellMeans } from '../resample';
import { clamp, median } from '../statistics';
import { perAxis, resampleCells, type CellGrid } from '../cell-grid';
import type { VoxelClick } from '../hints';
import type { RegionHints } from '../types';
import { VIEW_CELLS, VIEW_SIDE } from './field-of-view';
import { floodLevels, geodesicDistances } from './geodesic';

// The network was trained on exactly these channels. A change to any number here needs `npm run train` again.

/** What the user has said so far. The first click is a seed. */
export interface Prompt extends Pick<RegionHints, 'boxMm' | 'roughRadiusMm'> {
  readonly clicks: readonly VoxelClick[];
}

/** For each cell of a grid, the log-odds that it belongs to the region. Beyond the grid nothing does. */
export interface LogOdds {
  readonly grid: CellGrid;
  readonly values: Float32Array;
}

/** Log-odds of this size stand for certainty. */
export const CERTAIN = 8;

export const CHANNELS = { contrast: 0, intensity: 1, gradient: 2, clicks: 3, connected: 4, geodesic: 5, before: 6, extent: 7 }; // prettier-ignore
export const CHANNEL_COUNT = 8;

const CLICK_REACH_CELLS = 7;

/** For each cell of a view, the block of 2 x 2 x 2 cells that holds it. */
export const BLOCK_OF = new Uint16Array(VIEW_CELLS).map((_, cell) => {
  const half = (stride: number) => (Math.floor(cell / stride) % VIEW_SIDE) >> 1;
  return half(1) + (VIEW_SIDE / 2) * (half(VIEW_SIDE) + (VIEW_SIDE / 2) * half(VIEW_SIDE * VIEW_SIDE));
});

/** The log-odds on another grid. */
export function logOddsOn(grid: CellGrid, { grid: from, values }: LogOdds): Float32Array {
  const resampled = resampleCells(from, values, grid);
  const [xs, ys, zs] = withinAlongAxes(grid, (index, axis) => {
    const cell = (index - from.origin[axis]) / from.step[axis];
    return cell >= -0.5 && cell <= from.size[axis] - 0.5;
  });
  for (let z = 0, cell = 0; z < zs.length; z++) {
    for (let y = 0; y < ys.length; y++) {
      for (let x = 0; x < xs.length; x++, cell++) if (!(xs[x] & ys[y] & zs[z])) resampled[cell] = -CERTAIN;
    }
  }
  return resampled;
}

function withinAlongAxes({ origin, step, size }: CellGrid, within: (index: number, axis: number) => boolean) {
  return size.map((count, axis) => new Uint8Array(count).map((_, at) => +within(origin[axis] + at * step[axis], axis)));
}

/** Along each axis, 1 for the cells that lie in the scan. */
export const withinScan = (scan: Grid, grid: CellGrid): Uint8Array[] =>
  withinAlongAxes(grid, (index, axis) => index >= -0.5 && index <= scan.size[axis] - 0.5);

/** -1 beyond the scan, 1 in the box, -1/2 within the rough radius of the first seed, and 0 elsewhere. */
export function extentCues(volume: Volume, view: CellGrid, { clicks, boxMm, roughRadiusMm }: Prompt): Float32Array {
  const { origin, step, sidesMm } = view;
  const cues = new Float32Array(VIEW_CELLS);
  const [xs, ys, zs] = withinScan(volume, view);
  const [inFrom, inTo] = [xs.indexOf(1), xs.lastIndexOf(1) + 1];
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
      fill(-1, 0, ys[y] && zs[z] ? inFrom : VIEW_SIDE);
      fill(-1, inTo, VIEW_SIDE);
    }
  }
  return cues;
}

/** The middle one of the intensities around the seeds, as the view's cells show them. */
function seedIntensity(volume: Volume, view: CellGrid, seeds: readonly VoxelClick[]): number {
  const spacing = spacingOf(volume.affine);
  const step = perAxis((axis) => Math.max(1.5 * view.step[axis], (2 * Math.min(...spacing)) / spacing[axis]));
  return median(seeds.map(({ voxel }) => cellMeans(volume, { origin: voxel, step, size: [1, 1, 1] })[0]));
}

/** The cell that holds a voxel, if the view does. */
export function cellInView({ origin, step }: CellGrid, voxel: Vec3): number | undefined {
  const [x, y, z] = perAxis((axis) => Math.round((voxel[axis] - origin[axis]) / step[axis]));
  return Math.min(x, y, z) < 0 || Math.max(x, y, z) >= VIEW_SIDE ? undefined : x + VIEW_SIDE * (y + VIEW_SIDE * z);
}

/** A peak at each seed, and a pit at each exclusion. */
export function clickMarks({ origin, step }: CellGrid, clicks: readonly VoxelClick[]): Float32Array {
  const marks = new Float32Array(VIEW_CELLS);
  for (const { voxel, inside } of clicks) {
    const centre = perAxis((axis) => (voxel[axis] - origin[axis]) / step[axis]);
    const from = perAxis((axis) => Math.max(Math.ceil(centre[axis] - CLICK_REACH_CELLS), 0));
    const to = perAxis((axis) => Math.min(centre[axis] + CLICK_REACH_CELLS, VIEW_SIDE - 1));
    for (let z = from[2]; z <= to[2]; z++) {
      for (let y = from[1]; y <= to[1]; y++) {
        for (let x = from[0]; x <= to[0]; x++) {
          const cells = Math.sqrt((x - centre[0]) ** 2 + (y - centre[1]) ** 2 + (z - centre[2]) ** 2);
          const mark = 4 * Math.max(1 - cells / CLICK_REACH_CELLS, 0) ** 2;
          marks[x + VIEW_SIDE * (y + VIEW_SIDE * z)] += inside ? mark : -mark;
        }
      }
    }
  }
  return marks;
}

/** Nearness to the seeds less nearness to the exclusions, along paths that shun edges, in blocks of 2 x 2 x 2 cells. */
function geodesicBalance(
  contrast: Float32Array,
  seeds: readonly number[],
  exclusions: readonly number[],
): Float32Array {
  const means = new Float32Array(VIEW_CELLS / 8);
  for (let cell = 0; cell < contrast.length; cell++) means[BLOCK_OF[cell]] += contrast[cell] / 8;
  const [fromSeeds, fromExclusions] = [seeds, exclusions].map((cells) =>
    geodesicDistances(
      VIEW_SIDE / 2,
      means,
      cells.map((cell) => BLOCK_OF[cell]),
      0.05,
      0.05,
    ),
  );
  return means.map((_, block) => 2 / (1 + fromSeeds[block] ** 2) - 2 / (1 + fromExclusions[block] ** 2));
}

/** The network's input for one view, a channel after another. No channel depends on the unit of intensity or of length. */
export function writeFeatures(
  input: Float32Array,
  volume: Volume,
  view: CellGrid,
  prompt: Prompt,
  before?: LogOdds,
): void {
  const { clicks } = prompt;
  const extent = extentCues(volume, view, prompt);
  const values = cellMeans(volume, view);
  const centre = seedIntensity(
    volume,
    view,
    clicks.filter(({ inside }) => inside),
  );
  const sample: number[] = [];
  for (let cell = 0; cell < VIEW_CELLS; cell += 53) if (extent[cell] > -1) sample.push(Math.abs(values[cell] - centre));
  const departures = Float32Array.from(sample).sort();
  // The floor keeps the rounding in a blank view from being taken for contrast.
  const wide = Math.max(departures[Math.floor(0.98 * departures.length)] ?? 0, 1e-4 * Math.abs(centre)) || 1;
  const narrow = clamp(4 * (departures[Math.floor(0.1 * departures.length)] ?? 0), wide / 40, wide / 2);

  const channel = (name: keyof typeof CHANNELS) =>
    input.subarray(CHANNELS[name] * VIEW_CELLS, (CHANNELS[name] + 1) * VIEW_CELLS);
  const [contrast, intensity, gradient] = [channel('contrast'), channel('intensity'), channel('gradient')];
  const heights = new Uint8Array(VIEW_CELLS);
  for (let cell = 0; cell < values.length; cell++) {
    const share = (values[cell] - centre) / narrow;
    const linear = (2 * (values[cell] - centre)) / wide;
    contrast[cell] = share / (1 + Math.abs(share) / 3);
    intensity[cell] = linear > 3 ? 3 : linear < -3 ? -3 : linear;
    heights[cell] = extent[cell] > -1 ? 84 * Math.abs(contrast[cell]) : 255;
  }
  const [row, layer, last] = [VIEW_SIDE, VIEW_SIDE * VIEW_SIDE, VIEW_SIDE - 1];
  for (let z = 0, cell = 0; z <= last; z++) {
    for (let y = 0; y <= last; y++) {
      for (let x = 0; x <= last; x++, cell++) {
        const alongX = contrast[x < last ? cell + 1 : cell] - contrast[x ? cell - 1 : cell];
        const alongY = contrast[y < last ? cell + row : cell] - contrast[y ? cell - row : cell];
        const alongZ = contrast[z < last ? cell + layer : cell] - contrast[z ? cell - layer : cell];
        gradient[cell] = Math.sqrt(alongX * alongX + alongY * alongY + alongZ * alongZ);
      }
    }
  }
  const [seeds, exclusions] = [true, false].map((side) =>
    clicks.filter(({ inside }) => inside === side).flatMap(({ voxel }) => cellInView(view, voxel) ?? []),
  );
  const levels = floodLevels(heights, seeds);
  const balance = geodesicBalance(contrast, seeds, exclusions);
  const earlier = before ? logOddsOn(view, before) : new Float32Array(VIEW_CELLS);
  const [connected, geodesic, belief] = [channel('connected'), channel('geodesic'), channel('before')];
  for (let cell = 0; cell < values.length; cell++) {
    const nearness = 1 - levels[cell] / 255;
    connected[cell] = 2 * nearness * nearness;
    geodesic[cell] = balance[BLOCK_OF[cell]];
    belief[cell] = (1.5 * earlier[cell]) / (1.5 + Math.abs(earlier[cell]));
    if (extent[cell] === -1) contrast[cell] = intensity[cell] = gradient[cell] = 0;
  }
  channel('clicks').set(clickMarks(view, clicks));
  channel('extent').set(extent);
}
