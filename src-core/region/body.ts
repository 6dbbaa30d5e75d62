import {
  AREA,
  basinsOf,
  CELLS,
  DEPARTURE,
  DEPARTURE_SQUARED,
  liesDeep,
  LIKELY,
  OPEN_AREA,
  WALL_AREA,
  WEIGHT,
  type Relief,
} from './basins';
import { sampleEdges } from './edge-samples';
import { cellsBeside, FREE, offsetsOf, partOf, type Flood } from './flood';
import { mergeBasins, type Body } from './merge-tree';
import { ramp, spreadSample } from './statistics';
import type { CellGrid } from './cell-grid';

const SAMPLES = 3000;
/** A flood is one clean body if so little of its boundary lacks an edge, and it varies little more than noise does. */
const CLEAN_OPEN_SHARE = 0.01;
const CLEAN_NOISE_FACTOR = 1.5;
const CLEAN_VARIATION = 0.03;

/** With fewer even cells deep in it, all of a part is steep, and looks closed wherever it is cut. */
const FEWEST_DEEP_CELLS = 40;
/** A part holds at least this share of the cells that the seed's rays crossed. */
const LEAST_LIKELY = 0.75;
/** A pair of twins is at most so many times one of them, varies at most so much more, and lasts at least so long. */
const TWIN = { size: 3, variation: 0.02, persistence: 5 };
/** A body is still the same one until it has grown by this factor. */
const SAME_BODY = 1.2;
/** Lasting longer than this says no more. The whole flood, which nothing ends, is given as much. */
const MOST_PERSISTENCE = 30;
/** A neighbour is another material where it is off the usual one by this share of the contrast. */
const OTHER_MATERIAL = 0.25;
/** Along the edges of castings and bone, a tenth at most is another material; in soft tissue, a third at least. */
const FEW_STRAYS = 0.15;
const MANY_STRAYS = 0.3;
/** Partial volume makes a porous whole vary 1.5 times as much as a thick part of it. More is a second tissue. */
const ONE_TISSUE = 2.2;
/** A part with fewer deep cells may be even by chance. */
const TELLING_DEEP_CELLS = 400;
/** Counted on faces of cells, a ball has 1.5 times its true area: 1.5 (36π)^(1/3) V^(2/3). */
const BALL_AREA = 7.26;

/** Fitted to the reference regions that docs/regions.md lists. Only their ratios matter. */
const WEIGHTS = {
  size: 1.9,
  roundness: 29,
  persistence: 1.25,
  lateness: 2.1,
  gaps: -18,
  variation: -96,
  logVariation: -1.8,
  cropping: -8,
  twoMaterials: 4,
};

/** The part of a flood that is most like one organ or part, and holds the flood's first cell. Often it is the whole. */
export function chooseBody(cellGrid: CellGrid, flood: Flood, relief: Relief, noiseShare: number): Flood {
  if (isClean(cellGrid, flood, relief, noiseShare)) return flood;
  const basins = basinsOf(cellGrid, flood, relief);
  const tree = mergeBasins(basins, basins.basinOf[flood.cells[0]]);
  const { bodies } = tree;
  const whole = bodies[bodies.length - 1];
  const isWhole = ({ sums }: Body) => sums[CELLS] * SAME_BODY > flood.cells.length;
  const bestWith = (bonus: number) => {
    const merits = bodies.map((body) =>
      body === whole || canStandAlone(body, whole) ? meritOf(body, bodies) + (isWhole(body) ? bonus : 0) : -Infinity,
    );
    return bodies[merits.lastIndexOf(Math.max(...merits))];
  };
  const part = bestWith(0);
  const oneTissue = part.sums[WEIGHT] < TELLING_DEEP_CELLS || variationOf(whole) <= ONE_TISSUE * variationOf(part);
  const twoMaterials = oneTissue ? ramp(strayShare(cellGrid, flood, relief), MANY_STRAYS, FEW_STRAYS) : 0;
  const best = withTwin(bestWith(WEIGHTS.twoMaterials * twoMaterials), bodies);
  // Between two materials, the scraps that join last are thin struts and inserts, not neighbours.
  if (best === whole || (isWhole(best) && twoMaterials > 0.5)) return flood;
  const kept = tree.basinsIn(best);
  return partOf(flood, (cell) => kept[basins.basinOf[cell]] === 1);
}

function canStandAlone({ sums }: Body, whole: Body): boolean {
  return sums[WEIGHT] >= FEWEST_DEEP_CELLS && sums[LIKELY] >= LEAST_LIKELY * whole.sums[LIKELY];
}

/** A chamber takes in another of the same tissue where both are cleanly closed, as the lateral ventricles are. */
function withTwin(body: Body, bodies: readonly Body[]): Body {
  const gaps = ({ sums }: Body) => sums[OPEN_AREA] / sums[AREA];
  const pair = bodies.find(
    (later) =>
      later.sums[CELLS] > 1.5 * body.sums[CELLS] &&
      later.sums[CELLS] < TWIN.size * body.sums[CELLS] &&
      variationOf(later) < variationOf(body) + TWIN.variation &&
      Math.max(gaps(later), gaps(body)) < CLEAN_OPEN_SHARE &&
      lifeOf(later, bodies).persistence > TWIN.persistence,
  );
  return pair ?? body;
}

/** The share of open contact at which a body was formed, and its ratio to that at which it was lost. */
function lifeOf({ sums }: Body, bodies: readonly Body[]) {
  const askedAt = (size: number) => bodies.find((body) => body.sums[CELLS] >= size)?.asked ?? 0;
  const formed = askedAt(sums[CELLS] / SAME_BODY);
  return { formed, persistence: Math.min(formed / askedAt(sums[CELLS] * SAME_BODY), MOST_PERSISTENCE) };
}

/** The share of a body's boundary with what lies outside the flood that has no edge on it. */
export function edgelessShare(cellGrid: CellGrid, body: Flood, flood: Flood, { steepness, openness }: Relief): number {
  const cells = spreadSample(cellsBeside(cellGrid, body.cells, flood.state, FREE), SAMPLES);
  const offsets = Array.from(offsetsOf(cellGrid));
  const steepest = (cell: number) =>
    Math.max(...offsets.map((offset) => steepness[flood.state[cell + offset] === FREE ? cell + offset : cell]));
  return cells.reduce((sum, cell) => sum + openness(steepest(cell)), 0) / (cells.length || 1);
}

/** The share of a flood's edges beyond which lies something other than its usual neighbour. */
function strayShare(cellGrid: CellGrid, flood: Flood, { departures }: Relief): number {
  const edges = sampleEdges({ ...cellGrid, values: departures }, flood, 0);
  return edges.filter(({ outer }) => Math.abs(outer - 1) > OTHER_MATERIAL).length / (edges.length || 1);
}

function isClean(cellGrid: CellGrid, flood: Flood, relief: Relief, noiseShare: number): boolean {
  const offsets = offsetsOf(cellGrid);
  const deep = spreadSample(flood.cells, SAMPLES).filter((cell) => liesDeep(flood.state, offsets, cell));
  const mean = (power: number) =>
    deep.reduce((sum, cell) => sum + relief.departures[cell] ** power, 0) / (deep.length || 1);
  const allowed = (CLEAN_NOISE_FACTOR * noiseShare) ** 2 + CLEAN_VARIATION ** 2;
  return mean(2) - mean(1) ** 2 < allowed && edgelessShare(cellGrid, flood, flood, relief) < CLEAN_OPEN_SHARE;
}

/**
 * A body is the likelier for being large and round; for lasting long between the round of merging that formed it and
 * the one that lost it in a burst of growth; for having few gaps in its edges; for being of one tissue; and
 * for ending within the subvolume.
 */
function meritOf(body: Body, bodies: readonly Body[]): number {
  const { sums } = body;
  const cells = sums[CELLS];
  const { formed, persistence } = lifeOf(body, bodies);
  const area = Math.max(sums[AREA], 1);
  const wholeArea = area + sums[WALL_AREA];
  const variation = variationOf(body);
  return (
    WEIGHTS.size * Math.log(cells) +
    WEIGHTS.roundness * Math.min((BALL_AREA * cells ** (2 / 3)) / wholeArea, 0.9) +
    WEIGHTS.persistence * Math.log(persistence) -
    WEIGHTS.lateness * Math.log(Math.max(formed, 0.001)) +
    WEIGHTS.gaps * Math.sqrt(Math.max(sums[OPEN_AREA], 0) / area) +
    WEIGHTS.variation * variation +
    WEIGHTS.logVariation * Math.log(variation + 0.01) +
    (WEIGHTS.cropping * sums[WALL_AREA]) / wholeArea
  );
}

/** The standard deviation of a body's departures. */
function variationOf({ sums }: Body): number {
  const [mean, meanSquare] = [DEPARTURE, DEPARTURE_SQUARED].map((sum) => sums[sum] / (sums[WEIGHT] || 1));
  return Math.sqrt(Math.max(meanSquare - mean * mean, 0));
}
