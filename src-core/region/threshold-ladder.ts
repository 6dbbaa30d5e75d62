// Bones, vessels and fibres stand out from all that surrounds them, so one threshold takes the whole of one.
import type { Vec3 } from '../volume/vec3';
import { voxelToCell, type Bounds } from './cell-grid';
import { sampleEdges } from './edge-samples';
import { boundsOfFlood, TAKEN } from './flood';
import { NestedFloods } from './nested-floods';
import type { Range } from './range';
import { median, quantile, spreadSample } from './statistics';
import type { Subvolume } from './subvolume';

/** A threshold, and what its flood is like. */
export interface Rung {
  readonly range: Range;
  /** How far up the flood's edges the threshold usually lies, from 0 at their foot to 1 at their top. */
  readonly height: number;
  /** The share of the boundary beyond which the scan falls at least half way to the usual foot. */
  readonly clarity: number;
  /** An intensity's way above the usual foot, where the threshold's is 1. */
  riseOf(value: number): number;
  readonly cells: Int32Array;
  /** For each of the voxels that were asked about, whether the flood holds it. */
  readonly holds: readonly boolean[];
  bounds(): Bounds;
}

/** The thresholds that set something apart, the strictest first. */
export interface Ladder {
  readonly rungs: readonly Rung[];
  /** The index of the one that lies just under half way up its edges. */
  readonly natural: number;
}

/** Each rung keeps this share of the last one's way above the foot. */
const DESCENT = 0.8;
/** The first lies this share of the start's contrast under it, and none descends by less than the next share. */
const [FIRST_DESCENT, LEAST_DESCENT] = [0.05, 0.005];
const MOST_RUNGS = 30;
/** A flood of more than this share of the cells does not stand out, and one of fewer cells is a speck. */
const [MOST_SHARE, FEWEST_CELLS] = [0.22, 100];
/** A threshold is of use under the first of these heights, and natural under the second. */
const [HIGHEST, NATURAL] = [0.62, 0.45];
/** A flood has broken into its surroundings when its height rises by so much again, or its clarity is under this. */
const [REBOUND, LEAST_CLARITY] = [0.07, 0.7];

/** The floods above ever lower thresholds, or where the contrast is negative, below ever higher ones. */
function* rungsFrom(subvolume: Subvolume, start: number, contrast: number, asked: readonly Vec3[]): Generator<Rung> {
  const { values, free } = subvolume;
  const way = Math.sign(contrast);
  const floods = new NestedFloods(subvolume, values, free, start, way);
  for (let rung = 0, next = values[start] - FIRST_DESCENT * contrast; rung < MOST_RUNGS; rung++) {
    const threshold = next;
    const flood = floods.lowerTo(threshold, MOST_SHARE * values.length);
    const edges = flood ? sampleEdges(subvolume, flood, 0) : [];
    if (!flood || !edges.length) return;
    const foot = median(edges.map(({ outer }) => outer));
    const riseOf = (value: number) => (value - foot) / (threshold - foot);
    yield {
      range: way > 0 ? [threshold, Infinity] : [-Infinity, threshold],
      height: median(edges.map(({ inner, outer }) => (threshold - outer) / (inner - outer))),
      clarity: edges.filter(({ outer }) => riseOf(outer) < 0.5).length / edges.length,
      riseOf,
      cells: flood.cells,
      holds: asked.map((voxel) => flood.state[voxelToCell(subvolume, voxel)] === TAKEN),
      bounds: () => boundsOfFlood(subvolume, flood),
    };
    next -= contrast * Math.max(((1 - DESCENT) * (threshold - foot)) / contrast, LEAST_DESCENT);
  }
}

/** The ladder of a seed, if it stands out. Each rung says which of `asked` it holds. */
export function ladderFrom(subvolume: Subvolume, seed: Vec3, asked: readonly Vec3[]): Ladder | undefined {
  const { values } = subvolume;
  const sample = spreadSample(values, 2000);
  const [dark, bright] = [quantile(sample, 0.25), quantile(sample, 0.75)];
  const start = voxelToCell(subvolume, seed);
  const contrast = values[start] - (values[start] > bright ? dark : bright);
  if (!contrast) return undefined;
  const rungs: Rung[] = [];
  let lowest = Infinity;
  for (const rung of rungsFrom(subvolume, start, contrast, asked)) {
    const isClear = rung.cells.length >= FEWEST_CELLS && rung.clarity > LEAST_CLARITY && rung.height < HIGHEST;
    if (isClear && (lowest > NATURAL || rung.height < lowest + REBOUND)) {
      rungs.push(rung);
      lowest = Math.min(lowest, rung.height);
    } else if (lowest < NATURAL) break;
    else [rungs.length, lowest] = [0, Infinity];
  }
  const natural = rungs.findIndex(({ height }) => height < NATURAL);
  return natural < 0 ? undefined : { rungs, natural };
}
