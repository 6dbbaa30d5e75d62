import type { Vec3 } from '../../volume/vec3';
import { sampleLinear } from '../../volume/sample';
import type { TaskContext } from './context';

/** Small enough to send and upload in a blink, and for any graphics card. */
const LONGEST_SIDE = 224;

/** The scan on a coarser grid over the same box, with `low` as 0 and `high` as 255. */
export function reduced({ low, high }: { low: number; high: number }, { volume, progress }: TaskContext) {
  const [nx, ny, nz] = volume.size.map((count) => Math.min(count, LONGEST_SIDE));
  const size: Vec3 = [nx, ny, nz];
  const [xs, ys, zs] = size.map((count, axis) =>
    Float64Array.from({ length: count }, (_, at) => ((at + 0.5) * volume.size[axis]) / count - 0.5),
  );
  const values = new Uint8ClampedArray(nx * ny * nz);
  for (let k = 0, at = 0; k < nz; k++) {
    progress('Preparing the volume rendering', k / nz);
    for (let j = 0; j < ny; j++) {
      for (let i = 0; i < nx; i++)
        values[at++] = (255 * (sampleLinear(volume, xs[i], ys[j], zs[k]) - low)) / (high - low);
    }
  }
  return { size, values: new Uint8Array(values.buffer) };
}
