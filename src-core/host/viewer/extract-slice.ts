import { VOXEL_ARRAYS, type Volume } from '../../volume/volume';
import type { SliceAddress, SliceValues } from '../protocol/slices';

export function extractSlice(
  { size, slices, slope, intercept, type }: Volume,
  { axis, index }: SliceAddress,
): SliceValues {
  if (axis === 2) return { stored: slices[index].slice(), slope, intercept };
  const [width, first, stride] = axis === 1 ? [size[0], size[0] * index, 1] : [size[1], index, size[0]];
  const stored = new VOXEL_ARRAYS[type](width * size[2]);
  slices.forEach((voxels, k) => {
    for (let u = 0; u < width; u++) stored[u + width * k] = voxels[first + stride * u];
  });
  return { stored, slope, intercept };
}
