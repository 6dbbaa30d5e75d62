import type { Vec3 } from '../volume/vec3';
import { distancesTo } from './distance';
import { cellsBeside, floodFrom, forEachPiece, FREE, offsetsOf, partOf, TAKEN, type Flood } from './flood';
import type { Site } from './site';
import { cellToVoxel } from './survey';

/** Centres of cells seldom lie where a ball would fit best, so the swept space is widened by this many cells. */
const SLACK_CELLS = 0.8;
/** What lies behind an opening is a burst of growth from this share of the region's size on. */
const LEAST_BURST = 0.2;
const MOST_NECKS = 5;

/** The space that a ball sweeps as it rolls from the seeds through a flood. */
export interface Opening {
  readonly swept: Flood;
  /** For each cell, how many cells it lies within that space. */
  readonly levels: Float32Array;
}

export interface Neck {
  readonly voxel: Vec3;
  readonly radiusMm: number;
  /** The radius of the largest ball that fits behind it. */
  readonly roomMm: number;
}

/** Millimetres from each cell of a flood to its boundary. The scan's border and the walls do not narrow it. */
export const depthsIn = (site: Site, flood: Flood): Float32Array => distancesTo(site, flood.state, FREE);

/** The cells from a start up to the first that is deeper than `depthMm`, or else to where the depth stops rising. */
export function climb(site: Site, flood: Flood, depths: Float32Array, start: number, depthMm: number): number[] {
  const offsets = offsetsOf(site);
  const around = [0, offsets[2], offsets[5]].flatMap((z) =>
    [0, offsets[1], offsets[4]].flatMap((y) => [z + y - 1, z + y, z + y + 1]),
  );
  const path = [start];
  for (let cell = start; depths[cell] <= depthMm; path.push(cell)) {
    const reachable = around.map((offset) => cell + offset).filter((next) => flood.state[next] === TAKEN);
    const deepest = reachable.reduce((best, next) => (depths[next] > depths[best] ? next : best), cell);
    if (deepest === cell) break;
    cell = deepest;
  }
  return path;
}

/** The ball starts from the given cells, whether or not it fits there. */
export function openingOf(
  site: Site,
  flood: Flood,
  depths: Float32Array,
  starts: readonly number[],
  radiusMm: number,
): Opening {
  const spare = new Float32Array(depths.length);
  for (let cell = 0; cell < spare.length; cell++) spare[cell] = depths[cell] - radiusMm;
  const levels = distancesTo(site, floodFrom(site, starts, spare, site.free).state, TAKEN);
  for (let cell = 0; cell < levels.length; cell++) levels[cell] = SLACK_CELLS + (radiusMm - levels[cell]) / site.cellMm;
  return { levels, swept: partOf(flood, (cell) => levels[cell] > 0) };
}

/** The widest way from a body into each large piece of the rest of its flood, largest piece first. */
export function necksOf(site: Site, flood: Flood, body: Flood, depths: Float32Array): Neck[] {
  const necks: (Neck & { cells: number })[] = [];
  forEachPiece(site, partOf(flood, (cell) => body.state[cell] !== TAKEN).state, TAKEN, (piece) => {
    if (piece.length < LEAST_BURST * body.cells.length) return;
    const deeper = (best: number, cell: number) => (depths[cell] > depths[best] ? cell : best);
    const ways = cellsBeside(site, piece, body.state, TAKEN);
    if (!ways.length) return;
    const widest = ways.reduce(deeper);
    necks.push({
      voxel: cellToVoxel(site, widest),
      radiusMm: depths[widest],
      roomMm: depths[piece.reduce(deeper)],
      cells: piece.length,
    });
  });
  return necks.sort((a, b) => b.cells - a.cells).slice(0, MOST_NECKS);
}
