import { holdsLabels } from '../../volume/label-test';
import type { Vec3 } from '../../volume/vec3';
import { containsVoxel, createVolume, worldToVoxel, type Volume } from '../../volume/volume';
import { alongEach, cropMask, forEachVoxel, GrowingBox, intersectBoxes, voxelCount } from '../../volume/voxel-box';
import { wholeBox, widenBox, type Mask } from '../../volume/voxel-box';
import type { RegionHints } from '../types';

/** More values than this among a seed's 27 voxels are noise, and nothing further need be read of the scan. */
const MOST_VALUES_AT_SEED = 6;
const FIRST_REACH = 24;

const storedAt = ({ size, slices }: Volume, [i, j, k]: Vec3) => slices[k][i + size[0] * j];
const nearestVoxel = ({ size }: Volume, voxel: Vec3) =>
  alongEach((axis) => Math.min(Math.max(Math.round(voxel[axis]), 0), size[axis] - 1));

function liesAmongLabels(volume: Volume, seed: Vec3): boolean {
  const values = new Set<number>();
  const around = intersectBoxes(widenBox({ first: seed, last: seed }, 1), wholeBox(volume));
  forEachVoxel(around, (_, ...voxel) => values.add(storedAt(volume, voxel)));
  if (values.size > MOST_VALUES_AT_SEED) return false;
  const near = holdsLabels(volume, seed, FIRST_REACH);
  // Deep in a quiet scan a few values may lie in long runs too, so the whole volume must agree.
  return near !== false && (holdsLabels(volume, seed) ?? near ?? false);
}

/** Whether a stored value is in the range. Ids are compared in 64 bits, and only a fraction gets any slack. */
export function rangeTest({ slope, intercept }: Volume, [low, high]: readonly [number, number]) {
  return (stored: number) => {
    const value = slope * stored + intercept;
    const slack = Number.isInteger(value) ? 0 : 1e-6 * Math.abs(value);
    return value >= low - slack && value <= high + slack;
  };
}

/** The voxels that pass a test and are joined to the seeds through faces, edges or corners; a run of a row at a time. */
function floodRuns(volume: Volume, seeds: readonly Vec3[], takes: (stored: number) => boolean) {
  const [columns, rows, layers] = volume.size;
  const values = new Uint8Array(voxelCount(volume));
  const box = new GrowingBox();
  for (const pending = [...seeds]; pending.length > 0;) {
    const [i, j, k] = pending.pop()!;
    const [slice, row, start] = [volume.slices[k], columns * j, columns * (j + rows * k)];
    if (values[start + i]) continue;
    let [first, last] = [i, i];
    while (first > 0 && takes(slice[row + first - 1])) first--;
    while (last + 1 < columns && takes(slice[row + last + 1])) last++;
    values.fill(1, start + first, start + last + 1);
    box.include(first, j, k);
    box.include(last, j, k);
    for (let c = Math.max(k - 1, 0); c <= Math.min(k + 1, layers - 1); c++) {
      for (let b = Math.max(j - 1, 0); b <= Math.min(j + 1, rows - 1); b++) {
        for (let a = Math.max(first - 1, 0), wasOpen = false; a <= Math.min(last + 1, columns - 1); a++) {
          const isOpen = !values[a + columns * (b + rows * c)] && takes(volume.slices[c][a + columns * b]);
          if (isOpen && !wasOpen) pending.push([a, b, c]);
          wasOpen = isOpen;
        }
      }
    }
  }
  return { box, whole: { size: volume.size, affine: volume.affine, values } };
}

export interface SeededLabel {
  /** The seeds' pieces, in the box round them. */
  readonly mask: Mask;
  /** The same on the scan's grid, as 0 and 1. */
  asVolume(): Volume;
  holds(pointMm: Vec3): boolean;
}

/** On a mask or a label map: the seeds' own labels, or those in the range. Undefined on a scan, or for a stray seed. */
export function seededLabel(volume: Volume, { seedsMm, range }: RegionHints): SeededLabel | undefined {
  const voxels = seedsMm.map((seedMm) => worldToVoxel(volume, seedMm));
  if (voxels.length === 0 || !voxels.every((voxel) => containsVoxel(volume, voxel))) return undefined;
  const seeds = voxels.map((voxel) => nearestVoxel(volume, voxel));
  if (!seeds.every((seed) => liesAmongLabels(volume, seed))) return undefined;
  const own = seeds.map((seed) => storedAt(volume, seed));
  const takes = range ? rangeTest(volume, range) : (stored: number) => own.includes(stored);
  if (!own.every(takes)) return undefined;

  const { box, whole } = floodRuns(volume, seeds, takes);
  // A drawn solid may have square faces near the seed, and grey edges further off.
  const reach = Math.max(...alongEach((axis) => box.last[axis] - box.first[axis]));
  const middle = alongEach((axis) => (box.first[axis] + box.last[axis]) / 2);
  if (reach > FIRST_REACH && holdsLabels(volume, middle, (reach >> 1) + 3) === false) return undefined;
  const area = volume.size[0] * volume.size[1];
  function asVolume(): Volume {
    const mask = createVolume(volume, 'uint8');
    mask.slices.forEach((slice, k) => slice.set(whole.values.subarray(k * area, (k + 1) * area)));
    return mask;
  }
  function holds(pointMm: Vec3): boolean {
    const [i, j, k] = nearestVoxel(volume, worldToVoxel(volume, pointMm));
    return whole.values[i + volume.size[0] * j + area * k] > 0;
  }
  return { mask: cropMask(whole, box), asVolume, holds };
}
