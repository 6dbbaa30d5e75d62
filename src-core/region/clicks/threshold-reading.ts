// The network sees one thing at a time, and stops short on a skull or a tree of vessels. A threshold takes all of it.
import { voxelSizeOf } from '../../volume/affine';
import type { Vec3 } from '../../volume/vec3';
import { cellToVoxel, perAxis, voxelToCell, type Bounds } from '../cell-grid';
import { territoryInRange } from '../range';
import { spreadSample } from '../statistics';
import { firstSubvolume, subvolumeOver, type Search, type Subvolume } from '../subvolume';
import { ladderFrom, type Ladder, type Rung } from '../threshold-ladder';
import { believes, centralityOf, roomFor } from './belief';
import { latestOf, type Prompt } from './cues';
import { logOddsOn, type LogOdds } from './log-odds';
import { beliefOf, floodedPiece, roughPicture, type Piece } from './piece';
import type { Prediction } from './predict';
import { fillsCue } from './size-cue';
import { isThin } from './tracing';

const BLUR_VOXELS = 0.6;
/** Without a box, the thresholds are tried this far around the seeds. */
const REACH_VOXELS = 62;
/** A flood is followed on so many cells, since coarser ones would lose its thin parts. */
const MOST_CELLS = 8e6;
/** A flood stands out clearly if it keeps apart for so many rungs from the natural one on, or to a third of its height. */
const CLEAR_RUNGS = 6;
/** It then comes first, unless the network expects this Dice overlap of its own reading. */
const SURE = 0.82;
/** A flood is another reading if the pieces hold under this share of it. */
const MOST_HELD = 0.85;
/** A flood suits a cue of size from this share of it on. */
const CUED_SHARE = 0.8;
/** The middle of a branch rises this many times as far as its boundary. */
const MIDDLE_RISE = 1.8;
/** One who wants a flood clicks in its bulkier parts: at this share of the greatest depth of what is missing. */
const CONSPICUOUS = 0.7;

/** A ladder whose rungs say which of the prompt's clicks they hold. */
interface Survey extends Ladder {
  readonly search: Search;
  readonly prompt: Prompt;
  readonly subvolume: Subvolume;
}

function surveyOf(given: Search, prompt: Prompt): Survey | undefined {
  const { volume } = given;
  const voxelMm = voxelSizeOf(volume.affine);
  const sigmaMm = given.sigmaMm ?? BLUR_VOXELS * voxelMm;
  const seeds = prompt.clicks.filter(({ inside }) => inside).map(({ voxel }) => voxel);
  const { low, high } = roomFor(volume, prompt);
  const box = { low: perAxis((axis) => Math.round(low[axis])), high: perAxis((axis) => Math.round(high[axis])) };
  const subvolume = prompt.boxMm
    ? subvolumeOver(given, box, sigmaMm)
    : firstSubvolume(given, seeds, REACH_VOXELS * voxelMm, sigmaMm);
  const clicked = prompt.clicks.map(({ voxel }) => voxel);
  // The first seed may lie in marrow, or in a faint branch.
  const ladder =
    ladderFrom(subvolume, seeds[0], clicked) ?? (seeds[1] && ladderFrom(subvolume, seeds[seeds.length - 1], clicked));
  return ladder && { ...ladder, prompt, subvolume, search: { ...given, sigmaMm, mostCells: MOST_CELLS } };
}

const riseAt = ({ subvolume }: Survey, rung: Rung, voxel: Vec3) =>
  rung.riseOf(subvolume.values[voxelToCell(subvolume, voxel)]);

function pieceAt({ search, prompt }: Survey, rung: Rung): Piece {
  const clicks = prompt.clicks.filter(({ inside }, at) => !inside || rung.holds[at]);
  const seeds = clicks.filter(({ inside }) => inside).map(({ voxel }) => voxel);
  const flooded = territoryInRange(search, rung.range, seeds);
  const ordered = clicks.toSorted((a, b) => +b.inside - +a.inside);
  return { ...floodedPiece(search.volume, { ...prompt, clicks: ordered }, flooded), isThresholded: true };
}

/** The network does better on a compact thing, which it sees whole. */
const isIntricate = ({ volume }: Search, flood: Piece) => isThin(volume, beliefOf(flood));

/** The share of a rung's flood that some beliefs hold. */
function shareIn({ subvolume }: Survey, { cells }: Rung, pictures: readonly LogOdds[]): number {
  const voxels = spreadSample(cells, 1000).map((cell) => cellToVoxel(subvolume, cell));
  return voxels.filter((voxel) => pictures.some((picture) => believes(picture, voxel))).length / voxels.length;
}

/** Whether some bounds come up against a face of the box that lies within the scan. */
function meetsBox({ search: { volume }, subvolume: { bounds, step } }: Survey, { low, high }: Bounds): boolean {
  return [0, 1, 2].some(
    (axis) =>
      (bounds.low[axis] > 0 && low[axis] < bounds.low[axis] + 1.5 * step[axis]) ||
      (bounds.high[axis] < volume.size[axis] - 1 && high[axis] > bounds.high[axis] - 1.5 * step[axis]),
  );
}

/** The most natural rung whose flood is as large as a box or a rough radius says, and ends of its own accord. */
function cuedRung(survey: Survey): Rung | undefined {
  const { search, prompt, rungs, natural } = survey;
  const offOf = (rung: Rung) => Math.abs(rungs.indexOf(rung) - natural);
  return rungs
    .toSorted((a, b) => offOf(a) - offOf(b))
    .find((rung) => {
      const bounds = rung.bounds();
      return fillsCue(search.volume, prompt, () => bounds, CUED_SHARE) && !(prompt.boxMm && meetsBox(survey, bounds));
    });
}

/** The flood of a first click, where it differs from the network's reading, and whether it is the likelier of the two. */
export function thresholdReading(search: Search, prompt: Prompt, likeliest: Prediction, isOfSeed: boolean) {
  const survey = surveyOf(search, prompt);
  if (!survey) return undefined;
  const { rungs, natural } = survey;
  const hasCue = !!(prompt.boxMm || prompt.roughRadiusMm);
  const cued = hasCue ? cuedRung(survey) : undefined;
  const rung = cued ?? rungs[natural];
  if (isOfSeed && shareIn(survey, rung, [likeliest]) > MOST_HELD) return undefined;
  const isLikelier = hasCue ? !!cued : !(likeliest.quality > SURE && isOfSeed) && rungs.length - natural >= CLEAR_RUNGS;
  const leading = isLikelier ? pieceAt(survey, rung) : undefined;
  return { leads: !!leading && isIntricate(search, leading), piece: () => leading ?? pieceAt(survey, rung) };
}

/** Whether a voxel lies about as deep in what a flood would add to some pieces as any does. */
function isConspicuous(voxel: Vec3, flood: Piece, pieces: readonly Piece[]): boolean {
  const { grid, values } = roughPicture(flood);
  for (const piece of pieces) {
    const held = logOddsOn(grid, roughPicture(piece));
    for (let cell = 0; cell < values.length; cell++) if (held[cell] > 0) values[cell] = -1;
  }
  return centralityOf({ grid, values }, voxel) >= CONSPICUOUS;
}

/** A flood that goes on from some pieces to the latest seed, if that lies where one who wanted the flood would click. */
export function floodToSeed(search: Search, prompt: Prompt, pieces: readonly Piece[]): Piece | undefined {
  // A lower threshold would only bridge the gaps between exact parts.
  const survey = pieces.some(({ isEven }) => isEven) ? undefined : surveyOf(search, prompt);
  if (!survey) return undefined;
  const [{ clicks }, { voxel }] = [prompt, latestOf(prompt)];
  const allowed = survey.rungs
    .slice(Math.max(survey.natural - 1, 0))
    .filter(({ holds }) => holds.at(-1) && clicks.every(({ inside }, at) => inside || !holds[at]));
  const isLowEnough = (rung: Rung) =>
    survey.rungs.indexOf(rung) >= survey.natural && riseAt(survey, rung, voxel) > MIDDLE_RISE;
  const rung = allowed.find(isLowEnough) ?? allowed.at(-1);
  const held = rung ? shareIn(survey, rung, pieces.map(roughPicture)) : 0;
  if (!rung || !held || held > MOST_HELD) return undefined;
  const flood = pieceAt(survey, rung);
  const isExcluded = clicks.some(({ voxel, inside }) => !inside && flood.flooded?.holds(voxel));
  return !isExcluded && isIntricate(search, flood) && isConspicuous(voxel, flood, pieces) ? flood : undefined;
}
