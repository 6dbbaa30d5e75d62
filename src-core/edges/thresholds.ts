import { spacingOf } from '../volume/affine';
import type { Vec3 } from '../volume/vec3';
import type { Volume } from '../volume/volume';
import { latticeOf, type Box } from './box';
import { gradientBox } from './gradient';
import { LEAST_MAGNITUDE } from './maxima';
import { gaussianWeights, smoothBox } from './smooth-box';

/** The sample is a lattice of bricks, so its cost does not grow with the scan. It covers a scan of 80³ whole. */
const BRICKS_AN_AXIS = 5;
const BRICK_SIDE = 16;

/**
 * Under Gaussian noise that gives each of the gradient's components the deviation s, its magnitude follows Maxwell's
 * law: a quarter of the voxels lie below 1.10 s, and one in 10¹³ above 8 s. The margin covers voxels that are not
 * cubes, where one or two components carry most of the noise.
 */
const QUARTILE_DEVIATIONS = 1.1;
const STRONG_DEVIATIONS = 8;
/** An edge far fainter than the scan's clear ones is texture, even where there is no noise to hide it. */
const FAINTEST_SHARE = 0.1;

function sampleBricks(size: Vec3): Box[] {
  return latticeOf(size, (length) => {
    const count = Math.min(BRICKS_AN_AXIS, Math.ceil(length / BRICK_SIDE));
    const side = Math.min(BRICK_SIDE, Math.floor(length / count));
    return Array.from({ length: count }, (_, part) => [Math.floor(((part + 0.5) * length) / count - side / 2), side]);
  });
}

/** Counts values of 0 or more by the leading bits of their float32 form, in bins at most 6% wide at any scale. */
class LogHistogram {
  private static readonly SHIFT = 19;
  private readonly counts = new Uint32Array(2 ** (31 - LogHistogram.SHIFT));
  private static readonly FINITE_BINS = 0x7f800000 >>> LogHistogram.SHIFT;

  add(values: Float32Array): void {
    const bits = new Uint32Array(values.buffer);
    for (let at = 0; at < bits.length; at++) this.counts[bits[at] >>> LogHistogram.SHIFT]++;
  }

  /** The quantile of the finite values from about `least` up, as the lower end of its bin. */
  quantile(share: number, least = 0): number {
    const value = Float32Array.of(least);
    const bits = new Uint32Array(value.buffer);
    const first = bits[0] >>> LogHistogram.SHIFT;
    let total = 0;
    for (let bin = first; bin < LogHistogram.FINITE_BINS; bin++) total += this.counts[bin];
    let bin = first;
    for (let seen = this.counts[bin]; seen < share * total; seen += this.counts[bin]) bin++;
    bits[0] = bin << LogHistogram.SHIFT;
    return value[0];
  }
}

/**
 * The deviation that white noise leaves on the gradient's noisiest component. The noise is measured by the alternating
 * sum over a cell of 2 x 2 x 2 voxels, which smooth shapes hardly touch; it has the deviation √8, and a median size of
 * 0.6745 times that. A separable filter then scales it by the product of its factors' Euclidean norms.
 */
function whiteNoiseDeviation(volume: Volume, bricks: readonly Box[], sigmaMm: number): number {
  const sizes = new LogHistogram();
  for (const { origin, size } of bricks) {
    let values = smoothBox(volume, origin, size, 0);
    for (const stride of [1, size[0], size[0] * size[1]]) {
      const finer = values;
      values = finer.slice(stride).map((value, at) => value - finer[at]);
    }
    sizes.add(values.map(Math.abs));
  }
  const gains = spacingOf(volume.affine).map((spacing) => {
    const weights = gaussianWeights(sigmaMm / spacing);
    const bell = (t: number) => weights[Math.abs(t)] ?? 0;
    const taps = Array.from({ length: 2 * weights.length + 1 }, (_, t) => t - weights.length);
    const across = Math.hypot(...taps.map((t) => (bell(t - 1) + 2 * bell(t) + bell(t + 1)) / 4));
    return { across, along: Math.hypot(...taps.map((t) => (bell(t + 1) - bell(t - 1)) / (2 * spacing))) };
  });
  const gain = Math.max(
    ...gains.map(({ along }, axis) => along * gains[(axis + 1) % 3].across * gains[(axis + 2) % 3].across),
  );
  return (gain * sizes.quantile(0.5)) / (0.6745 * Math.sqrt(8));
}

function measureHighThreshold(volume: Volume, sigmaMm: number): number {
  const bricks = sampleBricks(volume.size);
  const magnitudes = new LogHistogram();
  for (const brick of bricks) magnitudes.add(gradientBox(volume, brick, sigmaMm));

  let aboveNoise = (STRONG_DEVIATIONS * magnitudes.quantile(0.25)) / QUARTILE_DEVIATIONS;
  const halfOfSteepest = magnitudes.quantile(0.999) / 2;
  if (aboveNoise > halfOfSteepest) {
    // Either the sample holds only noise, or, as in a foam, so many edges that the quartile is no measure of noise.
    const aboveWhiteNoise = STRONG_DEVIATIONS * whiteNoiseDeviation(volume, bricks, sigmaMm);
    aboveNoise = Math.min(aboveNoise, Math.max(halfOfSteepest, aboveWhiteNoise));
  }
  return Math.max(aboveNoise, FAINTEST_SHARE * magnitudes.quantile(0.95, Math.max(aboveNoise, LEAST_MAGNITUDE)));
}

/** A preview asks again for every slice. */
const latest = new WeakMap<Volume, { sigmaMm: number; high: number }>();

/** The magnitude that noise does not reach and that the scan's real edges do. It scales with the scan's units. */
export function chooseHighThreshold(volume: Volume, sigmaMm: number): number {
  if (latest.get(volume)?.sigmaMm !== sigmaMm)
    latest.set(volume, { sigmaMm, high: measureHighThreshold(volume, sigmaMm) });
  return latest.get(volume)!.high;
}
