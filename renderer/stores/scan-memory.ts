import type { OpenOptions, ScanDescription } from '../../src-core/formats/scan';
import { add, type Vec3 } from '../../src-core/volume/vec3';
import { VOXEL_ARRAYS } from '../../src-core/volume/volume';
import type { ScanSummary } from './scan';

/** What is left of a scan after its crop and downsampling. */
export function keptOf({ grid, bytes }: ScanDescription, { crop, downsample = [1, 1, 1] }: OpenOptions) {
  const { from, to } = crop ?? { from: [0, 0, 0] as Vec3, to: add(grid.size, [-1, -1, -1]) };
  const size = downsample.map((factor, axis) => Math.ceil((to[axis] - from[axis] + 1) / factor));
  return { size, bytes: size.reduce((product, side, axis) => (product * side) / grid.size[axis], bytes) };
}

export const bytesOf = ({ grid, type }: ScanSummary): number =>
  grid.size.reduce((product, side) => product * side, VOXEL_ARRAYS[type].BYTES_PER_ELEMENT);
