import type { EdgeSample, Sample } from './edge-samples';
import { clamp, median } from './statistics';
import { resampleCells, type CellGrid, type SampleGrid } from './cell-grid';

/** `inside` and `step` where they vary over the scan, on a coarse grid. */
export interface Shading {
  readonly cellGrid: CellGrid;
  readonly inside: Float32Array;
  readonly step: Float32Array;
}

/**
 * The intensities that belong to a region. An intensity I departs from the region by u = (I - inside) / step, which is
 * 0 within it and 1 in its usual neighbour. The band is -farLimit < u < 1/2.
 */
export interface Band {
  readonly inside: number;
  readonly step: number;
  readonly farLimit: number;
  readonly shading?: Shading;
}

export const NEAR_LIMIT = 1 / 2;
/** Below this share of the boundary, neighbours on the far side of the region's intensity are taken as strays. */
const LEAST_SIDE_SHARE = 0.15;
/** Wide enough for the region's own bright spots, yet short of a neighbour with the usual contrast. */
const WIDEST_FAR_LIMIT = 0.8;
/** Fainter neighbours than this are parted by their edges, not by the band. */
const NARROWEST_FAR_LIMIT = 0.4;

export const stepOf = ({ inner, outer }: EdgeSample): number => outer - inner;

/** The band ends half way to the usual darker neighbour, and half way to the usual brighter one. */
export function bandOf(within: readonly Sample[], edges: readonly EdgeSample[]): Band | undefined {
  const sign = Math.sign(median(edges.map(stepOf))) || 1;
  const usual = edges.filter((edge) => sign * stepOf(edge) >= 0);
  const others = edges.filter((edge) => sign * stepOf(edge) < 0);
  const outside = median(usual.map(({ outer }) => outer));
  // Thin parts never reach the bulk's intensity, and a rim may overshoot it. The band has to hold both.
  const insides = [median(usual.map(({ inner }) => inner)), median(within.map(({ value }) => value))];
  const [inside] = insides.filter((value) => sign * (outside - value) > 0).sort((a, b) => sign * (b - a));
  if (inside === undefined) return undefined;
  const step = outside - inside;
  const farLimit =
    others.length < LEAST_SIDE_SHARE * edges.length
      ? Infinity
      : (inside - median(others.map(({ outer }) => outer))) / step / 2;
  return { inside, step, farLimit: clamp(farLimit, NARROWEST_FAR_LIMIT, WIDEST_FAR_LIMIT) };
}

export function departuresOf({ inside, step, shading }: Band, values: Float32Array, points: SampleGrid): Float32Array {
  const departures = new Float32Array(values.length);
  if (shading) {
    const insides = resampleCells(shading.cellGrid, shading.inside, points);
    const steps = resampleCells(shading.cellGrid, shading.step, points);
    for (let at = 0; at < values.length; at++) departures[at] = (values[at] - insides[at]) / steps[at];
  } else {
    const gain = 1 / step;
    for (let at = 0; at < values.length; at++) departures[at] = gain * (values[at] - inside);
  }
  return departures;
}

/** 0 at the band's limits, and 1 half a step within them. */
export function bandLevels(band: Band, values: Float32Array, points: SampleGrid): Float32Array {
  const { farLimit } = band;
  const levels = departuresOf(band, values, points);
  for (let at = 0; at < levels.length; at++) {
    const near = NEAR_LIMIT - levels[at];
    const far = levels[at] + farLimit;
    levels[at] = 2 * (near < far ? near : far);
  }
  return levels;
}
