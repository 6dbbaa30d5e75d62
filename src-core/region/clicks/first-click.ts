import { spacingOf, voxelSizeOf } from '../../volume/affine';
import type { Volume } from '../../volume/volume';
import { perAxis, type CellGrid } from '../cell-grid';
import { extentOf } from '../flood';
import { materialAround, type Material } from '../material';
import { MOST_READINGS } from '../hints';
import { footingOf } from '../seeds';
import type { Search } from '../subvolume';
import { bandTissue, floodedTerritory } from '../territory';
import { honouring, overlapOf, roomFor, seededPart, viewOfRegion } from './belief';
import type { LogOdds, Prompt } from './features';
import { CONTEXT, viewAround, viewOver } from './field-of-view';
import { floodedPiece, floodOn, type Piece } from './piece';
import { predict, type Prediction } from './predict';

/** Without a cue of size, so many views are tried, evenly spaced in scale from this many voxels up to the whole scan. */
const SCALES = 4;
const SMALLEST_VIEW_VOXELS = 28;
/** A view for a rough radius is so many radii across. */
const RADII_IN_VIEW = 4.2;
/** A view that changes by less than this factor when it is fitted again has settled. */
const SETTLED_VIEW = 1.3;
const MOST_REFITS = 3;
/** Two readings with a greater Dice overlap are the same one. */
const SAME_READING = 0.8;
/** An uneven flood comes first unless the network expects this Dice overlap of a reading that disagrees with it. */
const SURE = 0.88;
/** A doubtful flood comes first only where the network expects less than this of its own reading. */
const UNSURE = 0.68;
/** A flood agrees with the network's likeliest reading from this Dice overlap on, as far as that one's view goes. */
const AGREEING = 0.7;
/** A flood may be off a cue of size by this factor. */
const CUE_SLACK = 2;
/** Where the scales give too few readings, the likeliest is offered with its log-odds shifted by these. */
const SHIFTS = [2, -2];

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

export function ask(search: Search, view: CellGrid, prompt: Prompt, before?: LogOdds): Prediction {
  const prediction = predict(search, view, prompt, before);
  return { ...seededPart(honouring(prediction, prompt), prompt), quality: prediction.quality };
}

export const viewsDiffer = (a: CellGrid, b: CellGrid): boolean =>
  Math.abs(Math.log(a.cellMm / b.cellMm)) > Math.log(SETTLED_VIEW);

/** Fits the view to the answer and asks again, so that a region is followed out of its first view, or seen closer. */
export function zoomOn(search: Search, prompt: Prompt, first: Prediction): Prediction {
  let prediction = first;
  for (let refit = 0; refit < MOST_REFITS; refit++) {
    const view = viewOfRegion(search.volume, prompt, prediction);
    if (refit && !viewsDiffer(view, prediction.grid)) break;
    prediction = ask(search, view, prompt, prediction);
  }
  return prediction;
}

/**
 * Minimum Bayes risk: first comes the answer with the greatest expected overlap, where each answer is taken to be the
 * truth with a weight that grows with its quality.
 */
function byConsensus(volume: Volume, answers: readonly Prediction[]): Prediction[] {
  const support = answers.map(({ quality }) => quality ** 2);
  answers.forEach((answer, at) =>
    answers.slice(0, at).forEach((other, otherAt) => {
      const overlap = overlapOf(volume, other, answer);
      support[at] += other.quality ** 2 * overlap;
      support[otherAt] += answer.quality ** 2 * overlap;
    }),
  );
  const merit = (answer: Prediction) => answer.quality * support[answers.indexOf(answer)];
  return answers.toSorted((a, b) => merit(b) - merit(a));
}

/** Whether a flood is about as large as a box or a rough radius says, if there is one. */
function suitsCue(volume: Volume, prompt: Prompt, { subvolume, flood }: Material): boolean {
  if (!prompt.boxMm && !prompt.roughRadiusMm) return true;
  const { first, last } = extentOf(subvolume, flood.cells);
  const lengthMm = Math.max(...perAxis((axis) => (last[axis] - first[axis] + 1) * subvolume.sidesMm[axis]));
  const { low, high } = roomFor(volume, prompt);
  const roomMm = Math.max(...spacingOf(volume.affine).map((side, axis) => side * (high[axis] - low[axis])));
  const cueMm = prompt.boxMm ? roomMm / CONTEXT : 2 * (prompt.roughRadiusMm ?? 0);
  return lengthMm > cueMm / CUE_SLACK && lengthMm < cueMm * CUE_SLACK;
}

/** What a seed may mean, the likeliest first. Each is worked out only when it is asked for. */
export function* readingsOfSeed(search: Search, prompt: Prompt): Generator<Piece> {
  const { volume } = search;
  const [{ voxel: seed }] = prompt.clicks;
  let ranked: Prediction[] | undefined;
  const predictions = () => {
    if (ranked) return ranked;
    const [likeliest, ...others] = byConsensus(
      volume,
      firstViews(volume, prompt).map((view) => ask(search, view, prompt)),
    );
    return (ranked = [zoomOn(search, prompt, likeliest), ...others]);
  };

  const footing = footingOf(volume, seed);
  const material = materialAround(search, footing, ({ purity, subvolume, flood }) => {
    if (purity === 'even') return true;
    const [likeliest] = predictions();
    if (purity === 'doubtful') return likeliest.quality < UNSURE;
    if (purity === 'uneven' && likeliest.quality < SURE) return true;
    return overlapOf(volume, likeliest, floodOn(likeliest.grid, { grid: subvolume, state: flood.state })) > AGREEING;
  });
  const offered: LogOdds[] = [];
  if (material && suitsCue(volume, prompt, material)) {
    const { band, subvolume, flood, purity } = material;
    const piece = floodedPiece(volume, prompt, floodedTerritory(search, bandTissue(band), subvolume, flood, footing));
    yield piece;
    if (purity === 'even') return;
    offered.push(piece.first());
  }

  const isNew = (belief: LogOdds) => offered.every((other) => overlapOf(volume, belief, other) < SAME_READING);
  const [likeliest, ...others] = predictions();
  const shifted = (by: number) =>
    seededPart(honouring({ ...likeliest, values: likeliest.values.map((odds) => odds + by) }, prompt), prompt);
  const makers = [
    () => likeliest,
    ...others.map((other) => () => (isNew(other) ? zoomOn(search, prompt, other) : other)),
    ...SHIFTS.map((by) => () => shifted(by)),
  ];
  for (const make of makers) {
    const first = make();
    if (!isNew(first)) continue;
    yield { prompt, first: () => first, corrections: [] };
    if (offered.push(first) === MOST_READINGS) return;
  }
}
