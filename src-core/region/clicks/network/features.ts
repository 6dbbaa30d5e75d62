import { withKernels } from '../../../kernels/scratch';
import { spacingOf } from '../../../volume/affine';
import type { Volume } from '../../../volume/volume';
import { perAxis, type CellGrid } from '../../cell-grid';
import { cellMeans } from '../../resample';
import { clamp, median } from '../../statistics';
import { roomFor } from '../belief';
import { errorBalls, errorLayer } from '../click-depth';
import { clickedCells, clickMarks, extentCues, latestOf, type Prompt } from '../cues';
import { cellAt, CONTEXT } from '../field-of-view';
import { logOddsOn, type LogOdds } from '../log-odds';
import { VIEW_CELLS, VIEW_SIDE } from './input';
import { NETWORK_KERNELS } from './kernels';

/** What the network is asked: where the region lies in a view, given what was believed before. */
export interface Question {
  readonly view: CellGrid;
  readonly prompt: Prompt;
  readonly before?: LogOdds;
  /** Something smaller or larger than before, or the same thing in detail, in a view that shows only a part of it. */
  readonly aim?: 'smaller' | 'larger' | 'detail';
}

/** Statistics are taken from every so many cells, which is prime to the view's side. */
const SAMPLING = 53;

/** The middle intensity around the seeds as the view's cells show them, or in a detail that of the region so far. */
function regionIntensity(volume: Volume, { view, prompt }: Question, values: Float32Array, held: readonly number[]) {
  const stride = Math.ceil(held.length / 500);
  if (held.length) return median(held.filter((_, at) => at % stride === 0).map((cell) => values[cell]));
  const spacing = spacingOf(volume.affine);
  const step = perAxis((axis) => Math.max(1.5 * view.step[axis], (2 * Math.min(...spacing)) / spacing[axis]));
  const seeds = prompt.clicks.filter(({ inside }) => inside);
  return median(seeds.map(({ voxel }) => cellMeans(volume, { origin: voxel, step, size: [1, 1, 1] })[0]));
}

/** The spread of the intensities around the region's, among its likes and in all, and the step to the usual one. */
function scalesOf(values: Float32Array, extent: Float32Array, centre: number) {
  const sample: number[] = [];
  for (let cell = 0; cell < VIEW_CELLS; cell += SAMPLING) if (extent[cell] > -1) sample.push(values[cell] - centre);
  const departures = new Float32Array(sample).sort();
  const usual = departures[departures.length >> 1] ?? 0;
  const sizes = departures.map(Math.abs).sort();
  // The floor keeps the rounding in a blank view from being taken for contrast.
  const wide = Math.max(sizes[Math.floor(0.98 * sizes.length)] ?? 0, 1e-4 * Math.abs(centre)) || 1;
  const narrow = clamp(4 * (sizes[Math.floor(0.1 * sizes.length)] ?? 0), wide / 40, wide / 2);
  return { narrow, wide, toBackground: (usual > 0 ? 1 : -1) * Math.max(Math.abs(usual), narrow) };
}

/**
 * Along each axis in turn, how far each cell lies from the middle of a box, whose faces are at 1. A rough radius stands
 * for a loose box. Where the scan cuts a box off, the region may reach that face.
 */
function offsetsInCue(volume: Volume, { origin, step }: CellGrid, prompt: Prompt): Float32Array {
  const { clicks, boxMm, roughRadiusMm = 0 } = prompt;
  const [{ low, high }, spacing] = [roomFor(volume, prompt), spacingOf(volume.affine)];
  return new Float32Array(3 * VIEW_SIDE).map((_, at) => {
    const axis = Math.floor(at / VIEW_SIDE);
    const index = origin[axis] + step[axis] * (at % VIEW_SIDE);
    if (!boxMm && !roughRadiusMm) return 1;
    if (!boxMm) return (Math.abs(index - clicks[0].voxel[axis]) * spacing[axis]) / (CONTEXT * roughRadiusMm);
    const offset = (2 * index - low[axis] - high[axis]) / (high[axis] - low[axis] || 1);
    const isCut = offset < 0 ? low[axis] <= 0 : high[axis] >= volume.size[axis] - 1;
    return Math.abs(offset) / (isCut ? CONTEXT : 1);
  });
}

/** The network's input, with the channels of each cell side by side. */
export function featuresOf(volume: Volume, question: Question): Int8Array {
  const { view, prompt, before, aim } = question;
  const extent = extentCues(volume, view, prompt);
  const marks = clickMarks(view, prompt.clicks);
  const values = cellMeans(volume, view);
  const earlier = before ? logOddsOn(view, before) : new Float32Array(VIEW_CELLS);
  const held: number[] = [];
  for (let cell = 0; aim === 'detail' && cell < VIEW_CELLS; cell++)
    if (earlier[cell] > 0 && extent[cell] > -1) held.push(cell);
  const centre = regionIntensity(volume, question, values, held);
  const { narrow, wide, toBackground } = scalesOf(values, extent, centre);
  const clicked = [true, false].map((side) => Int32Array.from(clickedCells(view, prompt.clicks, side)));
  const aims = [+!!before, aim === 'smaller' ? -1 : +(aim === 'larger'), +(aim === 'detail')];
  const layer = before ? errorLayer({ grid: view, values: earlier }, prompt) : earlier;
  const cues = [errorBalls(view, prompt), layer, offsetsInCue(volume, view, prompt)];
  const { voxel, inside, depthMm } = latestOf(prompt);
  const latest = [(depthMm ? cellAt(view, voxel) : undefined) ?? -1, inside ? 1 : -1];
  return withKernels(NETWORK_KERNELS, (kernels, scratch) => {
    const blocks = [values, extent, marks, earlier, ...cues, ...clicked].map((each) => scratch.place(each));
    const address = kernels.features(...blocks, centre, narrow, wide, toBackground, ...aims, ...latest);
    return scratch.take(Int8Array, address);
  });
}
