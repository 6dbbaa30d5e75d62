import { createHash } from 'node:crypto';
import { InputError } from '../../errors';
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

/** A project that a script wrote may expect none. */
export function checkFingerprint(volume: Volume, expected: string | undefined, path: string): void {
  if (!expected || fingerprintOf(volume) === expected) return;
  throw new InputError(
    'different-scan',
    `${path} is not the scan that this project was made on: its size or values differ. Find the original scan.`,
  );
}
