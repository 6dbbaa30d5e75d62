import {
  BEYOND_SCAN,
  CHANNEL_COUNT,
  Channel,
  FEATURE_UNIT,
  VIEW_CELLS,
} from '../../../src-core/region/clicks/network/input';
import {
  chanceOf,
  NEGLIGIBLE,
  PLACE_IN_HEAD,
  readOutputs,
  WEIGHED,
} from '../../../src-core/region/clicks/network/head';
import { GROUP } from '../../../src-core/region/clicks/network/layers';

/** The network's input, with the true answer. */
export interface Example {
  readonly features: Int8Array;
  /** How much of each cell the region fills, out of 255. */
  readonly shares: Uint8Array;
  /** The size of the whole region in cells. A detail has none, and its quality is not asked for. */
  readonly regionCells?: number;
}

/** The weights of the cross-entropy of the cells and of the quality, beside 1 for the soft Dice overlap. */
const [ENTROPY, MISJUDGING] = [0.7, 0.5];
/** The cross-entropy is shared among the region's cells and so many more. */
const ENTROPY_CELLS = 4000;
/** Cells added to both sides of the Dice overlap, so that a scrap of the region in a detail does not weigh as a whole one. */
const SMOOTHING = { whole: 1, detail: 300 };

const [counted, chances] = [new Int32Array(VIEW_CELLS), new Float32Array(VIEW_CELLS)];

/** Reads the network's outputs, and gives their true Dice overlap and the derivative of the loss by each of them. */
export function judge({ features, shares, regionCells }: Example, outputs: readonly Float32Array[]) {
  const output = readOutputs(features, outputs);
  const { logOdds, quality, figures } = output;
  let count = 0, believed = 0, size = 0, shared = 0, found = 0, hits = 0; // prettier-ignore
  for (let cell = 0; cell < VIEW_CELLS; cell++) {
    if (logOdds[cell] < NEGLIGIBLE && !shares[cell]) continue;
    if (features[CHANNEL_COUNT * cell + Channel.Extent] === BEYOND_SCAN) continue;
    const p = chanceOf(logOdds[cell]), truth = shares[cell] / 255; // prettier-ignore
    counted[count] = cell;
    chances[count++] = p;
    believed += p;
    size += truth;
    shared += p * truth;
    found += +(p > 0.5);
    hits += p > 0.5 ? truth : 0;
  }
  const smoothing = regionCells ? SMOOTHING.whole : SMOOTHING.detail;
  const both = believed + size + smoothing;
  const softDice = (2 * shared + smoothing) / both;
  const [head, verdict] = outputs.map(({ length }) => new Float32Array(length));
  const [a, b, c, d, e, f, g] = WEIGHED;
  for (let index = 0; index < count; index++) {
    const cell = counted[index], p = chances[index], truth = shares[cell] / 255; // prettier-ignore
    const slope = (p * (1 - p) * (softDice - 2 * truth)) / both + (ENTROPY * (p - truth)) / (size + ENTROPY_CELLS);
    const own = PLACE_IN_HEAD[cell], weights = (own & -GROUP) + 8, at = CHANNEL_COUNT * cell; // prettier-ignore
    const perStep = slope / FEATURE_UNIT;
    head[own] = slope;
    head[weights] += perStep * features[at + a];
    head[weights + 1] += perStep * features[at + b];
    head[weights + 2] += perStep * features[at + c];
    head[weights + 3] += perStep * features[at + d];
    head[weights + 4] += perStep * features[at + e];
    head[weights + 5] += perStep * features[at + f];
    head[weights + 6] += perStep * features[at + g];
    head[weights + 7] += perStep * Math.abs(features[at + a]);
  }
  const dice = (2 * hits) / (found + Math.max(regionCells ?? 0, size) + 1e-3);
  for (let at = 0; regionCells && at < verdict.length; at++)
    verdict[at] = (MISJUDGING * (quality - dice) * (figures[at % GROUP] ?? 0) * GROUP) / verdict.length;
  return { output, dice, derivatives: [head, verdict] };
}
