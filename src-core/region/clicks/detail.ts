import type { CellGrid } from '../cell-grid';
import type { Search } from '../subvolume';
import type { Prompt } from './cues';
import type { LogOdds } from './log-odds';
import { beliefOf, pieceOn, type Piece } from './piece';
import { boundsOfBelief, fillsCue } from './size-cue';
import { completionOf } from './tissue-flood';
import { isThin, latticeFor, trace } from './tracing';

const traced = new WeakMap<Piece, Piece>();

export const detailedPiece = (prompt: Prompt, belief: LogOdds): Piece => ({
  prompt,
  first: () => belief,
  corrections: [],
  isDetailed: true,
});

export const awaitsTracing = ({ volume }: Search, piece: Piece): boolean =>
  !piece.flooded && !piece.isDetailed && !piece.isPart && isThin(volume, beliefOf(piece));

/** A piece as exactly as it can be had, which for a thin one takes a flood, or else tracing. */
export function inDetail(search: Search, piece: Piece): Piece {
  if (!awaitsTracing(search, piece)) return piece;
  const [{ prompt }, belief] = [piece, beliefOf(piece)];
  const ground = (grid: CellGrid) => pieceOn(grid, piece).values;
  const detailed =
    traced.get(piece) ??
    (prompt.clicks.length === 1 && !fillsCue(search.volume, prompt, () => boundsOfBelief(belief))
      ? completionOf(search, piece)
      : undefined) ??
    detailedPiece(prompt, trace(search, prompt, latticeFor(search.volume, belief), ground, belief));
  traced.set(piece, detailed);
  return detailed;
}
