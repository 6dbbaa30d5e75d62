import { rawRows, type Voxels } from '../edges/raw-planes';
import { emptyWorkspace } from '../edges/workspace';
import type { Vec3 } from '../volume/vec3';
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

/** The scan's mean over the cell around each point. Beyond its faces the scan continues with its nearest value. */
export function cellMeans(
  volume: Voxels,
  { origin, step, size }: Record<'origin' | 'step' | 'size', Vec3>,
): Float32Array {
  const [alongX, alongY, alongZ] = size.map((cells, axis) =>
    tapsAlong(origin[axis], step[axis], cells, volume.size[axis]),
  );
  const workspace = emptyWorkspace();
  const { blendAlongRows, blendRows } = workspace.kernels;
  const corner = [alongX.voxels[0], alongY.voxels[0], alongZ.voxels[0]];
  const width = alongX.voxels[alongX.voxels.length - 1] - corner[0] + 1;
  const readRows = rawRows(
    workspace,
    volume,
    corner,
    width,
    alongY.voxels.map((row) => row - corner[1]),
  );
  const raw = workspace.allocate(width * alongY.voxels.length);
  const [weightsX, weightsY, weightsZ] = [alongX, alongY, alongZ].map(({ weights }) => workspace.place(weights));
  const columns = workspace.place(alongX.places.map((place) => alongX.voxels[place] - corner[0]));
  const rows = workspace.place(alongY.places.map((place) => raw + 4 * width * place));
  // The latest slices, blended along j. The sum along i comes last, since it alone is not done four values at a time.
  const ring = Array.from({ length: alongZ.count }, () => workspace.allocate(width * size[1]));
  const slices = workspace.place(alongZ.places.map((place) => ring[place % ring.length]));
  const planeLength = size[0] * size[1];
  const [wide, plane] = [workspace.allocate(width * size[1]), workspace.allocate(planeLength)];
  const means = new Float32Array(planeLength * size[2]);
  for (let z = 0, read = 0; z < size[2]; z++) {
    const firstTap = z * alongZ.count;
    for (; read <= alongZ.places[firstTap + alongZ.count - 1]; read++) {
      readRows(raw, alongZ.voxels[read]);
      blendRows(ring[read % ring.length], rows, weightsY, alongY.count, size[1], width);
    }
    blendRows(wide, slices + 4 * firstTap, weightsZ + 4 * firstTap, alongZ.count, 1, width * size[1]);
    blendAlongRows(plane, wide, columns, weightsX, alongX.count, size[1], size[0], width);
    means.set(workspace.floatsAt(plane, planeLength), z * planeLength);
  }
  return means;
}
