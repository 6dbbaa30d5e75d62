import type { Vec3 } from '../volume/vec3';
import type { Volume } from '../volume/volume';
import { clamp } from './statistics';

/** Of a large cell's voxels only so many are read along each axis, which bounds the cost on any scan. */
const MOST_TAPS = 4;

/** Along one axis, cell c is the sum over t of weights[c count + t] times voxel `voxels[places[c count + t]]`. */
interface Taps {
  readonly count: number;
  readonly voxels: Int32Array;
  readonly places: Int32Array;
  readonly weights: Float32Array;
}

/** Each voxel weighs by its overlap with the cell. A cell counts as a voxel wide at least, which interpolates linearly. */
function tapsAlong(origin: number, step: number, cells: number, voxelCount: number): Taps {
  const width = Math.max(step, 1);
  const exact = Math.ceil(width) + 1 <= MOST_TAPS;
  const count = exact ? Math.ceil(width) + 1 : MOST_TAPS;
  const placeOf = new Map<number, number>();
  const places = new Int32Array(cells * count);
  const weights = new Float32Array(cells * count);
  for (let cell = 0, at = 0; cell < cells; cell++) {
    const start = origin + step * cell - width / 2;
    for (let tap = 0; tap < count; tap++, at++) {
      // Taps that fall between two voxels round towards the cell's middle, or all would err the same way.
      const spread = start + (width * (tap + 0.5)) / count + (2 * tap < count ? 1e-9 : -1e-9);
      const voxel = exact ? Math.round(start) + tap : Math.round(spread);
      const overlap = Math.min(voxel + 0.5, start + width) - Math.max(voxel - 0.5, start);
      weights[at] = exact ? Math.max(overlap, 0) / width : 1 / count;
      const within = clamp(voxel, 0, voxelCount - 1);
      if (!placeOf.has(within)) placeOf.set(within, placeOf.size);
      places[at] = placeOf.get(within) ?? 0;
    }
  }
  return { count, voxels: Int32Array.from(placeOf.keys()), places, weights };
}

/** target[cell] = the weighted sum of the runs of `length` values that its taps name in `source`. */
function blendRuns(source: Float32Array, taps: Taps, length: number, target: Float32Array): void {
  const { count, places, weights } = taps;
  target.fill(0);
  for (let at = 0; at < places.length; at++) {
    const weight = weights[at];
    if (weight === 0) continue;
    const from = places[at] * length;
    const to = Math.floor(at / count) * length;
    for (let x = 0; x < length; x++) target[to + x] += weight * source[from + x];
  }
}

/** The scan's mean over the cell around each point. Beyond its faces the scan continues with its nearest value. */
export function cellMeans(
  volume: Omit<Volume, 'affine' | 'type'>,
  { origin, step, size }: Record<'origin' | 'step' | 'size', Vec3>,
): Float32Array {
  const [alongX, alongY, alongZ] = size.map((cells, axis) =>
    tapsAlong(origin[axis], step[axis], cells, volume.size[axis]),
  );
  const { count, weights } = alongX;
  const columns = alongX.places.map((place) => alongX.voxels[place]);
  const planeLength = size[0] * size[1];
  const line = new Float32Array(volume.size[0]);
  const [first, last] = [columns[0], columns[columns.length - 1]];
  const rows = new Float32Array(size[0] * alongY.voxels.length);
  const planes = new Float32Array(planeLength * alongZ.voxels.length);
  alongZ.voxels.forEach((k, plane) => {
    const slice = volume.slices[k];
    for (let row = 0, cell = 0; row < alongY.voxels.length; row++) {
      // A copy of one type keeps the loop fast whatever types of voxel it has met.
      const from = volume.size[0] * alongY.voxels[row];
      line.set(slice.subarray(from + first, from + last + 1), first);
      for (let at = 0; at < columns.length; cell++) {
        let sum = 0;
        for (let tap = 0; tap < count; tap++, at++) sum += weights[at] * line[columns[at]];
        rows[cell] = volume.slope * sum + volume.intercept;
      }
    }
    blendRuns(rows, alongY, size[0], planes.subarray(plane * planeLength, (plane + 1) * planeLength));
  });
  const means = new Float32Array(planeLength * size[2]);
  blendRuns(planes, alongZ, planeLength, means);
  return means;
}
