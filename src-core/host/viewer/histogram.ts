import type { Volume } from '../../volume/volume';
import { scatteredValues } from '../project/fingerprint';

const SAMPLED_VOXELS = 2 ** 18;
const BINS = 160;
/** The share of voxels at each end that the first window may clip: enough to ignore metal and padding. */
const CLIPPED_SHARE = 0.002;

export interface Histogram {
  readonly min: number;
  readonly max: number;
  /** Equal bins from min to max. */
  readonly counts: Uint32Array;
  /** The values between which nearly all voxels lie. Always low < high. */
  readonly low: number;
  readonly high: number;
  /** The value that best parts the dark voxels from the bright ones. */
  readonly threshold: number;
}

/** Otsu (1979): the number of lower bins that maximises n₀ n₁ (μ₀ - μ₁)²; of equally good numbers, the middle one. */
function partingBin(counts: Uint32Array): number {
  const total = counts.reduce((sum, count) => sum + count, 0);
  const moment = counts.reduce((sum, count, bin) => sum + bin * count, 0);
  let [below, momentBelow] = [0, 0];
  const scores = Array.from(counts, (count, bin) => {
    [below, momentBelow] = [below + count, momentBelow + bin * count];
    return below * (total - below) * (momentBelow / below - (moment - momentBelow) / (total - below)) ** 2 || 0;
  });
  const best = Math.max(...scores);
  return 1 + (scores.indexOf(best) + scores.lastIndexOf(best)) / 2;
}

/** Estimated from scattered voxels, so that a large scan shows at once. */
export function estimateHistogram(volume: Volume): Histogram {
  const sorted = scatteredValues(volume, SAMPLED_VOXELS).sort();
  const quantile = (share: number) => sorted[Math.round(share * (sorted.length - 1))];
  const min = quantile(0);
  const max = quantile(1) > min ? quantile(1) : min + 1;
  const counts = new Uint32Array(BINS);
  for (const value of sorted) counts[Math.min(BINS - 1, Math.floor((BINS * (value - min)) / (max - min)))]++;
  const [low, high] = [quantile(CLIPPED_SHARE), quantile(1 - CLIPPED_SHARE)];
  const threshold = min + ((max - min) * partingBin(counts)) / BINS;
  return { min, max, counts, threshold, ...(low < high ? { low, high } : { low: min, high: max }) };
}
