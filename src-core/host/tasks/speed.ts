import { createRegionField } from '../../region/region-field';
import type { RegionField, RegionHints } from '../../region/types';
import { axesAcross, type SliceAddress, type SliceValues } from '../protocol/slices';
import type { TaskContext } from './context';

let latest: { key: string; field: RegionField } | undefined;

/** How freely the surface would move at each voxel of a slice: from 0, not at all, to 1. */
export function slice(
  { axis, index, hints }: SliceAddress & { hints: RegionHints },
  context: TaskContext,
): SliceValues {
  const { volume, progress } = context;
  const key = JSON.stringify(hints);
  if (latest?.key !== key) latest = { key, field: createRegionField(volume, hints, progress) };
  const [uAxis, vAxis] = axesAcross(axis);
  const [width, height] = [volume.size[uAxis], volume.size[vAxis]];
  const stored = new Uint8Array(width * height);
  const voxel = [index, index, index];
  for (let v = 0; v < height; v++) {
    progress('Computing the speed', v / height);
    voxel[vAxis] = v;
    for (let u = 0; u < width; u++) {
      voxel[uAxis] = u;
      stored[u + width * v] = Math.ceil(255 * Math.max(latest.field.level(voxel[0], voxel[1], voxel[2]), 0));
    }
  }
  return { stored, slope: 1 / 255, intercept: 0 };
}
