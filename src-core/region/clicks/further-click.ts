// Which piece a further click is about.
import { voxelSizeOf } from '../../volume/affine';
import type { VoxelClick } from '../hints';
import type { Search } from '../subvolume';
import { JOINING, joinedTo, oddsAt, sharedMm3Of, thicknessMmOf, viewOfRegion, volumeMm3Of } from './belief';
import { distanceToSide } from './click-depth';
import { corrected, MOST_SWELLING, reread } from './correction';
import { clickedCells, latestOf, type Prompt } from './cues';
import { inDetail } from './detail';
import { readingsOfSeed } from './first-click';
import type { LogOdds } from './log-odds';
import { beliefOf, promptWith, roughPicture, roughVolumeMm3Of, type Piece } from './piece';
import { ask } from './predict';
import { floodToSeed } from './threshold-reading';
import { standsOutFrom } from './typicality';

/** A piece with lower log-odds at a click is not concerned by it. */
const UNCONCERNED = -4;
/** A seed's own reading is a clear thing from this expected overlap on. */
const CLEAR_QUALITY = 0.75;
/** A reading that holds a greater share of a piece is no separate thing. */
const MOST_SHARED = 0.25;
/** A click within so many voxels of a flood's boundary is about that boundary. */
const RIM_VOXELS = 2.5;
/** An exclusion within so many mean radii of a reading that was passed over asks for that reading. */
const NEAR_RADII = 5;
/** It must lie this share of the flood's thickness within that. */
const MIDDLE_DEPTH = 0.7;

const oddsOf = (piece: Piece, { voxel }: VoxelClick) => oddsAt(beliefOf(piece), voxel);

/** Whether the latest seed hangs together with an earlier one. */
function isWhole(piece: Piece): boolean {
  const { grid, values } = beliefOf(piece);
  const seeds = clickedCells(grid, piece.prompt.clicks);
  const joined = joinedTo(grid, values, JOINING, seeds.slice(-1));
  return seeds.slice(0, -1).some((cell) => joined[cell]);
}

/** Whether another reading leaves a piece alone. One that engulfs it has taken its surroundings for the thing meant. */
function liesApart({ volume }: Search, piece: Piece, other: LogOdds): boolean {
  const belief = roughPicture(piece);
  return sharedMm3Of(volume, belief, other) < MOST_SHARED * volumeMm3Of(volume, belief);
}

/** Whether a seed lies in a clear thing of its own. */
function meansAnother(search: Search, piece: Piece, click: VoxelClick): boolean {
  const view = viewOfRegion(search.volume, promptWith(piece, click), beliefOf(piece));
  const alone = ask(search, { view, prompt: { clicks: [click] } });
  return alone.quality > CLEAR_QUALITY && liesApart(search, piece, alone) && !dwarfs(search, alone, piece, click);
}

/** A seed on a faint branch of a thin piece is easily read as the organ around it, which is far bulkier. */
const dwarfs = ({ volume }: Search, other: LogOdds, piece: Piece, { voxel }: VoxelClick) =>
  thicknessMmOf(other) > MOST_SWELLING * thicknessMmOf(roughPicture(piece)) &&
  (!!piece.isDetailed || !!piece.isThresholded || standsOutFrom(volume, other, voxel));

/** A seed extends the nearest piece if it can, and otherwise starts another. */
function withSeed(search: Search, pieces: readonly Piece[], click: VoxelClick): Piece[] {
  const awayMm = pieces.map((piece) => distanceToSide(roughPicture(piece), click));
  const leastMm = Math.min(...awayMm);
  const nearest = pieces[awayMm.indexOf(leastMm)];
  const replacing = (piece: Piece, by: Piece) => pieces.with(pieces.indexOf(piece), by);
  const bare = nearest.corrections.length ? undefined : nearest.flooded;
  if (bare?.holds(click.voxel)) return replacing(nearest, { ...nearest, prompt: promptWith(nearest, click) });
  const isAtRim = leastMm < RIM_VOXELS * voxelSizeOf(search.volume.affine);
  // A flood has already taken all of its material.
  const isApart = !isAtRim && (!!bare || meansAnother(search, nearest, click));
  const extended = isApart ? undefined : corrected(search, nearest, click);
  if (extended && (isWhole(extended) || oddsOf(nearest, click) > UNCONCERNED)) return replacing(nearest, extended);
  const separate = readingsOfSeed(search, { clicks: [click] }).next().value as Piece;
  const picture = roughPicture(separate);
  const isOther = (separate.flooded && !nearest.isThresholded) || liesApart(search, nearest, picture);
  if (isOther && !dwarfs(search, picture, nearest, click)) return [...pieces, { ...separate, passedOver: undefined }];
  return replacing(nearest, extended ?? corrected(search, nearest, click));
}

/** The reading that a flood was preferred to, if an exclusion in the flood's middle and near that reading asks for it. */
function restored({ volume }: Search, flood: Piece, click: VoxelClick): readonly Piece[] | undefined {
  const shown = flood.passedOver && roughPicture(flood);
  if (!shown || distanceToSide(shown, click) < MIDDLE_DEPTH * thicknessMmOf(shown)) return undefined;
  const pieces = flood.passedOver();
  const awayMm = Math.min(...pieces.map((piece) => distanceToSide(roughPicture(piece), { ...click, inside: true })));
  const volumeMm3 = pieces.reduce((sum, piece) => sum + roughVolumeMm3Of(volume, piece), 0);
  return awayMm < NEAR_RADII * Math.cbrt((3 * volumeMm3) / (4 * Math.PI)) ? pieces : undefined;
}

/** An exclusion trims each piece that it lies in. */
function withExclusion(search: Search, pieces: readonly Piece[], click: VoxelClick): Piece[] {
  return pieces.map((piece) => {
    const isConcerned = oddsOf(piece, click) > UNCONCERNED || !!piece.flooded?.holds(click.voxel);
    return isConcerned ? (reread(search, piece, click) ?? corrected(search, piece, click)) : piece;
  });
}

/** The pieces after the latest click of a prompt. A seed may show them to be parts of one flood. */
export function withClick(search: Search, earlier: readonly Piece[], prompt: Prompt): Piece[] {
  const click = latestOf(prompt);
  const meant = (click.inside ? undefined : restored(search, earlier[earlier.length - 1], click)) ?? earlier;
  const pieces = meant.map((piece) =>
    piece.passedOver ? { ...piece, passedOver: undefined } : inDetail(search, piece),
  );
  if (!click.inside) return withExclusion(search, pieces, click);
  const flood = floodToSeed(search, prompt, pieces);
  if (!flood) return withSeed(search, pieces, click);
  const isSuperseded = (piece: Piece) => piece.flooded && flood.flooded?.holds(piece.prompt.clicks[0].voxel);
  const wasFlood = pieces.some(({ isThresholded }) => isThresholded);
  const passedOver = wasFlood ? undefined : () => withSeed(search, pieces, click);
  return [...pieces.filter((piece) => !isSuperseded(piece)), { ...flood, passedOver }];
}
