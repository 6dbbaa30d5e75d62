import { InputError } from '../errors';
import { spacingOf, voxelSizeOf } from '../volume/affine';
import type { Volume } from '../volume/volume';
import { chooseHighThreshold } from './thresholds';
import type { EdgeSettings } from './types';

/** Canny (1986) advises a high threshold two to three times the low one. */
const HIGH_OVER_LOW = 2;
/** Very thick slices must not blur away the detail within each. */
const MOST_DEFAULT_SIGMA_VOXELS = 3;
/** Time and memory grow with the blur, and one this wide is nearly always a slip of the unit. */
const MOST_SIGMA_VOXELS = 32;

const rounded = (value: number) => Number(value.toPrecision(3));

/**
 * Checks the settings that are given and chooses the others. A chosen threshold has three digits, so that typing it as
 * it is shown gives the same edges.
 */
export function resolveEdgeSettings(volume: Volume, given: Partial<EdgeSettings> = {}): EdgeSettings {
  for (const [name, value] of Object.entries({
    sigma: given.sigmaMm,
    'low threshold': given.low,
    'high threshold': given.high,
  })) {
    if (value !== undefined && !(Number.isFinite(value) && value >= 0)) {
      throw new InputError('bad-edge-settings', `The ${name} cannot be ${value}. Give a number of 0 or more.`);
    }
  }
  const finestMm = Math.min(...spacingOf(volume.affine));
  const { sigmaMm = rounded(Math.min(voxelSizeOf(volume.affine), MOST_DEFAULT_SIGMA_VOXELS * finestMm)) } = given;
  if (sigmaMm > rounded(MOST_SIGMA_VOXELS * finestMm)) {
    throw new InputError(
      'bad-edge-settings',
      `A sigma of ${sigmaMm} mm spans ${Math.round(sigmaMm / finestMm)} voxels of this scan. ` +
        `Give at most ${rounded(MOST_SIGMA_VOXELS * finestMm)} mm, or downsample the scan.`,
    );
  }
  const high = given.high ?? rounded(Math.max(chooseHighThreshold(volume, sigmaMm), HIGH_OVER_LOW * (given.low ?? 0)));
  const low = given.low ?? rounded(high / HIGH_OVER_LOW);
  if (low > high) {
    throw new InputError('bad-edge-settings', `The low threshold, ${low}, is above the high one, ${high}. Swap them.`);
  }
  return { sigmaMm, low, high };
}
