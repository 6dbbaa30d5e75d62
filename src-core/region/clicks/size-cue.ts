import { spacingOf } from '../../volume/affine';
import type { Grid } from '../../volume/volume';
import { boundsOf, perAxis, type Bounds } from '../cell-grid';
import { roomFor } from './belief';
import type { Prompt } from './cues';
import { CONTEXT, cornersOfPositive } from './field-of-view';
import type { LogOdds } from './log-odds';

/** A reading suits a cue of size between the first and last of these shares of it, and fills it from the second. */
const [LEAST_SHARE, FULL_SHARE, MOST_SHARE] = [0.65, 0.9, 2];

/** The voxels that a box or a rough radius says the region spans. */
export function cuedBounds(scan: Grid, prompt: Prompt): Bounds | undefined {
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

export function fillsCue(scan: Grid, prompt: Prompt, boundsOfReading: () => Bounds, share = FULL_SHARE): boolean {
  const [least, most] = sharesOfCue(scan, prompt, boundsOfReading) ?? [0, 0];
  return least > share && most < MOST_SHARE;
}

export const boundsOfBelief = ({ grid, values }: LogOdds): Bounds => boundsOf(cornersOfPositive(grid, values));
