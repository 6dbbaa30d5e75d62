// The arrays of HDF5, MINC and Zarr, which have any number of axes and are read a box at a time.
import type { Vec3 } from '../../volume/vec3';
import type { VoxelArray } from '../../volume/volume';
import { damaged } from '../faults';
import { MOST_CHANNELS } from '../files/name-numbers';
import { checkCount, checkSize } from '../limits';
import { alongAxes, byAxis, statedSpacing } from '../placement';
import type { ScanEntry, ScanSource } from '../scan-source';
import { bytesPerSample, voxelTypeOf, type SampleArray, type SampleType } from '../voxels/samples';
import type { VoxelFacts } from '../voxels/stored-voxels';

export interface Box {
  readonly data: SampleArray;
  /** How far apart in `data` the neighbours along each axis lie. */
  readonly stride: readonly number[];
}

export interface StoredArray {
  /** The slowest axis first. */
  readonly shape: readonly number[];
  /** The shape of the pieces that are unpacked whole. */
  readonly chunks?: readonly number[];
  readonly sample: SampleType;
  read(start: readonly number[], count: readonly number[]): Box | Promise<Box>;
}

export interface ArrayAxes {
  /** Which of the array's axes a volume's three are. The last is missing in a single slice. */
  readonly spatial: readonly number[];
  /** For all of the array's axes, where they have names. */
  readonly names: readonly string[];
}

/** One volume of an array, with its index along each axis that is not of space. */
export interface ArrayVolume extends ScanEntry {
  readonly index: readonly number[];
  open(): ScanSource;
}

/** A slab of slices is read at once, as deep as a chunk if it then takes no more than this. */
const SLAB_BYTES = 2 ** 28;

export const productOf = (counts: readonly number[]) => counts.reduce((product, count) => product * count, 1);

export const stridesOf = (shape: readonly number[]) => shape.map((_, axis) => productOf(shape.slice(axis + 1)));

const NAMES = new Map([
  ['t', 'time point'],
  ['time', 'time point'],
  ['c', 'channel'],
]);

/** The axes named x, y and z. Without names, the last three, or those before a last one that is as short as channels are. */
export function axesOf(shape: readonly number[], stated: readonly string[] = []): ArrayAxes {
  const names = stated.length === shape.length ? stated.map((name) => name.toLowerCase()) : [];
  const fastestFirst = [...shape.keys()].reverse();
  const named = fastestFirst.filter((axis) => /^[xyz]$/.test(names[axis]));
  const isNamed = named.length >= 2 && new Set(named.map((axis) => names[axis])).size === named.length;
  if (isNamed) return { spatial: named, names };
  const skipped = shape.length > 3 && shape[shape.length - 1] <= MOST_CHANNELS ? 1 : 0;
  return { spatial: fastestFirst.slice(skipped, skipped + 3), names: [] };
}

/** From a step and an origin for each of the array's axes. Each runs along the world's axis of its name. */
export function placementAlong(
  { spatial, names }: ArrayAxes,
  stepsMm: readonly number[],
  originMm: readonly number[] = [],
) {
  const rows = spatial.map((axis, n) => (names.length > 0 ? 'xyz'.indexOf(names[axis]) : n));
  if (rows.length < 3) rows.push(3 - rows[0] - rows[1]);
  const { spacing, spacingAssumed } = statedSpacing(spatial.map((axis) => stepsMm[axis]));
  const affine = alongAxes([0, 0, 0]);
  for (const [n, row] of rows.entries()) {
    affine[4 * row + n] = spacing[n];
    affine[4 * row + 3] = originMm[spatial[n]] || 0;
  }
  return { affine, spacingAssumed };
}

function copySlice({ data, stride }: Box, [i, j, k]: readonly number[], depth: number, size: Vec3, slice: VoxelArray) {
  const first = depth && depth * stride[k];
  const isPlain = stride[i] === 1 && stride[j] === size[0] && data.constructor === slice.constructor;
  if (isPlain) return slice.set((data as VoxelArray).subarray(first, first + slice.length));
  for (let y = 0, to = 0; y < size[1]; y++) {
    for (let x = 0, at = first + y * stride[j]; x < size[0]; x++, at += stride[i]) slice[to++] = Number(data[at]);
  }
}

export function arrayVolumes(
  path: string,
  array: StoredArray,
  { spatial, names }: ArrayAxes,
  facts: VoxelFacts,
): ArrayVolume[] {
  const { shape, chunks = [], sample } = array;
  if (![...shape, ...chunks].every((side) => Number.isInteger(side) && side > 0) || spatial.length < 2) {
    throw damaged(path, `it states an array of ${shape.join(' x ')} values`);
  }
  const size = byAxis((n) => shape[spatial[n]] ?? 1);
  checkSize(path, size, bytesPerSample(sample));
  checkSize(path, [1, 1, 1], productOf(chunks) * bytesPerSample(sample));
  const others = shape.map((side, axis) => (spatial.includes(axis) ? 1 : side));
  checkCount(path, productOf(others), 'volumes');
  const deep = spatial[2];
  const mostSlices = Math.ceil(SLAB_BYTES / (size[0] * size[1] * bytesPerSample(sample)));
  const chunkSlices = chunks[deep] ?? 1;

  return Array.from({ length: productOf(others) }, (_, n) => {
    const index = stridesOf(others).map((stride, axis) => Math.floor(n / stride) % others[axis]);
    async function* read(from: number, to: number, place: (k: number) => VoxelArray) {
      while (from < to) {
        const slices = Math.min(to - from, chunkSlices - (from % chunkSlices), mostSlices);
        const box = await array.read(
          index.map((at, axis) => (axis === deep ? from : at)),
          shape.map((side, axis) => (axis === deep ? slices : spatial.includes(axis) ? side : 1)),
        );
        for (let depth = 0; depth < slices; depth++) {
          const slice = place(from++);
          copySlice(box, spatial, depth, size, slice);
          yield slice;
        }
      }
    }
    const labels = index.flatMap((at, axis) =>
      others[axis] > 1 ? `${NAMES.get(names[axis]) ?? 'volume'} ${at + 1}` : [],
    );
    return {
      index,
      summary: { id: String(n + 1), description: labels.join(', '), size },
      open: () => ({
        slope: 1,
        intercept: 0,
        ...facts,
        size,
        type: voxelTypeOf(array),
        warnings: [...(facts.warnings ?? [])],
        read,
      }),
    };
  });
}
