// These have a worker to themselves, so that no other work delays a change of slice.
import type { Vec3 } from '../../volume/vec3';
import { containsVoxel, valueAt, worldToVoxel } from '../../volume/volume';
import type { Slab, SliceAddress } from '../protocol/slices';
import { projectSlab, reslice } from '../viewer/reslice';
import type { TaskContext } from './context';

export const slice = ({ slab, ...address }: SliceAddress & { slab?: Slab }, { volume, progress }: TaskContext) =>
  slab ? projectSlab(volume, address, slab, progress) : reslice(volume, address);

/** The value of the voxel in which a point lies, as stored; NaN beyond the scan. */
export function value({ pointMm }: { pointMm: Vec3 }, { volume }: TaskContext): number {
  const voxel = worldToVoxel(volume, pointMm);
  const [i, j, k] = voxel.map((index, axis) => Math.min(Math.round(index), volume.size[axis] - 1));
  return containsVoxel(volume, voxel) ? valueAt(volume, i, j, k) : NaN;
}
