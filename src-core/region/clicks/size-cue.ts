import { spacingOf } from '../../volume/affine';
import type { Grid } from '../../volume/volume';
import { boundsOf, cellToVoxel, perAxis, type Bounds } from '../cell-grid';
import type { Search } from '../subvolume';
import { roomFor } from './belief';
import type { Prompt } from './cues';
import { CONTEXT, cornersOfPositive, viewOver } from './field-of-view';
import type { LogOdds } from './log-odds';
import { zoomOn } from './network-readings';
import { VIEW_CELLS } from './network/input';
import { ask, type Prediction } from './predict';

/** A reading suits a cue of size between the first and last of these shares of it, and fills it from the second. */
const [LEAST_SHARE, FULL_SHARE, MOST_SHARE] = [0.65, 0.9, 2];
/** The log-odds in the middle of a guess. */
const GUESSING = 4;

/** The voxels that a box or a rough radius says the region spans. */
function cuedBounds(scan: Grid, prompt: Prompt): Bounds | undefined {
  const { clicks, boxMm, roughRadiusMm = 0 } = prompt;
  if (!boxMm && !roughRadiusMm) return undefined;
  const [{ low, high }, spacing] = [roomFor(scan, prompt), spacingOf(scan.affine)];
  const corner = (way: number) =>
    perAxis((axis) =>
      boxMm
        ? (low[axis] + high[axis] + (way * (high[axis] - low[axis])) / CONTEXT) / 2
        : clicks[0].voxel[axis] + (way * roughRadiusMm) / spacing[axis],
    );
  return { low: corner(-1), high: corner(1) };
}

/** A reading's size over that of any cue: the least and greatest along the axes of a box, or the greatest for a radius. */
function sharesOfCue(scan: Grid, prompt: Prompt, boundsOfReading: () => Bounds): [number, number] | undefined {
  const cued = cuedBounds(scan, prompt);
  if (!cued) return undefined;
  const own = boundsOfReading();
  const shares = perAxis((axis) => (own.high[axis] - own.low[axis] + 1) / (cued.high[axis] - cued.low[axis] + 1));
  return [prompt.boxMm ? Math.min(...shares) : Math.max(...shares), Math.max(...shares)];
}

export function suitsCue(scan: Grid, prompt: Prompt, boundsOfReading: () => Bounds): boolean {
  const [least, most] = sharesOfCue(scan, prompt, boundsOfReading) ?? [1, 1];
  return least > LEAST_SHARE && most < MOST_SHARE;
}

export function fillsCue(scan: Grid, prompt: Prompt, { grid, values }: LogOdds): boolean {
  const [least] = sharesOfCue(scan, prompt, () => boundsOf(cornersOfPositive(grid, values))) ?? [0];
  return least > FULL_SHARE;
}

/** Where a reading belies the cue, the network starts from an ellipsoid of the cue's size, and may find one that suits it. */
export function ofCuedSize(search: Search, prompt: Prompt, reading: LogOdds): Prediction | undefined {
  const { volume } = search;
  const suits = ({ grid, values }: LogOdds) =>
    suitsCue(volume, prompt, () => boundsOf(cornersOfPositive(grid, values)));
  const cued = cuedBounds(volume, prompt);
  if (!cued || suits(reading)) return undefined;
  const { low, high } = cued;
  const view = viewOver(volume, cued, CONTEXT);
  const values = new Float32Array(VIEW_CELLS).map((_, cell) => {
    const voxel = cellToVoxel(view, cell);
    const offsets = perAxis((axis) => (2 * voxel[axis] - low[axis] - high[axis]) / (high[axis] - low[axis] + 1));
    return GUESSING * Math.max(1 - Math.hypot(...offsets) ** 4, -1);
  });
  const found = zoomOn(search, prompt, ask(search, { view, prompt, before: { grid: view, values }, aim: 'larger' }));
  return suits(found) ? found : undefined;
}
