import type { Vec3 } from '../volume/vec3';
import { distancesTo } from './distance';
import { cellsBeside, floodFrom, forEachPiece, FREE, offsetsOf, partOf, SHUT, TAKEN, type Flood } from './flood';
import { cellToVoxel, type CellGrid } from './cell-grid';

/** Centres of cells seldom lie where a ball would fit best, so the swept space is widened by this many cells. */
const SLACK_CELLS = 0.6;
/** What lies behind an opening is a burst of growth from this share of the region's size on. */
const LEAST_BURST = 0.2;
const MOST_NECKS = 5;
/** Cells tried on the way from a seed to a place with room: enough to cross a subvolume. */
const MOST_CLIMBING = 400;

/** The space that a ball sweeps as it rolls from the seeds through a flood. */
export interface Opening {
  readonly swept: Flood;
  /** For each cell, how many cells it lies within that space. */
  readonly levels: Float32Array;
}

export interface Neck {
  readonly voxel: Vec3;
}

/** Millimetres from each cell of a flood to its boundary. The scan's border and the walls do not narrow it. */
export const depthsIn = (cellGrid: CellGrid, flood: Flood): Float32Array => distancesTo(cellGrid, flood.state, FREE);

/**
 * A way from a cell to the first that is deeper than `depthMm`, or else to the deepest that turns up. The deepest cell
 * in sight is always tried next, so the search gets over a small rise or along a ridge, but does not stray far.
 */
export function climb(
  cellGrid: CellGrid,
  flood: Flood,
  depths: Float32Array,
  start: number,
  depthMm: number,
): number[] {
  const offsets = offsetsOf(cellGrid);
  const cameFrom = new Map([[start, -1]]);
  const inSight = [start];
  let deepest = start;
  for (let tried = 0; tried < MOST_CLIMBING && inSight.length && depths[deepest] <= depthMm; tried++) {
    let best = 0;
    for (let at = 1; at < inSight.length; at++) if (depths[inSight[at]] > depths[inSight[best]]) best = at;
    const [cell] = inSight.splice(best, 1);
    if (depths[cell] > depths[deepest]) deepest = cell;
    for (const next of offsets.map((offset) => cell + offset)) {
      if (flood.state[next] !== TAKEN || cameFrom.has(next)) continue;
      cameFrom.set(next, cell);
      inSight.push(next);
    }
  }
  const path = [];
  for (let cell = deepest; cell >= 0; cell = cameFrom.get(cell) ?? -1) path.push(cell);
  return path.reverse();
}

/** The ball starts from the given cells, whether or not it fits there. */
export function openingOf(
  cellGrid: CellGrid,
  flood: Flood,
  depths: Float32Array,
  starts: readonly number[],
  radiusMm: number,
): Opening {
  const free = new Uint8Array(depths.length).fill(SHUT);
  for (let at = 0; at < flood.cells.length; at++) free[flood.cells[at]] = FREE;
  const levels = distancesTo(cellGrid, floodFrom(cellGrid, starts, depths, free, radiusMm).state, TAKEN);
  for (let cell = 0; cell < levels.length; cell++)
    levels[cell] = SLACK_CELLS + (radiusMm - levels[cell]) / cellGrid.cellMm;
  return { levels, swept: partOf(flood, (cell) => levels[cell] > 0) };
}

/** The widest way from a body into each large piece of the rest of its flood, largest piece first. */
export function necksOf(cellGrid: CellGrid, flood: Flood, body: Flood, depths: Float32Array): Neck[] {
  if (flood.cells.length < (1 + LEAST_BURST) * body.cells.length) return [];
  const necks: (Neck & { cells: number })[] = [];
  forEachPiece(cellGrid, partOf(flood, (cell) => body.state[cell] !== TAKEN).state, TAKEN, (piece) => {
    if (piece.length < LEAST_BURST * body.cells.length) return;
    const deeper = (best: number, cell: number) => (depths[cell] > depths[best] ? cell : best);
    const ways = cellsBeside(cellGrid, piece, body.state, TAKEN);
    if (!ways.length) return;
    const widest = ways.reduce(deeper);
    necks.push({
      voxel: cellToVoxel(cellGrid, widest),
      cells: piece.length,
    });
  });
  return necks.sort((a, b) => b.cells - a.cells).slice(0, MOST_NECKS);
}
