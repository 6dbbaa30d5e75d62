import { spacingOf } from '../../volume/affine';
import { boundsOf, type CellGrid } from '../cell-grid';
import type { VoxelClick } from '../hints';
import type { Search } from '../subvolume';
import { honouring, thicknessMmOf, viewOfRegion } from './belief';
import { distanceToSide } from './click-depth';
import { detailedPiece } from './detail';
import { viewAround, viewsDiffer } from './field-of-view';
import { cautiousChange, localChange, reluctant } from './local-change';
import { logOddsOn } from './log-odds';
import { zoomOn } from './network-readings';
import { beliefOf, pieceOn, promptWith, roughPicture, type Piece } from './piece';
import { ask, askTwice } from './predict';
import { trace } from './tracing';

/** One view can show a piece that is this share of its cell thick. */
const VISIBLE = 0.9;
/** A correction that makes a thin piece so many times as thick has taken the organ around it. */
export const MOST_SWELLING = 2;
/** Clicks are read afresh in a view so many times their spread, if its cells are this much finer than the piece's... */
const [SPREADS_IN_VIEW, FAR_FINER] = [2.5, 1.7];
/** ...and the exclusion lies this share of their spread within the piece, or less within a threshold's flood, which was only a guess. */
const [DEEP, DEEP_IN_GUESS] = [0.33, 0.12];

function correctedInView(search: Search, earlier: Piece, click: VoxelClick): Piece {
  const prompt = promptWith(earlier, click);
  const earlierOn = (grid: CellGrid) => ({ grid, values: pieceOn(grid, earlier).values });
  const first = earlierOn(viewOfRegion(search.volume, prompt, beliefOf(earlier)));
  const glimpse = askTwice(search, { view: first.grid, prompt, before: first });
  // The network mends its own answer, in a view that is fitted to that if it has changed much.
  const fitted = viewOfRegion(search.volume, prompt, glimpse);
  const before = viewsDiffer(fitted, first.grid) ? earlierOn(fitted) : first;
  const after = askTwice(search, { view: before.grid, prompt, before: glimpse });
  const changeOf = earlier.isThresholded || earlier.isDetailed ? cautiousChange : localChange;
  const change = changeOf(before.values, click.inside ? after : reluctant(before, after, prompt), prompt);
  return { ...earlier, prompt, corrections: [...earlier.corrections, change] };
}

/** A thin piece is corrected in one view if that can show it, and then in detail wherever it has changed. */
export function corrected(search: Search, piece: Piece, click: VoxelClick): Piece {
  if (!piece.isDetailed && (!piece.flooded || piece.corrections.length)) return correctedInView(search, piece, click);
  const [prompt, fine] = [promptWith(piece, click), roughPicture(piece)];
  const thicknessMm = thicknessMmOf(fine);
  const isVisible = thicknessMm > VISIBLE * viewOfRegion(search.volume, prompt, fine).cellMm;
  const inView = isVisible ? correctedInView(search, piece, click) : undefined;
  const isSlim = inView && thicknessMmOf(beliefOf(inView)) < MOST_SWELLING * thicknessMm;
  if (isSlim && !piece.isDetailed) return inView;
  const earlier = piece.isDetailed ? piece : { ...piece, first: () => fine, isDetailed: true };
  const rough = isSlim ? inView : earlier;
  const ground = (grid: CellGrid) => honouring({ grid, values: pieceOn(grid, rough).values }, prompt).values;
  const after = trace(search, prompt, fine.grid, ground, beliefOf(rough), fine);
  const change = cautiousChange(logOddsOn(after.grid, fine), after, prompt);
  // A flood keeps its corrections apart, since its own levels are exact wherever they leave it alone.
  return piece.flooded
    ? { ...earlier, prompt, corrections: [...earlier.corrections, change] }
    : detailedPiece(prompt, change.belief);
}

/**
 * An exclusion deep in a piece that is far larger than the clicks' spread shows the whole reading to be wrong. The clicks
 * are then read afresh, at their own scale.
 */
export function reread(search: Search, piece: Piece, click: VoxelClick): Piece | undefined {
  if (search.range || piece.prompt.boxMm) return undefined;
  const prompt = promptWith(piece, click);
  const shown = roughPicture(piece);
  const { low, high } = boundsOf(prompt.clicks.map(({ voxel }) => voxel));
  const spacing = spacingOf(search.volume.affine);
  const spreadMm = Math.hypot(...spacing.map((side, axis) => side * (high[axis] - low[axis])));
  const view = viewAround(search.volume, prompt.clicks[0].voxel, SPREADS_IN_VIEW * spreadMm);
  const wholeMm = viewOfRegion(search.volume, prompt, shown).cellMm;
  const isFarFiner = (other: CellGrid) => FAR_FINER * other.cellMm < wholeMm;
  if (!isFarFiner(view)) return undefined;
  if (
    distanceToSide(shown, click) - Math.max(shown.grid.cellMm, ...spacing) <
    (piece.isThresholded ? DEEP_IN_GUESS : DEEP) * spreadMm
  )
    return undefined;
  const first = zoomOn(search, prompt, ask(search, { view, prompt }));
  return isFarFiner(first.grid) ? { prompt, first: () => first, corrections: [] } : undefined;
}
