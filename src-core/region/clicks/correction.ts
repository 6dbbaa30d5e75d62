import { spacingOf } from '../../volume/affine';
import { boundsOf, sampleCells, smoothCells, type CellGrid } from '../cell-grid';
import { distancesTo } from '../distance';
import type { VoxelClick } from '../hints';
import type { Search } from '../subvolume';
import { JOINING, sharedMm3Of, volumeMm3Of, seededPart, viewOfRegion } from './belief';
import { cellInView, clickMarks, type LogOdds, type Prompt } from './features';
import { VIEW_CELLS, viewAround } from './field-of-view';
import { ask, readingsOfSeed, viewsDiffer, zoomOn } from './first-click';
import { floodLevels } from './geodesic';
import { beliefOf, pieceOn, type Correction, type Piece } from './piece';

/** A change counts as the click's where it comes within about two cells of it, where the click's mark is this high. */
const NEAR_CLICK = 2;
/** Changed cells, blurred by one cell, times this are the change's share: it fades out within two cells of them. */
const SHARE_GAIN = 8;
/** A piece with lower log-odds at an exclusion is not concerned by it. */
const UNCONCERNED = -4;
/** A seed's own reading is a clear thing from this expected overlap on. */
const CLEAR_QUALITY = 0.8;
/** A reading that holds a greater share of a piece is no separate thing. */
const MOST_SHARED = 0.25;
/** Clicks are read afresh in a view so many times their spread, if its cells are this much finer than the piece's... */
const [SPREADS_IN_VIEW, FAR_FINER] = [2.5, 1.3];
/** ...and the exclusion lies this share of their spread within the piece. */
const DEEP = 0.25;
const MOST_PASSES = 2;

/** 1 for the cells that pass a test and are joined to the sources by others that do. */
function joinedTo(sources: readonly number[], passes: (cell: number) => boolean): Uint8Array {
  const heights = new Uint8Array(VIEW_CELLS);
  for (let cell = 0; cell < heights.length; cell++) if (!passes(cell)) heights[cell] = 255;
  return floodLevels(heights, sources).map((level) => +(level === 0));
}

/** Of all that the network would change, only what goes the click's way and hangs together with it. */
function localChange(before: LogOdds, after: LogOdds, prompt: Prompt, click: VoxelClick): Correction {
  const { grid } = before;
  const way = click.inside ? 1 : -1;
  const marks = clickMarks(grid, [click]);
  const near: number[] = [];
  for (let cell = 0; cell < marks.length; cell++) if (way * marks[cell] > NEAR_CLICK) near.push(cell);
  const changed = joinedTo(
    near,
    (cell) => way * marks[cell] > NEAR_CLICK || (way * after.values[cell] > 0 && way * before.values[cell] <= 0),
  );
  const blend = () => {
    const shares = smoothCells(grid, Float32Array.from(changed), grid.cellMm).map((share) =>
      Math.min(SHARE_GAIN * share, 1),
    );
    return { shares, values: before.values.map((odds, cell) => odds + shares[cell] * (after.values[cell] - odds)) };
  };
  const { shares, values } = blend();
  // What the change has cut off from the seeds goes too.
  const kept = seededPart({ grid, values }, prompt);
  for (let cell = 0; cell < values.length; cell++) if (kept.values[cell] !== values[cell]) shares[cell] = 1;
  return { belief: kept, shares };
}

const promptWith = ({ prompt }: Piece, click: VoxelClick): Prompt => ({ ...prompt, clicks: [...prompt.clicks, click] });

function corrected(search: Search, earlier: Piece, click: VoxelClick): Piece {
  const prompt = promptWith(earlier, click);
  let after: LogOdds = beliefOf(earlier);
  for (let pass = 0; pass < MOST_PASSES; pass++) {
    const grid = viewOfRegion(search.volume, prompt, after);
    if (pass && !viewsDiffer(grid, after.grid)) break;
    after = ask(search, grid, prompt, pass ? after : { grid, values: pieceOn(grid, earlier).values });
  }
  const before = { grid: after.grid, values: pieceOn(after.grid, earlier).values };
  return { ...earlier, prompt, corrections: [...earlier.corrections, localChange(before, after, prompt, click)] };
}

const oddsAt = (piece: Piece, { voxel }: VoxelClick) => {
  const { grid, values } = beliefOf(piece);
  return cellInView(grid, voxel) === undefined ? -Infinity : sampleCells(grid, values, ...voxel);
};

/** Whether the latest seed hangs together with an earlier one. */
function isWhole(piece: Piece): boolean {
  const { grid, values } = beliefOf(piece);
  const seeds = piece.prompt.clicks.flatMap(({ voxel, inside }) => (inside ? (cellInView(grid, voxel) ?? []) : []));
  const joined = joinedTo(seeds.slice(-1), (cell) => values[cell] > JOINING);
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
  const alone = ask(search, view, { clicks: [click] });
  return alone.quality > CLEAR_QUALITY && liesApart(search, piece, alone);
}

/**
 * An exclusion deep in a piece that is far larger than the clicks' spread shows the whole reading to be wrong. The clicks
 * are then read afresh, at their own scale.
 */
function reread(search: Search, piece: Piece, click: VoxelClick): Piece | undefined {
  if (search.range) return undefined;
  const prompt = promptWith(piece, click);
  const { grid, values } = beliefOf(piece);
  const { low, high } = boundsOf(prompt.clicks.map(({ voxel }) => voxel));
  const spreadMm = Math.hypot(...spacingOf(search.volume.affine).map((side, axis) => side * (high[axis] - low[axis])));
  const view = viewAround(search.volume, prompt.clicks[0].voxel, SPREADS_IN_VIEW * spreadMm);
  const isFarFiner = (other: CellGrid) => FAR_FINER * other.cellMm < grid.cellMm;
  if (!isFarFiner(view)) return undefined;
  const depths = distancesTo(
    grid,
    new Uint8Array(values.length).map((_, cell) => +(values[cell] > 0)),
    0,
  );
  if (sampleCells(grid, depths, ...click.voxel) - grid.cellMm < DEEP * spreadMm) return undefined;
  const first = zoomOn(search, prompt, ask(search, view, prompt));
  return isFarFiner(first.grid) ? { prompt, first: () => first, corrections: [] } : undefined;
}

/** An exclusion trims each piece that it lies in. A seed extends a piece if it can, and otherwise starts another. */
export function withClick(search: Search, pieces: readonly Piece[], click: VoxelClick): Piece[] {
  if (!click.inside)
    return pieces.map((piece) =>
      oddsAt(piece, click) > UNCONCERNED ? (reread(search, piece, click) ?? corrected(search, piece, click)) : piece,
    );
  const [nearest] = pieces.toSorted((a, b) => Math.sign(oddsAt(b, click) - oddsAt(a, click)) || 0);
  const replacing = (piece: Piece, by: Piece) => pieces.with(pieces.indexOf(piece), by);
  const holder = pieces.find(({ flooded, corrections }) => !corrections.length && flooded?.holds(click.voxel));
  if (holder) return replacing(holder, { ...holder, prompt: promptWith(holder, click) });
  const another = () => readingsOfSeed(search, { clicks: [click] }).next().value as Piece;
  // A flood has already taken all of its material.
  if ((nearest.flooded && !nearest.corrections.length) || meansAnother(search, nearest, click))
    return [...pieces, another()];
  const extended = corrected(search, nearest, click);
  if (isWhole(extended)) return replacing(nearest, extended);
  const separate = another();
  const isMeant = separate.flooded || liesApart(search, nearest, beliefOf(separate));
  return isMeant ? [...pieces, separate] : replacing(nearest, extended);
}
