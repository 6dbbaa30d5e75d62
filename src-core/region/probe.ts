import { spacingOf, voxelSizeOf } from '../volume/affine';
import { add, normalize, scale, type Vec3 } from '../volume/vec3';
import { containsVoxel, type Volume } from '../volume/volume';
import type { EdgeSample, Sample } from './edge-samples';
import { noiseNear } from './noise';
import { median, quantile } from './statistics';
import { boundsAround, cellGridOver, perAxis, sampleAlong, cellImageOf } from './cell-grid';

/** The first edges that rays from a seed meet. */
export interface Probe {
  readonly edges: readonly EdgeSample[];
  /** The intensities on the way to them. */
  readonly within: readonly Sample[];
  /** How far nine rays in ten go. */
  readonly reachMm: number;
}

const RAYS = 128;
/** Lengths along a ray are counted in samples, two to a cell. */
const RAY_SAMPLES = 64;
/** An edge is a change within four cells; shading needs much longer. */
const EDGE_SAMPLES = 8;
/** In a thinner slab, rays keep to the slices. */
const FEWEST_SLICES = 6;
const BLUR_CELLS = 0.7;
/** Changes below so many standard deviations of noise stop every ray at once. */
const NOISE_MARGIN = 2.5;
/** At a boundary, asking for twice the change lengthens the rays by less than this factor and these samples. */
const MOST_STRETCH = 1.35;
const MOST_GAIN = 6;
/** Or, as for a seed far off centre, this share of the rays stop in the same place for both changes. */
const LEAST_SHARP_SHARE = 0.5;
const SAME_PLACE = 3;
/** A near miss up to this stretch, clear of the noise, comes before a plateau of so many times its change. */
const MOST_MISSED_STRETCH = 1.8;
const FAR_STRONGER = 3;
/** Edges nearer than this were a finer subvolume's to find, unless its noise hid them. */
const LEAST_COARSE_LENGTH = 14;
/** Of the contrast, the change at which rays stop when the edges are read. */
const TRIGGER_SHARE = 0.3;

interface Ray {
  /** Voxels from one sample to the next. */
  readonly step: Vec3;
  readonly values: Float64Array;
  /** The largest change within EDGE_SAMPLES that has been met up to each sample. */
  readonly record: Float64Array;
}

/**
 * Finds what counts as an edge around a seed. Let d(t) be the middle length of rays that stop at the first change of
 * intensity above t. Among noise, texture and shading d grows quickly with t; once the rays end on a boundary it hardly
 * grows. Yields each such plateau, nearest first, from ever larger and coarser surveys; then the nearest miss.
 */
export function* probesFrom(volume: Volume, seed: Vec3): Generator<Probe> {
  const voxelMm = voxelSizeOf(volume.affine);
  const spacing = spacingOf(volume.affine);
  const extentMm = Math.max(...perAxis((axis) => volume.size[axis] * spacing[axis]));
  let finerFloor = Infinity;
  let nearMiss: { stretch: number; change: number; clear: boolean; read(): Probe[] } | undefined;
  for (let cellMm = voxelMm; cellMm === voxelMm || (cellMm * RAY_SAMPLES) / 4 < extentMm; cellMm *= 2) {
    const rays = castRays(volume, seed, cellMm);
    const largest = Math.max(...rays.map(({ record }) => record[record.length - 1]));
    const noise = noiseNear(volume, seed, BLUR_CELLS * Math.min(cellMm, 4 * voxelMm));
    let plateau: number[] = [];
    const floor = Math.max(NOISE_MARGIN * noise, largest / 200);
    for (let change = floor; change < largest; change *= 2 ** 0.25) {
      const [near, far] = [middleLength(rays, change), middleLength(rays, 2 * change)];
      const shortest = change > finerFloor || cellMm > 2 * voxelMm ? LEAST_COARSE_LENGTH : 0;
      const stretch = near < shortest || far === Infinity ? Infinity : (far + 2) / (near + 2);
      const flat = stretch <= MOST_STRETCH && far - near <= MOST_GAIN;
      if (flat || (stretch < Infinity && sharpShare(rays, change) >= LEAST_SHARP_SHARE)) plateau.push(change);
      else if (plateau.length) {
        // Between a faint, ragged boundary and the far stronger skin of the whole body, the seed means the former.
        if (nearMiss?.clear && plateau[0] > FAR_STRONGER * nearMiss.change) yield* nearMiss.read();
        yield* readEdges(rays, seed, median(plateau), cellMm);
        plateau = [];
      } else if (stretch < (nearMiss?.stretch ?? Infinity) && !(nearMiss?.clear && change > 2 * nearMiss.change)) {
        const trigger = change;
        const clear = stretch < MOST_MISSED_STRETCH && near >= EDGE_SAMPLES && change > 1.3 * floor;
        nearMiss = { stretch, change, clear, read: () => readEdges(rays, seed, trigger, cellMm) };
      }
    }
    finerFloor = floor;
  }
  if (nearMiss) yield* nearMiss.read();
}

/** Directions follow a Fibonacci spiral over the sphere. A ray ends early where it leaves the scan. */
function castRays(volume: Volume, seed: Vec3, cellMm: number): Ray[] {
  const spacing = spacingOf(volume.affine);
  const cellGrid = cellGridOver(
    volume,
    boundsAround(volume, seed, (cellMm * RAY_SAMPLES) / 2),
    (1.2 * RAY_SAMPLES) ** 3,
  );
  const image = cellImageOf(volume, cellGrid, BLUR_CELLS * cellMm);
  const profile = new Float64Array(EDGE_SAMPLES + RAY_SAMPLES);
  return Array.from({ length: RAYS }, (_, ray) => {
    const height = 1 - (2 * ray + 1) / RAYS;
    const turn = ray * Math.PI * (3 - Math.sqrt(5));
    const ring = Math.sqrt(1 - height * height);
    const spiral = [ring * Math.cos(turn), ring * Math.sin(turn), height];
    const direction = normalize(perAxis((axis) => (volume.size[axis] < FEWEST_SLICES ? 0 : spiral[axis])));
    const step = perAxis((axis) => (direction[axis] * cellMm) / 2 / spacing[axis]);
    sampleAlong(image, seed, step, -EDGE_SAMPLES, profile);
    const values = profile.slice(EDGE_SAMPLES, EDGE_SAMPLES + samplesInScan(volume, seed, step));
    const record = new Float64Array(values.length);
    for (let at = 0, largest = 0; at < values.length; at++) {
      const from = Math.max(at - EDGE_SAMPLES, 0);
      const change = values[at] - values[from];
      // What only carries on the slope before it is shading.
      const before = values[from] - profile[EDGE_SAMPLES + 2 * from - at];
      record[at] = largest = Math.max(largest, Math.min(Math.abs(change), Math.abs(change - before)));
    }
    return { step, values, record };
  });
}

/** The number of a ray's samples before the first, other than the seed, that lies outside the scan. */
function samplesInScan(volume: Volume, seed: Vec3, step: Vec3): number {
  const isInside = (at: number) => containsVoxel(volume, add(seed, scale(step, at)));
  return isInside(1) ? firstWhere(RAY_SAMPLES, (at) => at > 1 && !isInside(at)) : 1;
}

/** The first index below `count` that passes a test which all later ones pass too, or else `count`. */
function firstWhere(count: number, passes: (index: number) => boolean): number {
  let first = 0;
  for (let end = count; first < end;) {
    const middle = (first + end) >> 1;
    if (passes(middle)) end = middle;
    else first = middle + 1;
  }
  return first;
}

/** The first sample by which a ray has met a larger change, or -1. */
function stopOf({ record }: Ray, change: number): number {
  return record[record.length - 1] > change ? firstWhere(record.length, (at) => record[at] > change) : -1;
}

/** Rays that leave the scan before any edge say nothing, and a handful of rays is not enough. */
function middleLength(rays: readonly Ray[], change: number): number {
  const lengths: number[] = [];
  for (const ray of rays) {
    const stop = stopOf(ray, change);
    if (stop >= 0 || ray.values.length === RAY_SAMPLES) lengths.push(stop >= 0 ? stop : Infinity);
  }
  return lengths.length >= RAYS / 16 ? median(lengths) : Infinity;
}

function sharpShare(rays: readonly Ray[], change: number): number {
  const gains = rays.map((ray) =>
    stopOf(ray, change) < SAME_PLACE ? -1 : stopOf(ray, 2 * change) - stopOf(ray, change),
  );
  return gains.filter((gain) => gain >= 0 && gain <= SAME_PLACE).length / rays.length;
}

/** Nothing where the steps turn out to be slopes, which the rays would run down without stopping. */
function readEdges(rays: readonly Ray[], seed: Vec3, change: number, cellMm: number): Probe[] {
  const edges = rays.flatMap((ray) => edgeOn(ray, seed, change) ?? []);
  const trigger = TRIGGER_SHARE * median(edges.map(({ inner, outer }) => Math.abs(outer - inner)));
  if (middleLength(rays, trigger) === Infinity) return [];
  if (trigger > 1.1 * change) return readEdges(rays, seed, trigger, cellMm);
  const lengths = rays.map((ray) => (stopOf(ray, change) < 0 ? ray.values.length : stopOf(ray, change)));
  const within = rays.flatMap(({ values, step }, ray) =>
    Array.from(values.subarray(0, Math.max(lengths[ray] - 3, 1)), (value, at) => ({
      voxel: add(seed, scale(step, at)),
      value,
    })),
  );
  return [{ edges, within, reachMm: (quantile(lengths, 0.9) * cellMm) / 2 }];
}

function edgeOn(ray: Ray, seed: Vec3, change: number): EdgeSample | undefined {
  const { values, step } = ray;
  const stop = stopOf(ray, change);
  if (stop < 0) return undefined;
  const inner = values[Math.max(stop - EDGE_SAMPLES, 0)];
  const sign = Math.sign(values[stop] - inner);
  let end = stop;
  while (end < stop + 1.5 * EDGE_SAMPLES && sign * (values[end + 1] - values[end]) > 0) end++;
  // A ray that ends on the slope has not seen the step's height.
  return end < RAY_SAMPLES - 1 ? { voxel: add(seed, scale(step, stop)), inner, outer: values[end] } : undefined;
}
