import { transformPoints } from '../volume/affine';
import { seededRandom } from '../volume/random';
import type { EdgeMap } from './types';

/**
 * The centres of the edge voxels, as x, y, z in LPS millimetres. Where there are more than `most`, one is drawn from
 * each of `most` equal runs; a fixed stride would draw stripes.
 */
export function edgePoints({ volume, edgeVoxels }: EdgeMap, most: number): Float32Array {
  const count = Math.min(most, edgeVoxels);
  const voxels = new Float32Array(3 * count);
  const random = seededRandom(1);
  const runStart = (run: number) => Math.floor((run * edgeVoxels) / count);
  const draw = (run: number) => runStart(run) + Math.floor(random() * (runStart(run + 1) - runStart(run)));
  const width = volume.size[0];
  let taken = 0;
  let seen = 0;
  let wanted = draw(0);
  volume.slices.forEach(({ buffer, byteOffset, length }, k) => {
    // A Buffer searches natively, several times faster than a typed array over shared memory.
    const slice = Buffer.from(buffer, byteOffset, length);
    for (let at = slice.indexOf(1); at >= 0 && taken < count; at = slice.indexOf(1, at + 1)) {
      if (seen++ !== wanted) continue;
      voxels.set([at % width, Math.floor(at / width), k], 3 * taken);
      wanted = draw(++taken);
    }
  });
  return new Float32Array(transformPoints(volume.affine, voxels));
}
