import { sampleCells, smoothCells } from '../cell-grid';
import type { VoxelClick } from '../hints';
import { ramp } from '../statistics';
import { depthsIn, joinedTo, seededPart } from './belief';
import { clickMarks, type Prompt } from './cues';
import type { LogOdds } from './log-odds';
import type { Correction } from './piece';

/** A change counts as the click's where it comes within about two cells of it, where the click's mark is this high. */
const NEAR_CLICK = 2;
/** Changed cells, blurred by one cell, times this are the change's share: it fades out within two cells of them. */
const SHARE_GAIN = 8;

/** From the first of these multiples of an exclusion's depth away to the second, the log-odds that it must overcome rise to this. */
const [NEAR_DEPTHS, FAR_DEPTHS, RELUCTANCE] = [2, 6, 2];

/** An exclusion that lies just inside a region is about a small excess, so far from it the network must be surer. */
export function reluctant(before: LogOdds, { grid, values }: LogOdds, { voxel }: VoxelClick): LogOdds {
  const { origin, step, size, sidesMm, cellMm } = grid;
  const depthMm = Math.max(sampleCells(grid, depthsIn(before), ...voxel), cellMm / 2);
  const [xs, ys, zs] = size.map((count, axis) =>
    new Float32Array(count).map((_, at) => ((at - (voxel[axis] - origin[axis]) / step[axis]) * sidesMm[axis]) ** 2),
  );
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

/** Of all the differences between two beliefs on one grid, only what goes the click's way and hangs together with it. */
export function localChange(before: Float32Array, after: LogOdds, prompt: Prompt, click: VoxelClick): Correction {
  const { grid } = after;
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
  // What the change has cut off from the seeds goes too.
  const kept = seededPart({ grid, values }, prompt);
  for (let cell = 0; cell < values.length; cell++) if (kept.values[cell] !== values[cell]) shares[cell] = 1;
  return { belief: kept, shares };
}
