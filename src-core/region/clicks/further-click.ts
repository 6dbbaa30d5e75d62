// Which piece a further click is about.
import { sampleCells } from '../cell-grid';
import type { VoxelClick } from '../hints';
import type { Search } from '../subvolume';
import { JOINING, joinedTo, sharedMm3Of, thicknessMmOf, viewOfRegion, volumeMm3Of } from './belief';
import { corrected, MOST_SWELLING, reread } from './correction';
import { clickedCells } from './cues';
import { inDetail } from './detail';
import { cellAt } from './field-of-view';
import { readingsOfSeed } from './first-click';
import type { LogOdds } from './log-odds';
import { beliefOf, promptWith, type Piece } from './piece';
import { ask } from './predict';

/** A piece with lower log-odds at a click is not concerned by it. */
const UNCONCERNED = -4;
/** A seed's own reading is a clear thing from this expected overlap on. */
const CLEAR_QUALITY = 0.8;
/** A reading that holds a greater share of a piece is no separate thing. */
const MOST_SHARED = 0.25;

const oddsAt = (piece: Piece, { voxel }: VoxelClick) => {
  const { grid, values } = beliefOf(piece);
  return cellAt(grid, voxel) === undefined ? -Infinity : sampleCells(grid, values, ...voxel);
};

/** Whether the latest seed hangs together with an earlier one. */
function isWhole(piece: Piece): boolean {
  const { grid, values } = beliefOf(piece);
  const seeds = clickedCells(grid, piece.prompt.clicks);
  const joined = joinedTo(grid, values, JOINING, seeds.slice(-1));
  return seeds.slice(0, -1).some((cell) => joined[cell]);
}

/** Whether another reading leaves a piece alone. One that engulfs it has taken its surroundings for the thing meant. */
function liesApart({ volume }: Search, piece: Piece, other: LogOdds): boolean {
  const belief = beliefOf(piece);
  return sharedMm3Of(volume, belief, other) < MOST_SHARED * volumeMm3Of(volume, belief);
}

/** Whether a seed lies in a clear thing of its own. */
function meansAnother(search: Search, piece: Piece, click: VoxelClick): boolean {
  const view = viewOfRegion(search.volume, promptWith(piece, click), beliefOf(piece));
  const alone = ask(search, { view, prompt: { clicks: [click] } });
  return alone.quality > CLEAR_QUALITY && liesApart(search, piece, alone);
}

/** A seed on a faint branch of a thin piece is easily read as the organ around it, which is far bulkier. */
const dwarfs = (other: LogOdds, piece: Piece) =>
  !!piece.isDetailed && thicknessMmOf(other) > MOST_SWELLING * thicknessMmOf(beliefOf(piece));

/** An exclusion trims each piece that it lies in. A seed extends a piece if it can, and otherwise starts another. */
export function withClick(search: Search, earlier: readonly Piece[], click: VoxelClick): Piece[] {
  const pieces = earlier.map((piece) => inDetail(search, piece));
  if (!click.inside)
    return pieces.map((piece) =>
      oddsAt(piece, click) > UNCONCERNED ? (reread(search, piece, click) ?? corrected(search, piece, click)) : piece,
    );
  const [nearest] = pieces.toSorted((a, b) => Math.sign(oddsAt(b, click) - oddsAt(a, click)) || 0);
  const replacing = (piece: Piece, by: Piece) => pieces.with(pieces.indexOf(piece), by);
  const holder = pieces.find(({ flooded, corrections }) => !corrections.length && flooded?.holds(click.voxel));
  if (holder) return replacing(holder, { ...holder, prompt: promptWith(holder, click) });
  // A flood has already taken all of its material.
  const isApart = (nearest.flooded && !nearest.corrections.length) || meansAnother(search, nearest, click);
  const extended = isApart ? undefined : corrected(search, nearest, click);
  if (extended && (isWhole(extended) || oddsAt(nearest, click) > UNCONCERNED)) return replacing(nearest, extended);
  const separate = readingsOfSeed(search, { clicks: [click] }).next().value as Piece;
  const isMeant = (other: LogOdds) => liesApart(search, nearest, other) && !dwarfs(other, nearest);
  if (separate.flooded || isMeant(beliefOf(separate))) return [...pieces, separate];
  return replacing(nearest, extended ?? corrected(search, nearest, click));
}
