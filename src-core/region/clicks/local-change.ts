import { sampleCells, smoothCells } from '../cell-grid';
import { ramp } from '../statistics';
import { centralityOf, depthsIn, JOINING, joinedTo } from './belief';
import { errorBalls, squaresFrom } from './click-depth';
import { clickedCells, clickMarks, latestOf, type Prompt } from './cues';
import type { LogOdds } from './log-odds';
import type { Correction } from './piece';

/** A change counts as the click's where it comes within about two cells of it, where the click's mark is this high. */
const NEAR_CLICK = 2;
/** Changed cells, blurred by one cell, times this are the change's share: it fades out within two cells of them. */
const SHARE_GAIN = 8;

/** From the first of these multiples of an exclusion's depth away to the second, the log-odds that it must overcome rise to this. */
const [NEAR_DEPTHS, FAR_DEPTHS, RELUCTANCE] = [1.5, 5, 2];
/** A click may change the first share of an intricate piece wherever it lies. To change the second, it must be central in that. */
const [SLIGHT_CHANGE, GREAT_CHANGE] = [0.15, 0.35];
const [CENTRAL_SEED, CENTRAL_EXCLUSION] = [0.5, 0.8];

/** An exclusion that lies just inside a region is about a small excess, so far from it the network must be surer. */
export function reluctant(before: LogOdds, { grid, values }: LogOdds, prompt: Prompt): LogOdds {
  const click = latestOf(prompt);
  const { size, cellMm } = grid;
  const depthMm = Math.max(sampleCells(grid, depthsIn(before), ...click.voxel), cellMm / 2);
  const [xs, ys, zs] = squaresFrom(grid, click);
  const raised = values.slice();
  for (let z = 0, cell = 0; z < size[2]; z++) {
    for (let y = 0; y < size[1]; y++) {
      for (let x = 0; x < size[0]; x++, cell++) {
        if (before.values[cell] > 0)
          raised[cell] += RELUCTANCE * ramp(Math.sqrt(xs[x] + ys[y] + zs[z]) / depthMm, NEAR_DEPTHS, FAR_DEPTHS);
      }
    }
  }
  return { grid, values: raised };
}

/** Of all the differences between two beliefs on one grid, only what goes the latest click's way and hangs together with it. */
export function localChange(before: Float32Array, after: LogOdds, prompt: Prompt): Correction {
  const { grid } = after;
  const click = latestOf(prompt);
  const way = click.inside ? 1 : -1;
  const turned = clickMarks(grid, [click]);
  const near: number[] = [];
  for (let cell = 0; cell < turned.length; cell++) {
    if (way * turned[cell] > NEAR_CLICK) near.push(cell);
    else turned[cell] = +(way * after.values[cell] > 0 && way * before[cell] <= 0);
  }
  for (const cell of near) turned[cell] = 1;
  const shares = smoothCells(grid, new Float32Array(joinedTo(grid, turned, 0, near)), grid.cellMm);
  const values = new Float32Array(shares.length);
  for (let cell = 0; cell < values.length; cell++) {
    shares[cell] = Math.min(SHARE_GAIN * shares[cell], 1);
    values[cell] = before[cell] + shares[cell] * way * Math.max(way * (after.values[cell] - before[cell]), 0);
  }
  // What the change has cut off from the seeds goes too. A thin branch may look cut off in a coarse view, change or no change.
  const seeds = clickedCells(grid, prompt.clicks);
  const [wasJoined, isJoined] = [before, values].map((each) => joinedTo(grid, each, JOINING, seeds));
  for (let cell = 0; cell < values.length; cell++)
    if (wasJoined[cell] && !isJoined[cell] && values[cell] > JOINING) [values[cell], shares[cell]] = [JOINING, 1];
  return { belief: { grid, values }, shares };
}

/** Whether a click has changed much of a piece, though it lies only at the fringe of the change. */
function overreaches(before: Float32Array, { belief: { grid, values } }: Correction, prompt: Prompt): boolean {
  const turned = new Float32Array(values.length);
  let [either, count] = [0, 0];
  for (let cell = 0; cell < turned.length; cell++) {
    either += +(before[cell] > 0 || values[cell] > 0);
    count += turned[cell] = +(before[cell] > 0 !== values[cell] > 0);
  }
  if (count < SLIGHT_CHANGE * either) return false;
  const { voxel, inside } = latestOf(prompt);
  return (
    centralityOf({ grid, values: turned }, voxel) <
    (inside ? CENTRAL_SEED : CENTRAL_EXCLUSION) * ramp(count / either, 0, GREAT_CHANGE)
  );
}

/** The same for an intricate piece, which paring easily severs and tracing floods. A click that overreaches changes only its own ball. */
export function cautiousChange(before: Float32Array, after: LogOdds, prompt: Prompt): Correction {
  const change = localChange(before, after, prompt);
  if (!overreaches(before, change, prompt)) return change;
  const shares = errorBalls(after.grid, { clicks: [latestOf(prompt)] }).map((ball) => ramp(Math.abs(ball), 0.5, 1));
  const values = before.map((odds, cell) => odds + shares[cell] * (after.values[cell] - odds));
  return localChange(before, { grid: after.grid, values }, prompt);
}
