import {
  AREA,
  basinsOf,
  CELLS,
  DEPARTURE,
  DEPARTURE_SQUARED,
  liesDeep,
  OPEN_AREA,
  WEIGHT,
  type Relief,
} from './basins';
import { cellsBeside, FREE, offsetsOf, partOf, type Flood } from './flood';
import { mergeBasins, type Body } from './merge-tree';
import { spreadSample } from './statistics';
import type { Lattice } from './survey';

const SAMPLES = 3000;
/** A flood is one clean body if so little of its boundary lacks an edge, and it varies little more than noise does. */
const CLEAN_OPEN_SHARE = 0.01;
const CLEAN_NOISE_FACTOR = 1.5;
const CLEAN_VARIATION = 0.03;

/** Fewer cells are a speck of texture. */
export const FEWEST_CELLS = 100;
/** A body is still the same one until it has grown by this factor. */
const SAME_BODY = 1.2;
const MOST_PERSISTENCE = 30;
/** Nothing ends the whole flood's life, so it is given this persistence. */
const FLOOD_PERSISTENCE = 14;
/** Counted on faces of cells, a ball has 1.5 times its true area: 1.5 (36π)^(1/3) V^(2/3). */
const BALL_AREA = 7.26;

/** Fitted to the reference regions that docs/regions.md lists. Only their ratios matter. */
const WEIGHTS = {
  size: 2.2,
  roundness: 18.5,
  persistence: 1.6,
  lateness: 1.1,
  gaps: -20,
  variation: -60,
  departure: -82,
};

/** The part of a flood that is most like one organ or part, and holds the flood's first cell. Often it is the whole. */
export function chooseBody(lattice: Lattice, flood: Flood, relief: Relief, noiseShare: number): Flood {
  if (isClean(lattice, flood, relief, noiseShare)) return flood;
  const basins = basinsOf(lattice, flood, relief);
  const tree = mergeBasins(basins, basins.basinOf[flood.cells[0]]);
  const fewest = Math.min(FEWEST_CELLS, flood.cells.length);
  const merits = tree.bodies.map((body) => (body.sums[CELLS] < fewest ? -Infinity : meritOf(body, tree.bodies)));
  const best = tree.bodies[merits.lastIndexOf(Math.max(...merits))];
  // Scraps that join last are partial volume and inclusions, which need no fence.
  if (best.sums[CELLS] > 0.97 * flood.cells.length) return flood;
  const kept = tree.basinsIn(best);
  return partOf(flood, (cell) => kept[basins.basinOf[cell]] === 1);
}

/** The share of a body's boundary with what lies outside the flood that has no edge on it. */
export function edgelessShare(lattice: Lattice, body: Flood, flood: Flood, { steepness, openness }: Relief): number {
  const cells = spreadSample(cellsBeside(lattice, body.cells, flood.state, FREE), SAMPLES);
  const offsets = Array.from(offsetsOf(lattice));
  const steepest = (cell: number) =>
    Math.max(...offsets.map((offset) => steepness[flood.state[cell + offset] === FREE ? cell + offset : cell]));
  return cells.reduce((sum, cell) => sum + openness(steepest(cell)), 0) / (cells.length || 1);
}

function isClean(lattice: Lattice, flood: Flood, relief: Relief, noiseShare: number): boolean {
  const offsets = offsetsOf(lattice);
  const deep = spreadSample(flood.cells, SAMPLES).filter((cell) => liesDeep(flood.state, offsets, cell));
  const mean = (power: number) =>
    deep.reduce((sum, cell) => sum + relief.departures[cell] ** power, 0) / (deep.length || 1);
  const allowed = (CLEAN_NOISE_FACTOR * noiseShare) ** 2 + CLEAN_VARIATION ** 2;
  return mean(2) - mean(1) ** 2 < allowed && edgelessShare(lattice, flood, flood, relief) < CLEAN_OPEN_SHARE;
}

/**
 * A body is the likelier for being large and round; for lasting long between the round of merging that formed it and
 * the one that lost it in a burst of growth; for having few gaps in its edges; and for being of the seed's one tissue.
 */
function meritOf({ sums }: Body, bodies: readonly Body[]): number {
  const cells = sums[CELLS];
  const askedAt = (size: number) => bodies.find((body) => body.sums[CELLS] >= size)?.asked;
  const formed = askedAt(cells / SAME_BODY) ?? 1;
  const lost = askedAt(cells * SAME_BODY);
  const area = Math.max(sums[AREA], 1);
  const [mean, meanSquare] = [DEPARTURE, DEPARTURE_SQUARED].map((sum) => sums[sum] / (sums[WEIGHT] || 1));
  return (
    WEIGHTS.size * Math.log(cells) +
    WEIGHTS.roundness * Math.min((BALL_AREA * cells ** (2 / 3)) / area, 0.9) +
    WEIGHTS.persistence * Math.log(lost ? Math.min(formed / lost, MOST_PERSISTENCE) : FLOOD_PERSISTENCE) -
    WEIGHTS.lateness * Math.log(Math.max(formed, 0.001)) +
    WEIGHTS.gaps * Math.sqrt(Math.max(sums[OPEN_AREA], 0) / area) +
    WEIGHTS.variation * Math.sqrt(Math.max(meanSquare - mean * mean, 0)) +
    WEIGHTS.departure * Math.sqrt(meanSquare)
  );
}
