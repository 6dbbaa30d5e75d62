import type { Grid } from '../../volume/volume';
import { boundsOf, cellCount, perAxis, resampleCells, type CellGrid } from '../cell-grid';
import { TAKEN } from '../flood';
import type { VoxelClick } from '../hints';
import { cellMeans } from '../resample';
import type { Territory } from '../territory';
import { volumeMm3Of } from './belief';
import { promptAfter } from './click-depth';
import type { Prompt } from './cues';
import { CERTAIN, logOddsOn, type LogOdds } from './log-odds';
import { CONTEXT, cornersOfPositive, viewOver } from './field-of-view';

/** What a click changed: each cell of the belief's view takes so much of the belief, from 0 to 1. */
export interface Correction {
  readonly belief: LogOdds;
  readonly shares: Float32Array;
}

/** One connected thing that the user means. A correction is laid over what stood before, which it leaves as it was. */
export interface Piece {
  /** The clicks that concern it. */
  readonly prompt: Prompt;
  /** The belief before any correction. */
  first(): LogOdds;
  /** Where `first` is only a coarse picture of a flood, the flood itself. */
  readonly flooded?: Territory;
  readonly corrections: readonly Correction[];
  /** Whether its belief lies on cells that resolve its thin parts, and not on those of one view. */
  readonly isDetailed?: boolean;
  /** Whether it was chosen over a larger reading, which tracing would only bring back. */
  readonly isPart?: boolean;
  /** Whether its flood is of one even material, with an edge all round. */
  readonly isEven?: boolean;
  /** Whether its flood is of a threshold that the clicks chose, which leaves out fainter parts of the same thing. */
  readonly isThresholded?: boolean;
  /** The network's reading, over which such a flood was preferred at the latest click. */
  readonly passedOver?: () => readonly Piece[];
}

/** The latest belief, which shows the whole piece. */
export const beliefOf = ({ first, corrections }: Piece): LogOdds => corrections.at(-1)?.belief ?? first();

export const promptWith = (piece: Piece, click: VoxelClick): Prompt =>
  promptAfter(piece.prompt, roughPicture(piece), click);

/** The piece's log-odds on any grid, and the share of each cell that corrections have changed. */
export function pieceOn(
  grid: CellGrid,
  { first, corrections }: Piece,
): { values: Float32Array; corrected: Float32Array } {
  const values = logOddsOn(grid, first());
  const corrected = new Float32Array(cellCount(grid));
  for (const { belief, shares } of corrections) {
    const [later, laterShares] = [logOddsOn(grid, belief), resampleCells(belief.grid, shares, grid)];
    for (let cell = 0; cell < values.length; cell++) {
      values[cell] += laterShares[cell] * (later[cell] - values[cell]);
      corrected[cell] += laterShares[cell] * (1 - corrected[cell]);
    }
  }
  return { values, corrected };
}

/** A flood's cells as log-odds on any grid. */
export function floodOn(grid: CellGrid, { grid: from, state }: Omit<Territory['extent'], 'count'>): LogOdds {
  const plane = from.size[0] * from.size[1];
  const taken = new Uint8Array(state.length);
  for (let cell = 0; cell < state.length; cell++) if (state[cell] === TAKEN) taken[cell] = 1;
  const slices = Array.from({ length: from.size[2] }, (_, z) => taken.subarray(z * plane, (z + 1) * plane));
  const values = cellMeans(
    { size: from.size, slices, slope: 2 * CERTAIN, intercept: -CERTAIN },
    {
      origin: perAxis((axis) => (grid.origin[axis] - from.origin[axis]) / from.step[axis]),
      step: perAxis((axis) => grid.step[axis] / from.step[axis]),
      size: grid.size,
    },
  );
  return { grid, values };
}

/** A flood's cells as log-odds on their own grid. */
export function floodPicture({ grid, state }: Omit<Territory['extent'], 'count'>): LogOdds {
  const values = new Float32Array(state.length);
  for (let cell = 0; cell < state.length; cell++) values[cell] = state[cell] === TAKEN ? CERTAIN : -CERTAIN;
  return { grid, values };
}

/** The best picture of a piece that takes no further work. */
export function roughPicture(piece: Piece): LogOdds {
  const { flooded, corrections } = piece;
  return flooded && !corrections.length ? floodPicture(flooded.extent) : beliefOf(piece);
}

export function roughVolumeMm3Of(scan: Grid, piece: Piece): number {
  const { flooded, corrections } = piece;
  if (!flooded || corrections.length) return volumeMm3Of(scan, beliefOf(piece));
  return flooded.extent.count * flooded.extent.grid.cellMm ** 3;
}

export function floodedPiece(scan: Grid, prompt: Prompt, flooded: Territory): Piece {
  let first: LogOdds | undefined;
  const coarsened = () => {
    const { grid, values } = floodPicture(flooded.extent);
    return floodOn(viewOver(scan, boundsOf(cornersOfPositive(grid, values)), CONTEXT), flooded.extent);
  };
  // Most floods are never corrected, and need no view.
  return { prompt, flooded, corrections: [], first: () => (first ??= coarsened()) };
}
