import { smoothBox } from '../../edges/smooth-box';
import type { Progress } from '../../progress';
import { clamp, median } from '../../region/statistics';
import { IDENTITY } from '../../volume/affine';
import type { Calibration } from './levels';
import { INTERIOR, OUTSIDE, type VoxelBox } from './voxel-box';

/** About the matched filter for a pore two voxels across. */
export const SMOOTHING_VOXELS = 0.8;
/** A deficit of this many units is the whole contrast. Sixteen bits then hold metal thirty times as dense. */
export const FULL = 1000;
/** Streaks and rings are not noise, so nothing fainter than this share of the contrast is reported. */
export const LEAST_THRESHOLD = 0.12;
const SLAB_VOXELS = 2 ** 23;
const NOISE_SAMPLES = 50000;

export interface Deficits {
  /** By voxel of the box: how far the smoothed scan lies from sound material towards emptiness. */
  readonly values: Int16Array;
  /** Their standard deviation in sound material. */
  readonly noise: number;
  /** The least deficit that noise alone is not expected to reach anywhere in the part. */
  readonly threshold: number;
}

export function findDeficits(
  box: VoxelBox,
  level: (i: number, j: number, k: number) => number,
  { contrast }: Calibration,
  progress?: Progress,
): Deficits {
  const { origin, size, strides, zones } = box;
  const values = new Int16Array(zones.length);
  // A scanner's blur follows its voxels, so the smoothing does too.
  const inVoxels = { ...box.volume, affine: IDENTITY };
  const slabDepth = Math.ceil(SLAB_VOXELS / strides[2]);
  let interior = 0;
  for (let first = 0; first < size[2]; first += slabDepth) {
    const depth = Math.min(slabDepth, size[2] - first);
    const smoothed = smoothBox(
      inVoxels,
      [origin[0], origin[1], origin[2] + first],
      [size[0], size[1], depth],
      SMOOTHING_VOXELS,
    );
    for (let z = first, inSlab = 0; z < first + depth; z++) {
      progress?.('Searching for pores', z / size[2]);
      for (let y = 0, at = z * strides[2]; y < size[1]; y++) {
        for (let x = 0; x < size[0]; x++, at++, inSlab++) {
          if (zones[at] === OUTSIDE) continue;
          const share = (level(origin[0] + x, origin[1] + y, origin[2] + z) - smoothed[inSlab]) / contrast;
          values[at] = clamp(Math.round(FULL * share), -32767, 32767);
          if (zones[at] === INTERIOR) interior++;
        }
      }
    }
  }
  const sound: number[] = [];
  const every = Math.ceil(interior / NOISE_SAMPLES);
  for (let at = 0, seen = 0; at < zones.length; at++) {
    if (zones[at] === INTERIOR && seen++ % every === 0 && Math.abs(values[at]) < FULL / 2) sound.push(values[at]);
  }
  // The blur of pores spoils the side towards emptiness, so the noise is read from the other.
  const noise = 1.4826 * (median(sound.filter((value) => value <= 0).map(Math.abs)) || 0);
  // The largest of n normal values is about √(2 ln n); one more leaves a false pore in under 1 scan of 1,000.
  const deviations = Math.sqrt(2 * Math.log(interior + 1)) + 1;
  return { values, noise, threshold: Math.max(deviations * noise, LEAST_THRESHOLD * FULL) };
}
