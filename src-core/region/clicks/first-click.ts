import { boundsOfFlood } from '../flood';
import { MOST_READINGS } from '../hints';
import { materialAround, type Material } from '../material';
import { footingOf } from '../seeds';
import type { Search } from '../subvolume';
import { bandTissue, floodedTerritory } from '../territory';
import { overlapOf, volumeMm3Of } from './belief';
import type { Prompt } from './cues';
import type { LogOdds } from './log-odds';
import { answersTo, follow, ofCuedSize, resized, zoomOn } from './network-readings';
import { floodedPiece, floodOn, floodPicture, type Piece } from './piece';
import type { Prediction } from './predict';
import { suitsCue } from './size-cue';
import { thresholdReading } from './threshold-reading';
import { floodOfTissue } from './tissue-flood';
import { standsOutFrom } from './typicality';

/** Two readings with a greater Dice overlap are the same one. */
const SAME_READING = 0.8;
/** An uneven flood comes first unless the network expects this Dice overlap of a reading that disagrees with it. */
const SURE = 0.88;
/** A doubtful flood comes first only where the network expects less than this of its own reading. */
const UNSURE = 0.68;
/** A porous one comes first only where it expects less than this at every scale. */
const LOST = 0.55;
/** A flood agrees with the network's likeliest reading from this Dice overlap on, as far as that one's view goes. */
const AGREEING = 0.7;
/** A reading of which the network expects less is offered only after all the others. */
const POOR = 0.35;
/** Readings whose volumes differ by this factor are of different things. */
const OTHER_SIZE = 2;

/** The network's likeliest reading, among those that the cues or a threshold make likelier, or nearly as likely. */
function* leadingReadings(search: Search, prompt: Prompt, likeliest: Prediction): Generator<Piece> {
  const pieceOf = (first: LogOdds): Piece => ({ prompt, first: () => first, corrections: [] });
  const isOfSeed = !standsOutFrom(search.volume, likeliest, prompt.clicks[0].voxel);
  const thresholded = thresholdReading(search, prompt, likeliest, isOfSeed);
  if (thresholded?.leads)
    yield { ...thresholded.piece(), passedOver: isOfSeed ? () => [pieceOf(likeliest)] : undefined };
  else if (prompt.boxMm && !isOfSeed) {
    // The box has been filled with what surrounds the seed's own thing, which only a closer view shows.
    const unboxed = { clicks: prompt.clicks };
    yield pieceOf(follow(search, unboxed, answersTo(search, unboxed)()[0]));
  }
  const cued = ofCuedSize(search, prompt, likeliest);
  if (cued) yield pieceOf(cued);
  yield pieceOf(likeliest);
  if (thresholded && !thresholded.leads) yield thresholded.piece();
}

/** The network's readings, with any flood before the poorer ones. An answer that is not new is not worked out. */
function* readingsOf(
  search: Search,
  prompt: Prompt,
  [fitted, ...others]: readonly Prediction[],
  isNew: (belief: LogOdds) => boolean,
  floodBeside?: (likeliest: Piece) => Piece | undefined,
) {
  const likeliest = follow(search, prompt, fitted);
  const sizeOf = (belief: LogOdds) => volumeMm3Of(search.volume, belief);
  const isPart = (belief: LogOdds) => OTHER_SIZE * sizeOf(belief) < sizeOf(likeliest);
  const pieceOf = (first: LogOdds): Piece => ({ prompt, first: () => first, corrections: [], isPart: isPart(first) });
  function* closerLooks(answers: readonly Prediction[]) {
    for (const answer of answers) {
      if (!isNew(answer)) continue;
      const zoomed = zoomOn(search, prompt, answer);
      yield pieceOf(isPart(answer) && sizeOf(zoomed) > OTHER_SIZE * sizeOf(answer) ? answer : zoomed);
    }
  }
  yield* leadingReadings(search, prompt, likeliest);
  const fair = others.filter(({ quality }) => quality >= POOR).sort((a, b) => sizeOf(a) - sizeOf(b));
  const [smallest, largest] = [fair.slice(0, 1), fair.slice(1).reverse()];
  yield* closerLooks(smallest);
  const larger = resized(search, prompt, likeliest, 'larger');
  yield pieceOf(larger);
  yield pieceOf(fitted);
  yield* closerLooks(largest);
  yield floodBeside?.(pieceOf(likeliest));
  yield pieceOf(resized(search, prompt, larger, 'larger'));
  yield* closerLooks(others.filter(({ quality }) => quality < POOR));
  yield pieceOf(resized(search, prompt, fitted, 'smaller'));
}

/** What a seed may mean, the likeliest first. Each is worked out only when it is asked for. */
export function* readingsOfSeed(search: Search, prompt: Prompt, answers = answersTo(search, prompt)): Generator<Piece> {
  const { volume } = search;
  const footing = footingOf(volume, prompt.clicks[0].voxel);
  const material = materialAround(search, footing, ({ purity, subvolume, flood }) => {
    if (purity === 'even') return true;
    if (standsOutFrom(volume, floodPicture({ grid: subvolume, state: flood.state }), footing)) return false;
    const [likeliest] = answers();
    if (purity === 'doubtful' && likeliest.quality < UNSURE) return true;
    if (purity === 'porous' && answers().every(({ quality }) => quality < LOST)) return true;
    if (purity === 'uneven' && likeliest.quality < SURE) return true;
    const overlap = overlapOf(volume, likeliest, floodOn(likeliest.grid, { grid: subvolume, state: flood.state }));
    return overlap > (purity === 'doubtful' ? SAME_READING : AGREEING);
  });
  const floodOf = ({ band, subvolume, flood }: Material) =>
    floodedPiece(volume, prompt, floodedTerritory(search, bandTissue(band), subvolume, flood, footing));
  const floodLeads = material && suitsCue(volume, prompt, () => boundsOfFlood(material.subvolume, material.flood));
  const offered: LogOdds[] = [];
  if (floodLeads) {
    const piece = floodOf(material);
    const isEven = material.purity === 'even';
    yield { ...piece, isEven };
    if (isEven) return;
    offered.push(piece.first());
  }

  const isNew = (belief: LogOdds) => offered.every((other) => overlapOf(volume, belief, other) < SAME_READING);
  const laterFlood = (likeliest: Piece) => (material ? floodOf(material) : floodOfTissue(search, likeliest));
  for (const piece of readingsOf(search, prompt, answers(), isNew, floodLeads ? undefined : laterFlood)) {
    if (!piece || !isNew(piece.first())) continue;
    yield piece;
    if (offered.push(piece.first()) === MOST_READINGS) return;
  }
}
