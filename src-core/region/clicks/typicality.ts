import type { Vec3 } from '../../volume/vec3';
import type { Volume } from '../../volume/volume';
import { cellMeans } from '../resample';
import { median } from '../statistics';
import { sampleOfPositive, type LogOdds } from './log-odds';

/** A seed so many standard deviations from a reading's middle intensity is no part of its tissue. */
const MOST_DEVIATIONS = 4;

/** Whether a seed lies in something that stands out from a reading, as a bone does from a head, or a vein from a liver. */
export function standsOutFrom(volume: Volume, reading: LogOdds, seed: Vec3): boolean {
  const meanAt = (voxel: Vec3) => cellMeans(volume, { origin: voxel, step: [2, 2, 2], size: [1, 1, 1] })[0];
  const values = sampleOfPositive(reading, 100).map(meanAt);
  const middle = median(values);
  const deviation = 1.48 * median(values.map((value) => Math.abs(value - middle)));
  return Math.abs(meanAt(seed) - middle) > MOST_DEVIATIONS * deviation;
}
