import { regionFor } from '../../pipeline/region-source';
import type { SegmentSettings } from '../../pipeline/settings';
import type { RegionField } from '../../region/types';
import type { SliceAddress, SliceValues } from '../protocol/slices';
import { forEachPixel, sliceSize } from '../viewer/reslice';
import type { TaskContext } from './context';

let latest: { key: string; field: RegionField } | undefined;

/** How freely the surface would move at each voxel of a slice: from 0, not at all, to 1. */
export function slice(
  { hints, ...address }: SliceAddress & { hints: SegmentSettings },
  context: TaskContext,
): SliceValues {
  const { volume, progress } = context;
  const key = JSON.stringify(hints);
  if (latest?.key !== key) latest = { key, field: regionFor(volume, hints, progress) };
  const { field } = latest;
  const [width, height] = sliceSize(volume, address);
  const stored = new Uint8Array(width * height);
  let row = -1;
  forEachPixel(volume, address, (pixel, i, j, k) => {
    if (pixel >= width * (row + 1)) progress('Computing the speed', (row = Math.floor(pixel / width)) / height);
    stored[pixel] = Math.ceil(255 * Math.max(field.level(Math.round(i), Math.round(j), Math.round(k)), 0));
  });
  return { stored, slope: 1 / 255, intercept: 0 };
}
