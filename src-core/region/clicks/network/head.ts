import { BEYOND_SCAN, CHANNEL_COUNT, Channel, FEATURE_UNIT, VIEW_CELLS, VIEW_SIDE } from './input';
import { GROUP } from './layers';

export interface NetworkOutput {
  readonly logOdds: Float32Array;
  /** The Dice overlap that the network expects between its answer and the whole region. */
  readonly quality: number;
  /** 1, and the answer's decisiveness, size and contact with the view's faces. The verdict weighs them into the quality. */
  readonly figures: readonly number[];
}

/** Below these log-odds a cell counts for nothing. */
export const NEGLIGIBLE = -7;
/** Where a cell's own value lies in the head, which has GROUP values for each block of 2 x 2 x 2 cells. */
export const PLACE_IN_HEAD = new Int32Array(VIEW_CELLS);
for (let z = 0, cell = 0; z < VIEW_SIDE; z++) {
  for (let y = 0; y < VIEW_SIDE; y++) {
    const row = GROUP * (VIEW_SIDE / 2) * ((y >> 1) + (VIEW_SIDE / 2) * (z >> 1)) + 2 * (y & 1) + 4 * (z & 1);
    for (let x = 0; x < VIEW_SIDE; x++) PLACE_IN_HEAD[cell++] = row + GROUP * (x >> 1) + (x & 1);
  }
}
/**
 * After its cells' own values a block has a weight for each of these features of theirs, and one for the size of the
 * contrast. That keeps thin parts crisp.
 */
export const WEIGHED = [
  Channel.Contrast,
  Channel.Connected,
  Channel.Ridge,
  Channel.Before,
  Channel.Likeness,
  Channel.ErrorLayer,
  Channel.Latest,
];

const sigmoid = (logOdds: number) => 1 / (1 + Math.exp(-logOdds));
const STEPS = 32;
const CHANCES = new Float32Array(-2 * NEGLIGIBLE * STEPS + 1).map((_, at) => sigmoid(at / STEPS + NEGLIGIBLE));

/** The sigmoid, to within half a percent. */
export const chanceOf = (logOdds: number): number =>
  logOdds < NEGLIGIBLE ? 0 : logOdds > -NEGLIGIBLE ? 1 : CHANCES[((logOdds - NEGLIGIBLE) * STEPS + 0.5) | 0];

export function readOutputs(features: Int8Array, [head, verdict]: readonly Float32Array[]): NetworkOutput {
  const logOdds = new Float32Array(VIEW_CELLS);
  const [a, b, c, d, e, f, g] = WEIGHED;
  const onFace = (index: number) => (index < 2 || index >= VIEW_SIDE - 2 ? 1 : 0);
  let total = 1, squares = 0, onFaces = 0; // prettier-ignore
  for (let z = 0, cell = 0, at = 0; z < VIEW_SIDE; z++) {
    for (let y = 0; y < VIEW_SIDE; y++) {
      const faces = onFace(y) + onFace(z);
      for (let x = 0; x < VIEW_SIDE; x++, cell++, at += CHANNEL_COUNT) {
        const own = PLACE_IN_HEAD[cell];
        const weights = (own & -GROUP) + 8;
        const weighed =
          head[weights] * features[at + a] +
          head[weights + 1] * features[at + b] +
          head[weights + 2] * features[at + c] +
          head[weights + 3] * features[at + d] +
          head[weights + 4] * features[at + e] +
          head[weights + 5] * features[at + f] +
          head[weights + 6] * features[at + g] +
          head[weights + 7] * Math.abs(features[at + a]);
        const odds = (logOdds[cell] = head[own] + weighed / FEATURE_UNIT);
        if (odds < NEGLIGIBLE || features[at + Channel.Extent] === BEYOND_SCAN) continue;
        const p = chanceOf(odds);
        total += p;
        squares += p * p;
        onFaces += p * (faces + onFace(x));
      }
    }
  }
  const figures = [1, 8 * (squares / total - 0.7), Math.log(total / 4000) / 2, Math.sqrt(onFaces / total ** (2 / 3))];
  const sum = verdict.reduce((sofar, weight, at) => sofar + weight * (figures[at % GROUP] ?? 0), 0);
  return { logOdds, quality: sigmoid((GROUP * sum) / verdict.length), figures };
}
