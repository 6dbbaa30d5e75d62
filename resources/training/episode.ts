import { cellCount, cellToVoxel, perAxis, type CellGrid } from '../../src-core/region/cell-grid';
import { roomFor, thicknessMmOf, viewOfRegion, volumeMm3Of } from '../../src-core/region/clicks/belief';
import { promptAfter } from '../../src-core/region/clicks/click-depth';
import type { Prompt } from '../../src-core/region/clicks/cues';
import type { Question } from '../../src-core/region/clicks/network/features';
import { tileAt, viewAround, viewOver, viewsDiffer, viewToResize } from '../../src-core/region/clicks/field-of-view';
import { VIEW_SIDE } from '../../src-core/region/clicks/network/input';
import { logOddsOn, spanInScan, type LogOdds } from '../../src-core/region/clicks/log-odds';
import type { Prediction } from '../../src-core/region/clicks/predict';
import { spacingOf } from '../../src-core/volume/affine';
import { containsVoxel, voxelToWorld, type Volume } from '../../src-core/volume/volume';
import type { Draws } from './draws';
import { cropMask, SimulatedUser, type Piece } from './simulated-user';

type Ask = (question: Question) => Prediction;

/** The user judges a result on about so many cells, which keeps up with the network. */
const JUDGED_CELLS = 20_000;
/** An answer that is off the true volume by this factor is the wrong reading. */
const WRONG_SIZE = 1.45;

/** Every few voxels of a piece. */
function thinOut(piece: Piece): Piece {
  const { grid, state } = piece;
  const stride = Math.min(Math.cbrt((cellCount(grid) * grid.sidesMm[2]) / JUDGED_CELLS), Math.cbrt(piece.count / 500));
  const step = perAxis((axis) => Math.max(Math.round(stride / grid.sidesMm[axis]), 1));
  const size = perAxis((axis) => Math.ceil(grid.size[axis] / step[axis]));
  const mask = new Uint8Array(size[0] * size[1] * size[2]);
  for (let z = 0, cell = 0; z < grid.size[2]; z += step[2]) {
    for (let y = 0; y < grid.size[1]; y += step[1]) {
      for (let x = 0; x < grid.size[0]; x += step[0]) mask[cell++] = state[x + grid.size[0] * (y + grid.size[1] * z)];
    }
  }
  const sidesMm = perAxis((axis) => step[axis] * grid.sidesMm[axis]);
  const cellMm = Math.cbrt(sidesMm[0] * sidesMm[1] * sidesMm[2]);
  const thinned = cropMask({ origin: grid.origin, step, size, sidesMm, cellMm }, mask);
  return thinned.count ? thinned : piece;
}

/** A box as people draw it: mostly a little loose, sometimes tight, and sometimes far too large. */
function drawBox(volume: Volume, { origin, size }: CellGrid, draws: Draws): Prompt['boxMm'] {
  const [usual, scatter] = draws.chance(0.6) ? [0.25, 0.025] : [draws.logUniform(0.05, 0.8), 0.12];
  const spare = (axis: number) => Math.max((usual + draws.normal(scatter)) * (size[axis] - 2), usual > 0.15 ? 2 : 0);
  const min = perAxis((axis) => origin[axis] + 0.5 - spare(axis));
  const max = perAxis((axis) => origin[axis] + size[axis] - 1.5 + spare(axis));
  return { min: voxelToWorld(volume, min), max: voxelToWorld(volume, max) };
}

/** The belief on the user's grid, with nothing beyond the scan. */
function shownOn(grid: CellGrid, volume: Volume, belief: LogOdds): Float32Array {
  const values = logOddsOn(grid, belief);
  const shown = new Float32Array(values.length);
  const { from, to } = spanInScan(volume, grid);
  for (let z = from[2]; z < to[2]; z++) {
    for (let y = from[1]; y < to[1]; y++) {
      for (let x = from[0], row = grid.size[0] * (y + grid.size[1] * z); x < to[0]; x++)
        shown[row + x] = values[row + x];
    }
  }
  return shown;
}

/** A random voxel of a belief, more likely one far from the middle of its view, where it may go on. */
function voxelOf(volume: Volume, { grid, values }: LogOdds, draws: Draws) {
  const outwards = (cell: number) => Math.max(...cellToVoxel({ ...grid, origin: [0, 0, 0], step: [1, 1, 1] }, cell).map((index) => Math.abs(index - VIEW_SIDE / 2))); // prettier-ignore
  const cells = Array.from({ length: 1500 }, () => draws.integer(0, values.length - 1)).filter(
    (cell) => values[cell] > 0 && containsVoxel(volume, cellToVoxel(grid, cell)),
  );
  return cells.length
    ? cellToVoxel(
        grid,
        draws.oneOf(cells, (cell) => outwards(cell) ** 4),
      )
    : undefined;
}

/** A few details along a region, each of which goes on from the last. */
function trace(volume: Volume, prompt: Prompt, region: LogOdds, draws: Draws, ask: Ask): void {
  const cellMm = Math.min(thicknessMmOf(region) / draws.logUniform(2.5, 6), region.grid.cellMm);
  const { step } = tileAt(volume, [0, 0, 0], cellMm);
  let last: LogOdds | undefined;
  for (let count = draws.integer(2, 4); count > 0; count--) {
    const voxel = !last && draws.chance(0.3) ? prompt.clicks.at(-1)?.voxel : voxelOf(volume, last ?? region, draws);
    if (!voxel) return;
    const view = tileAt(volume, perAxis((axis) => voxel[axis] - step[axis] * draws.uniform(5, VIEW_SIDE - 5)), cellMm); // prettier-ignore
    const values = logOddsOn(view, region);
    const traced = last && logOddsOn(view, last);
    for (let cell = 0; traced && cell < values.length; cell++) values[cell] = Math.max(values[cell], traced[cell]);
    last = ask({ view, prompt, before: { grid: view, values }, aim: 'detail' });
  }
}

/** Where a reading has the wrong size, the user asks for a smaller or a larger one. */
function resize(volume: Volume, truth: Piece, prompt: Prompt, before: LogOdds, ask: Ask): void {
  const ratio = (truth.count * truth.grid.cellMm ** 3) / volumeMm3Of(volume, before);
  if (ratio < WRONG_SIZE && ratio > 1 / WRONG_SIZE) return;
  const aim = ratio > 1 ? 'larger' : 'smaller';
  const view = viewToResize(volume, prompt.clicks[0].voxel, viewOfRegion(volume, prompt, before), aim);
  ask({ view: viewOfRegion(volume, prompt, ask({ view, prompt, before, aim })), prompt, before, aim });
}

/**
 * A user's conversation with the network about one structure, in which each answer shapes the next question. It often goes
 * on from a poor answer, or withholds the last, lest the network merely copy it.
 */
export function converse(volume: Volume, truth: Piece, draws: Draws, ask: Ask): void {
  const user = new SimulatedUser(thinOut(truth), draws.unit);
  const seed = user.firstClick(draws.chance(0.8) ? 0.5 : 0.1);
  const spacing = spacingOf(volume.affine);
  const extentsMm = perAxis((axis) => (truth.grid.size[axis] - 2) * spacing[axis]);
  const cue = draws.unit();
  const boxMm = cue < 0.35 ? drawBox(volume, truth.grid, draws) : undefined;
  const roughRadiusMm = cue > 0.9 ? (draws.oneOf(extentsMm) / 2) * Math.exp(draws.normal(0.25)) : undefined;
  let prompt: Prompt = { clicks: [seed], boxMm, roughRadiusMm };

  const askFirst = () => {
    const sideMm = roughRadiusMm
      ? roughRadiusMm * draws.logUniform(3, 6)
      : Math.max(...extentsMm) * (draws.chance(0.2) ? 99 : draws.logUniform(0.4, 6));
    const view = boxMm
      ? viewOver(volume, roomFor(volume, prompt), draws.uniform(1, 1.2))
      : viewAround(volume, seed.voxel, sideMm);
    return ask({ view, prompt });
  };
  const askAgain = (region: LogOdds) =>
    ask({ view: viewOfRegion(volume, prompt, region), prompt, before: draws.chance(0.85) ? region : undefined });

  let region = askFirst();
  if (!boxMm && !roughRadiusMm) {
    const other = askFirst();
    if (draws.chance(0.7) && other.quality > region.quality) region = other;
  }
  if (draws.chance(0.5)) region = boxMm ? askFirst() : askAgain(region);
  if (!boxMm && !roughRadiusMm && draws.chance(0.6)) resize(volume, truth, prompt, region, ask);
  const corrections = draws.integer(1, 5);
  const tracedAfter = draws.integer(0, corrections);
  for (let done = 0; ; done++) {
    const isThin = () => thicknessMmOf(region) < draws.uniform(2, 5) * region.grid.cellMm;
    if (done === tracedAfter && isThin()) trace(volume, prompt, region, draws, ask);
    if (done === corrections) return;
    const click = user.correction(
      shownOn(user.grid, volume, region),
      prompt.clicks,
      draws.oneOf([1, 1, 1, 1, 0.8, 0.5, 0.3]),
    );
    if (!click) return;
    prompt = promptAfter(prompt, region, click);
    region = askAgain(region);
    if (viewsDiffer(region.grid, viewOfRegion(volume, prompt, region)) && draws.chance(0.5)) region = askAgain(region);
  }
}
