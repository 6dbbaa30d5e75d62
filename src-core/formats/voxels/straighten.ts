import { affineColumn, affineFromAxes, applyAffine, invertAffine, type Affine } from '../../volume/affine';
import { add, cross, dot, length, normalize, scale, subtract, type Vec3 } from '../../volume/vec3';
import type { VoxelArray } from '../../volume/volume';
import { rounded } from '../faults';
import { checkSize } from '../limits';
import type { ScanSource } from '../scan-source';
import { bytesPerSample, newSlice, rounderFor } from './samples';
import { storedRange } from './value-range';

/** A tenth of a degree. Less comes from rounded headers; the affine keeps it, and no measurement notices. */
const SKEW_COSINE = 0.002;

/** A plane this close to a slice, as a share of the step, is that slice. */
const SAME_PLANE = 1e-3;

/** Adds `weight` times the row, moved right by `shift` voxels, to `sums`. Beyond the row's ends lies `fill`. */
function addRow(row: VoxelArray, shift: number, weight: number, fill: number, sums: Float64Array): void {
  const last = row.length - 1;
  for (let x = 0; x < sums.length; x++) {
    const at = x - shift;
    let value = fill;
    if (at > 0 && at < last) {
      const left = Math.floor(at);
      value = at === left ? row[left] : row[left] + (at - left) * (row[left + 1] - row[left]);
    } else if (at >= -0.5 && at <= last + 0.5) {
      value = row[at <= 0 ? 0 : last];
    }
    sums[x] += weight * value;
  }
}

/**
 * Resamples parallel slices, linearly, onto an even grid with square corners. Slice k starts at `origins[k]`; they rise
 * along the normal and may shift sideways. The new grid keeps the direction of the rows, their spacing and the plane of
 * the first slice, and grows to hold everything. Where no slice reaches, it has the slice's lowest value.
 */
export function resampleSlices(path: string, source: ScanSource, origins: readonly Vec3[], stepMm: number): ScanSource {
  const [columns, rows] = source.size;
  const [across, down, deep] = [0, 1, 2].map((axis) => affineColumn(source.affine, axis));
  const lean = dot(across, down) / dot(across, across);
  const upright = subtract(down, scale(across, lean));
  const normal = normalize(cross(across, down));
  const step = scale(normal, dot(normal, deep) < 0 ? -stepMm : stepMm);
  const toGrid = invertAffine(affineFromAxes(across, upright, step, origins[0]));
  const starts = origins.map((origin) => applyAffine(toGrid, origin));
  const [left, top] = [0, 1].map((axis) => starts.reduce((least, start) => Math.min(least, start[axis]), 0));
  const [right, bottom] = [0, 1].map((axis) => starts.reduce((most, start) => Math.max(most, start[axis]), 0));
  const corner = [Math.round(left + Math.min(lean * (rows - 1), 0)), Math.round(top)];
  const size: Vec3 = [
    Math.round(right + Math.max(lean * (rows - 1), 0)) - corner[0] + columns,
    Math.round(bottom) - corner[1] + rows,
    Math.round(starts[starts.length - 1][2]) + 1,
  ];
  checkSize(path, size, bytesPerSample(source.type));
  const origin = add(origins[0], add(scale(across, corner[0]), scale(upright, corner[1])));

  /** The one or two slices that make plane k, with their weights. */
  function slicesFor(k: number): [slice: number, weight: number][] {
    const above = starts.findIndex((start) => start[2] >= k - SAME_PLANE);
    if (above < 0) return [[starts.length - 1, 1]];
    if (starts[above][2] <= k + SAME_PLANE) return [[above, 1]];
    const share = (k - starts[above - 1][2]) / (starts[above][2] - starts[above - 1][2]);
    return [
      [above - 1, 1 - share],
      [above, share],
    ];
  }

  function addSliceRow(n: number, slice: VoxelArray, fill: number, y: number, weight: number, sums: Float64Array) {
    const at = y + corner[1] - starts[n][1];
    const within = Math.min(Math.max(at, 0), rows - 1);
    const upper = Math.floor(within);
    for (const [j, share] of [
      [upper, 1 - (within - upper)],
      [upper + 1, within - upper],
    ]) {
      if (share === 0) continue;
      const shift = Math.abs(at - within) > 0.5 ? Infinity : starts[n][0] + lean * j - corner[0];
      addRow(slice.subarray(j * columns, (j + 1) * columns), shift, weight * share, fill, sums);
    }
  }

  async function* read(from: number, to: number, place: (k: number) => VoxelArray) {
    const held = [0, 1].map(() => newSlice(source.type, source.size));
    const fills = [0, 0];
    const sums = new Float64Array(size[0]);
    const round = rounderFor(source.type);
    const lastFor = (k: number) => Math.max(...slicesFor(k).map(([n]) => n));
    let [k, n] = [from, slicesFor(from)[0][0]];
    for await (const slice of source.read(n, lastFor(to - 1) + 1, (next) => held[next % 2])) {
      fills[n % 2] = storedRange([slice])[0];
      for (; k < to && lastFor(k) <= n; k++) {
        const [target, parts] = [place(k), slicesFor(k)];
        for (let y = 0; y < size[1]; y++) {
          sums.fill(0);
          for (const [part, weight] of parts) addSliceRow(part, held[part % 2], fills[part % 2], y, weight, sums);
          for (let x = 0; x < size[0]; x++) target[y * size[0] + x] = round(sums[x]);
        }
        yield target;
      }
      n++;
    }
  }
  return { ...source, size, affine: affineFromAxes(across, upright, step, origin), read };
}

/** For slices that lie at whole `places` along the source's third axis, with some places left free. */
export function fillGaps(path: string, source: ScanSource, places: readonly number[]): ScanSource {
  if (places.every((place, k) => place === k)) return source;
  const origins = places.map((place) => applyAffine(source.affine, [0, 0, place]));
  return resampleSlices(path, source, origins, length(affineColumn(source.affine, 2)));
}

const directionsOf = (affine: Affine) => [0, 1, 2].map((axis) => normalize(affineColumn(affine, axis)));

/** The largest cosine between two axes. */
const skewOf = (affine: Affine) =>
  Math.max(...directionsOf(affine).map((axis, n, axes) => Math.abs(dot(axis, axes[(n + 1) % 3]))));

export const isSkewed = (affine: Affine) => skewOf(affine) >= SKEW_COSINE;

/** Smoothing and gradients work along the grid's axes, and so need them at right angles. */
export function straighten(path: string, source: ScanSource): ScanSource {
  if (!isSkewed(source.affine)) return source;
  const axes = directionsOf(source.affine);
  const degrees = rounded(Math.round((Math.asin(skewOf(source.affine)) * 1800) / Math.PI) / 10);
  source.warnings.push(`The slices of ${path} are tilted by ${degrees}°, and are resampled onto a square grid.`);
  const origins = Array.from({ length: source.size[2] }, (_, k) => applyAffine(source.affine, [0, 0, k]));
  const stepMm = Math.abs(dot(affineColumn(source.affine, 2), normalize(cross(axes[0], axes[1]))));
  return resampleSlices(path, source, origins, stepMm);
}
