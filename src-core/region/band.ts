import type { EdgeSample, Sample } from './edge-samples';
import { clamp, median } from './statistics';
import { RowSampler, type CellGrid, type SampleGrid } from './cell-grid';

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

/** The departures at some points are gain (values - zero). They are worked out only where the band is shaded. */
export interface Departures {
  readonly values: Float32Array;
  readonly zero: number;
  readonly gain: number;
}

/** They may be written to `spare`, if it has room. It may be `values`. */
export function departuresOf(
  { inside, step, shading }: Band,
  values: Float32Array,
  points: SampleGrid,
  spare?: Float32Array,
): Departures {
  if (!shading) return { values, zero: inside, gain: 1 / step };
  const departures = spare?.length === values.length ? spare : new Float32Array(values.length);
  const [columns, rows, layers] = points.size;
  const sampler = new RowSampler(shading.cellGrid, points);
  const [insides, steps] = [new Float32Array(columns), new Float32Array(columns)];
  for (let z = 0, at = 0; z < layers; z++) {
    for (let y = 0; y < rows; y++) {
      sampler.sample(shading.inside, y, z, insides, 0);
      sampler.sample(shading.step, y, z, steps, 0);
      for (let x = 0; x < columns; x++, at++) departures[at] = (values[at] - insides[x]) / steps[x];
    }
  }
  return { values: departures, zero: 0, gain: 1 };
}

/** 0 at the band's limits, and 1 half a step within them. */
export function bandLevels(
  band: Band,
  intensities: Float32Array,
  points: SampleGrid,
  levels: Float32Array = new Float32Array(intensities.length),
): Float32Array {
  const { values, zero, gain } = departuresOf(band, intensities, points, levels);
  // The lesser of the two distances to the limits, without a branch.
  const [middle, halfWidth] = [(NEAR_LIMIT - band.farLimit) / 2, (NEAR_LIMIT + band.farLimit) / 2];
  for (let at = 0; at < levels.length; at++)
    levels[at] = 2 * (halfWidth - Math.abs(gain * (values[at] - zero) - middle));
  return levels;
}
