import { spacingOf, voxelSizeOf } from '../../volume/affine';
import type { Volume } from '../../volume/volume';
import { cellToVoxel, perAxis, type CellGrid } from '../cell-grid';
import type { Search } from '../subvolume';
import { roomFor, viewOfRegion, volumeMm3Of } from './belief';
import type { Prompt } from './cues';
import { CONTEXT, viewAround, viewOver, viewsDiffer, viewToResize } from './field-of-view';
import type { LogOdds } from './log-odds';
import { VIEW_CELLS } from './network/input';
import { ask, type Prediction } from './predict';
import { boundsOfBelief, cuedBounds, fillsCue, suitsCue } from './size-cue';
import { isThin } from './tracing';
import { standsOutFrom } from './typicality';

/** Without a cue of size, so many views are tried, evenly spaced in scale from this many voxels up to the whole scan. */
const SCALES = 4;
const SMALLEST_VIEW_VOXELS = 28;
/** A view for a rough radius is so many radii across. */
const RADII_IN_VIEW = 4.2;
/** A close view cannot see that it shows only a part, so answers are ranked by quality times this power of their volume. */
const SIZE_POWER = 0.1;
/** An answer from which its own seed stands out keeps this share of its merit. */
const UNLIKE_SEED = 0.2;
const MOST_REFITS = 3;
/** An answer is followed for so many steps, while it grows by this factor and loses no more than this of its quality. */
const MOST_STEPS = 3;
const LEAST_GROWTH = 1.15;
/** A compact thing seldom stops short, and its neighbours are soon taken for more of it. */
const QUALITY_SLACK = { thin: 0.05, compact: 0.01 };
/** The log-odds in the middle of a guess. */
const GUESSING = 4;

function firstViews(volume: Volume, prompt: Prompt): CellGrid[] {
  const [{ voxel }] = prompt.clicks;
  if (prompt.boxMm) return [viewOver(volume, roomFor(volume, prompt), 1.1)];
  if (prompt.roughRadiusMm) return [viewAround(volume, voxel, RADII_IN_VIEW * prompt.roughRadiusMm)];
  const smallestMm = SMALLEST_VIEW_VOXELS * voxelSizeOf(volume.affine);
  const largestMm = Math.max(...spacingOf(volume.affine).map((side, axis) => side * volume.size[axis]));
  return Array.from({ length: SCALES }, (_, scale) =>
    viewAround(volume, voxel, smallestMm * (largestMm / smallestMm) ** (scale / (SCALES - 1))),
  );
}

/** The network's answer at each scale, the likeliest first. */
function firstAnswers(search: Search, prompt: Prompt): Prediction[] {
  const { volume } = search;
  const meritOf = (answer: Prediction) =>
    answer.quality *
    volumeMm3Of(volume, answer) ** SIZE_POWER *
    (standsOutFrom(volume, answer, prompt.clicks[0].voxel) ? UNLIKE_SEED : 1);
  return firstViews(volume, prompt)
    .map((view) => ask(search, { view, prompt }))
    .map((answer) => ({ answer, merit: meritOf(answer) }))
    .sort((a, b) => b.merit - a.merit)
    .map(({ answer }) => answer);
}

/** Fits the view to the answer and asks again, so that a region is followed out of its first view, or seen closer. */
export function zoomOn(search: Search, prompt: Prompt, first: Prediction): Prediction {
  let before = first;
  for (let refit = 0; refit < MOST_REFITS; refit++) {
    const view = viewOfRegion(search.volume, prompt, before);
    if (refit && !viewsDiffer(view, before.grid)) break;
    before = ask(search, { view, prompt, before });
  }
  return before;
}

/** The first answers, with the view fitted to the likeliest. They are worked out when they are first asked for. */
export function answersTo(search: Search, prompt: Prompt): () => readonly Prediction[] {
  let known: Prediction[] | undefined;
  return () =>
    (known ??= firstAnswers(search, prompt).map((answer, rank) => (rank ? answer : zoomOn(search, prompt, answer))));
}

/** The network stops short on a long thing, so it is asked for more as long as it finds more and stays sure of it. */
export function follow(search: Search, prompt: Prompt, first: Prediction): Prediction {
  const { volume } = search;
  let before = first;
  for (let step = 0; step < MOST_STEPS && !fillsCue(volume, prompt, () => boundsOfBelief(before)); step++) {
    const after = ask(search, { view: viewOfRegion(volume, prompt, before), prompt, before, aim: 'larger' });
    if (after.quality < before.quality - QUALITY_SLACK[isThin(volume, before) ? 'thin' : 'compact']) break;
    if (volumeMm3Of(volume, after) < LEAST_GROWTH * volumeMm3Of(volume, before)) return after;
    before = after;
  }
  return before;
}

/** What else may be meant, if a reading is too small or too large. */
export function resized(search: Search, prompt: Prompt, before: LogOdds, aim: 'smaller' | 'larger'): Prediction {
  const { volume } = search;
  const view = viewToResize(volume, prompt.clicks[0].voxel, viewOfRegion(volume, prompt, before), aim);
  const glimpse = ask(search, { view, prompt, before, aim });
  return ask(search, { view: viewOfRegion(volume, prompt, glimpse), prompt, before, aim });
}

/** Where a reading belies the cue, the network starts from an ellipsoid of the cue's size, and may find one that suits it. */
export function ofCuedSize(search: Search, prompt: Prompt, reading: LogOdds): Prediction | undefined {
  const { volume } = search;
  const suits = (belief: LogOdds) => suitsCue(volume, prompt, () => boundsOfBelief(belief));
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
