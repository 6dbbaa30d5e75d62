import { InputError } from '../../errors';
import { affineColumn, affineFromAxes, applyAffine } from '../../volume/affine';
import { scale, type Vec3 } from '../../volume/vec3';
import type { VoxelArray } from '../../volume/volume';
import { byAxis } from '../placement';
import type { OpenOptions } from '../scan';
import type { ScanSource } from '../scan-source';
import { newSlice, rounderFor } from './samples';

function cropOf(path: string, size: Vec3, crop: OpenOptions['crop']): { from: Vec3; kept: Vec3 } {
  if (!crop) return { from: [0, 0, 0], kept: size };
  const { from, to } = crop;
  const fits = (axis: number) => from[axis] >= 0 && from[axis] <= to[axis] && to[axis] < size[axis];
  if (![...from, ...to].every(Number.isInteger) || ![0, 1, 2].every(fits)) {
    const last = size.map((side) => side - 1);
    throw new InputError(
      'bad-crop',
      `The crop from ${from} to ${to} does not fit ${path}. Give its first voxel and then its last, from 0,0,0 to ${last}.`,
    );
  }
  return { from, kept: byAxis((axis) => to[axis] - from[axis] + 1) };
}

/**
 * Crops and downsamples slice by slice, so the whole scan is never in memory. Each new voxel is the mean of a block
 * and lies at its centre; voxels that fill no last block are dropped.
 */
export function reduce(path: string, source: ScanSource, { crop, downsample = [1, 1, 1] }: OpenOptions): ScanSource {
  if (!downsample.every((factor) => Number.isInteger(factor) && factor >= 1)) {
    throw new InputError('bad-downsample', `Cannot downsample by ${downsample}. Give whole numbers of 1 or more.`);
  }
  if (!crop && downsample.every((factor) => factor === 1)) return source;
  const { from, kept } = cropOf(path, source.size, crop);
  const block = byAxis((axis) => Math.min(downsample[axis], kept[axis]));
  const size = byAxis((axis) => Math.floor(kept[axis] / block[axis]));
  const [i, j, k] = block.map((factor, axis) => scale(affineColumn(source.affine, axis), factor));
  const firstCentre = byAxis((axis) => from[axis] + (block[axis] - 1) / 2);
  const [columns, rows] = size;
  const [across, down, deep] = block;

  function addSlice(slice: VoxelArray, sums: Float64Array): void {
    for (let row = 0; row < rows * down; row++) {
      const sumsRow = Math.floor(row / down) * columns;
      let at = (from[1] + row) * source.size[0] + from[0];
      for (let column = 0; column < columns; column++) {
        let sum = 0;
        for (let n = 0; n < across; n++) sum += slice[at++];
        sums[sumsRow + column] += sum;
      }
    }
  }

  async function* read(first: number, end: number, place: (k: number) => VoxelArray) {
    const whole = newSlice(source.type, source.size);
    const sums = new Float64Array(columns * rows);
    const round = rounderFor(source.type);
    let added = 0;
    for await (const slice of source.read(from[2] + first * deep, from[2] + end * deep, () => whole)) {
      addSlice(slice, sums);
      if (++added % deep > 0) continue;
      const target = place(first + added / deep - 1);
      for (let at = 0; at < sums.length; at++) target[at] = round(sums[at] / (across * down * deep));
      sums.fill(0);
      yield target;
    }
  }
  return { ...source, size, affine: affineFromAxes(i, j, k, applyAffine(source.affine, firstCentre)), read };
}
