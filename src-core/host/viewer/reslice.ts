import type { Progress } from '../../progress';
import { affineColumn } from '../../volume/affine';
import { sampleLinear } from '../../volume/sample';
import { add, scale, subtract } from '../../volume/vec3';
import { valueAt, worldToVoxel, type Grid, type Volume } from '../../volume/volume';
import { axesAcross, slabReach, type Slab, type SliceAddress, type SliceValues } from '../protocol/slices';
import { extractSlice } from './extract-slice';

/** Whether the address names one of the volume's own slices, which need no resampling. */
export function isOwnSlice({ size, affine }: Grid, { axis, index, grid }: SliceAddress): boolean {
  const sameGrid = !grid || (String(grid.size) === String(size) && String(grid.affine) === String(affine));
  return sameGrid && Number.isInteger(index) && index >= 0 && index < size[axis];
}

/** The slice's width and height in pixels. */
export function sliceSize(volume: Grid, { axis, grid = volume }: SliceAddress): [number, number] {
  const [uAxis, vAxis] = axesAcross(axis);
  return [grid.size[uAxis], grid.size[vAxis]];
}

/** Visits each pixel of a slice that lies within the volume, row by row, with its continuous index in the volume. */
export function forEachPixel(
  volume: Grid,
  address: SliceAddress,
  visit: (pixel: number, i: number, j: number, k: number) => void,
): void {
  const { axis, index, grid = volume } = address;
  const [width, height] = sliceSize(volume, address);
  const firstMm = add(affineColumn(grid.affine, 3), scale(affineColumn(grid.affine, axis), index));
  const first = worldToVoxel(volume, firstMm);
  const [[ui, uj, uk], [vi, vj, vk]] = axesAcross(axis).map((each) =>
    subtract(worldToVoxel(volume, add(firstMm, affineColumn(grid.affine, each))), first),
  );
  const [endI, endJ, endK] = volume.size.map((count) => count - 0.5);
  for (let v = 0; v < height; v++) {
    for (let u = 0; u < width; u++) {
      const i = first[0] + u * ui + v * vi;
      const j = first[1] + u * uj + v * vj;
      const k = first[2] + u * uk + v * vk;
      if (i > -0.5 && j > -0.5 && k > -0.5 && i < endI && j < endJ && k < endK) visit(u + width * v, i, j, k);
    }
  }
}

const sampleNearest = (volume: Volume, i: number, j: number, k: number) =>
  valueAt(volume, Math.round(i), Math.round(j), Math.round(k));

/** Any slice through a volume, with NaN beyond it. Classes and labels need the `nearest` voxel. */
export function reslice(volume: Volume, address: SliceAddress, sampling: 'linear' | 'nearest' = 'linear'): SliceValues {
  if (isOwnSlice(volume, address)) return extractSlice(volume, address);
  const [width, height] = sliceSize(volume, address);
  const stored = new Float32Array(width * height).fill(NaN);
  const sample = sampling === 'linear' ? sampleLinear : sampleNearest;
  forEachPixel(volume, address, (pixel, i, j, k) => void (stored[pixel] = sample(volume, i, j, k)));
  return { stored, slope: 1, intercept: 0 };
}

/** The maximum, minimum or mean over the slices of a slab. What lies beyond the volume does not count. */
export function projectSlab(volume: Volume, address: SliceAddress, slab: Slab, progress?: Progress): SliceValues {
  const [width, height] = sliceSize(volume, address);
  const reach = slabReach(address.grid ?? volume, address.axis, slab.thicknessMm);
  const projected = new Float32Array(width * height).fill(NaN);
  const counts = new Uint16Array(projected.length);
  const depths = slab.projection === 'mean' ? undefined : new Int16Array(projected.length);
  const sign = slab.projection === 'min' ? -1 : 1;
  // From the middle outward, so that of equal values the one nearest to the crosshair is taken.
  for (let turn = 0; turn <= 2 * reach; turn++) {
    progress?.('Projecting the slab', turn / (2 * reach + 1));
    const depth = turn % 2 ? (turn + 1) / 2 : -turn / 2;
    const { stored, slope, intercept } = reslice(volume, { ...address, index: address.index + depth });
    for (let pixel = 0; pixel < stored.length; pixel++) {
      const value = Math.fround(slope * stored[pixel] + intercept);
      if (Number.isNaN(value)) continue;
      const count = ++counts[pixel];
      if (!depths) projected[pixel] = count === 1 ? value : projected[pixel] + (value - projected[pixel]) / count;
      else if (count === 1 || sign * value > sign * projected[pixel]) {
        projected[pixel] = value;
        depths[pixel] = depth;
      }
    }
  }
  return { stored: projected, slope: 1, intercept: 0, depths };
}

/** The box round an oblique tile of this many pixels a side is still small, and its margins cost little. */
const TILE_PIXELS = 40;

/** Any slice through a layer that is computed box by box on the volume's grid, from the nearest voxels. */
export function resliceBoxes(
  volume: Grid,
  address: SliceAddress,
  compute: (box: { origin: Grid['size']; size: Grid['size'] }) => Float32Array,
): Float32Array {
  const [width, height] = sliceSize(volume, address);
  const voxels = new Int32Array(3 * width * height);
  const tiles = new Map<number, number[]>();
  forEachPixel(volume, address, (pixel, i, j, k) => {
    voxels.set([Math.round(i), Math.round(j), Math.round(k)], 3 * pixel);
    const tile = Math.floor((pixel % width) / TILE_PIXELS) + width * Math.floor(pixel / width / TILE_PIXELS);
    if (!tiles.get(tile)?.push(pixel)) tiles.set(tile, [pixel]);
  });
  const values = new Float32Array(width * height).fill(NaN);
  for (const pixels of tiles.values()) {
    const along = [0, 1, 2].map((axis) => pixels.map((pixel) => voxels[3 * pixel + axis]));
    const [i0, j0, k0] = along.map((indices) => Math.min(...indices));
    const [ni, nj, nk] = along.map((indices) => Math.max(...indices) - Math.min(...indices) + 1);
    const box = compute({ origin: [i0, j0, k0], size: [ni, nj, nk] });
    pixels.forEach((pixel, at) => {
      values[pixel] = box[along[0][at] - i0 + ni * (along[1][at] - j0 + nj * (along[2][at] - k0))];
    });
  }
  return values;
}
