import { createHash } from 'node:crypto';
import { seededRandom } from '../../volume/random';
import { valueAt, type Volume } from '../../volume/volume';

const SAMPLED_VOXELS = 2 ** 16;

/** The values of the same scattered voxels each time, which cost the same for a scan of any size. */
export function scatteredValues(volume: Volume, count: number): Float32Array {
  const random = seededRandom(1);
  const anyIndex = (axis: number) => Math.floor(random() * volume.size[axis]);
  return Float32Array.from({ length: count }, () => valueAt(volume, anyIndex(0), anyIndex(1), anyIndex(2)));
}

/** Depends on the size and the values, and not on the format or on how the values are stored. */
export function fingerprintOf(volume: Volume): string {
  const hash = createHash('sha256').update(volume.size.join('x')).update(scatteredValues(volume, SAMPLED_VOXELS));
  return hash.digest('hex').slice(0, 32);
}

/** Counts the releases that corrected a reader. Release 0.1 saved the hash alone. */
const READERS_MARK = 'r2-';

/** What a project saves: the hash, marked with the readers that gave it. */
export const markedFingerprintOf = (volume: Volume) => READERS_MARK + fingerprintOf(volume);

export const parseFingerprint = (saved: string) => ({
  hash: saved.replace(/^r\d+-/, ''),
  isEarlier: !saved.startsWith(READERS_MARK),
});
