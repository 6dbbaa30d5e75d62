import { InputError } from '../../errors';
import type { Progress } from '../../progress';
import { holdsLabels } from '../../volume/label-test';
import { createVolume, type Volume } from '../../volume/volume';
import { alongEach, forEachVoxel, gridOfBox, GrowingBox, voxelCount, type VoxelBox } from '../../volume/voxel-box';
import { grouped, unsupported } from '../faults';
import type { ScanSource } from '../scan-source';
import { loadVolume } from '../voxels/load-volume';
import type { Label } from './types';

/** More distinct values than this are a scan, whatever their pattern. */
const MOST_LABELS = 100_000;
/** So few whole numbers are taken for labels, however speckled they are. */
const FEW_LABELS = 8;

/** The box of each stored value, or of what `keyOf` makes of it. Undefined where there are too many. */
function boxesOfValues({ size, slices }: Volume, keyOf = (stored: number) => stored) {
  const boxes = new Map<number, GrowingBox>();
  for (let k = 0; k < size[2]; k++) {
    const slice = slices[k];
    for (let j = 0; j < size[1]; j++) {
      for (let i = 0, row = size[0] * j; i < size[0];) {
        const [first, stored] = [i, slice[row + i]];
        while (++i < size[0] && slice[row + i] === stored);
        const key = keyOf(stored);
        if (!boxes.has(key)) boxes.set(key, new GrowingBox());
        boxes.get(key)!.include(first, j, k);
        boxes.get(key)!.include(i - 1, j, k);
      }
    }
    if (boxes.size > MOST_LABELS) return undefined;
  }
  return boxes;
}

function labelIn(volume: Volume, id: string, box: VoxelBox, byteOf: (stored: number) => number): Label {
  const grid = gridOfBox(volume, box);
  function mask() {
    const values = new Uint8Array(voxelCount(grid));
    forEachVoxel(box, (at, i, j, k) => (values[at] = byteOf(volume.slices[k][i + volume.size[0] * j])));
    return { ...grid, values };
  }
  return { id, grid, mask };
}

/** One label from shares of `full`, or none if no voxel is over half full. Its mask keeps the box of all above 0. */
export function fractionalLabel(volume: Volume, id: string, full: number): Label[] {
  const byteOf = (stored: number) =>
    Math.min(Math.max(Math.round((255 * (volume.slope * stored + volume.intercept)) / full), 0), 255);
  const boxes = boxesOfValues(volume, byteOf)!;
  if (![...boxes.keys()].some((byte) => byte > 127)) return [];
  const box = new GrowingBox();
  for (const [byte, { first, last }] of boxes) if (byte > 0) for (const end of [first, last]) box.include(...end);
  boxes.delete(0);
  // Shares that are all alike are a plain mask, whose staircase must be smoothed.
  const label = labelIn(volume, id, box, byteOf);
  return [{ ...label, isFractional: boxes.size > 1 }];
}

/** Reads 64-bit ids again, exactly, and numbers them from 1. */
async function renumbered(path: string, source: ScanSource): Promise<{ volume: Volume; ids: string[] }> {
  const { wide } = source.read;
  if (!wide) throw unsupported(path, 'holds labels above 2^53 in this form', 'Export it as 64-bit integers in NRRD');
  const volume = createVolume(source, 'uint32');
  const numbers = new Map([[0n, 0]]);
  let k = 0;
  for await (const ids of wide()) {
    const slice = volume.slices[k++];
    for (let at = 0; at < slice.length; at++) {
      if (!numbers.has(ids[at])) numbers.set(ids[at], numbers.size);
      slice[at] = numbers.get(ids[at])!;
    }
  }
  return { volume, ids: [...numbers.keys()].map(String) };
}

function labelsAmong(volume: Volume, boxes: Map<number, VoxelBox>, idOf: (stored: number) => string): Label[] {
  return [...boxes]
    .map(([value, box]) => labelIn(volume, idOf(value), box, (stored) => (stored === value ? 1 : 0)))
    .filter(({ id }) => id !== '0')
    .sort((a, b) => (BigInt(a.id) < BigInt(b.id) ? -1 : 1));
}

/** Every value but 0 is a label. Values between 0 and 1 are one label's probabilities. A grey scan is refused. */
export async function labelsOfSource(path: string, source: ScanSource, progress?: Progress): Promise<Label[]> {
  const volume = await loadVolume(path, source, progress);
  const valueOf = (stored: number) => volume.slope * stored + volume.intercept;
  const boxes = boxesOfValues(volume);
  const values = [...(boxes?.keys() ?? [])].map(valueOf);
  // A scale in a NIfTI header leaves whole numbers a little off.
  const isWhole = (value: number) => Math.abs(value - Math.round(value)) < (volume.slope === 1 ? 1e-6 : 0.01);
  const areWhole = boxes && values.every(isWhole) && new Set(values.map(Math.round)).size === values.length;
  const isShare = (stored: number) => valueOf(stored) > -1e-3 && valueOf(stored) < 1 + 1e-3;
  if (!areWhole && volume.slices.every((slice) => slice.every(isShare))) return fractionalLabel(volume, '1', 1);

  const middle = alongEach((axis) => (volume.size[axis] - 1) / 2);
  if (!boxes || !areWhole || (boxes.size > FEW_LABELS && holdsLabels(volume, middle) === false)) {
    const count = boxes ? grouped(boxes.size) : `over ${grouped(MOST_LABELS)}`;
    throw new InputError(
      'not-labels',
      `${path} is a scan and no label map: its ${count} values are shades of grey. Open it as a scan, and give a seed or a range.`,
    );
  }
  if (values.every((value) => Math.abs(value) <= Number.MAX_SAFE_INTEGER))
    return labelsAmong(volume, boxes, (stored) => String(Math.round(valueOf(stored))));
  const exact = await renumbered(path, source);
  return labelsAmong(exact.volume, boxesOfValues(exact.volume) ?? new Map(), (stored) => exact.ids[stored]);
}
