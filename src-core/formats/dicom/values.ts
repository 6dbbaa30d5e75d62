import type { VoxelArray, VoxelType } from '../../volume/volume';
import type { ScanSource } from '../scan-source';
import { newSlice } from '../voxels/samples';
import type { Frame } from './frames';
import type { DicomImage } from './image';
import { frameReader, type FrameReader } from './pixels';

/** Padding nearer to the true values than this share of their range does no harm, and may be a true value too. */
const PADDING_GAP = 0.05;

/**
 * Gives padding the slice's lowest true value, where it lies above the true values, or below both them and zero. It would
 * otherwise make the strongest edge of the scan. A padding of zero stays, being the background already.
 */
function fillPadding(values: VoxelArray, frame: Frame, [least, most]: readonly [number, number]): boolean {
  let [low, high, count] = [Infinity, -Infinity, 0];
  for (let at = 0; at < values.length; at++) {
    const value = values[at];
    if (value >= least && value <= most) count++;
    else {
      if (value < low) low = value;
      if (value > high) high = value;
    }
  }
  const gap = PADDING_GAP * (high - low);
  const isBelow = most < low - gap && frame.slope * most + frame.intercept < 0;
  if (count === 0 || !(isBelow || (least > high + gap && least > 0))) return false;
  for (let at = 0; at < values.length; at++) if (values[at] >= least && values[at] <= most) values[at] = low;
  return true;
}

function copyTile(whole: VoxelArray, { image, columns, rows, tile = 0 }: Frame, target: VoxelArray): void {
  const side = image.columns / columns;
  const corner = Math.floor(tile / side) * rows * image.columns + (tile % side) * columns;
  for (let row = 0; row < rows; row++) {
    const start = corner + row * image.columns;
    target.set(whole.subarray(start, start + columns), row * columns);
  }
}

function rescale(stored: VoxelArray, { image: { table }, slope, intercept }: Frame, target: VoxelArray): void {
  if (!table) for (let at = 0; at < stored.length; at++) target[at] = slope * stored[at] + intercept;
  else {
    const { first, values } = table;
    for (let at = 0; at < stored.length; at++)
      target[at] = values[Math.min(Math.max(stored[at] - first, 0), values.length - 1)];
  }
}

/** Reads stored values, keeping the file last used open and the mosaic last used decoded. */
function storedReader(): (frame: Frame, target: VoxelArray) => Promise<void> {
  let open: { image: DicomImage; read: FrameReader; mosaic?: VoxelArray } | undefined;
  return async (frame, target) => {
    const { image } = frame;
    if (open?.image !== image) open = { image, read: frameReader(image) };
    if (frame.tile === undefined) return open.read(frame.index, target);
    if (!open.mosaic) await open.read(frame.index, (open.mosaic = newSlice(image.type, [image.columns, image.rows])));
    copyTile(open.mosaic, frame, target);
  };
}

/** Frames that share a type and a rescale keep their stored values. Otherwise each is rescaled into floats. */
export function valuesOf(
  frames: readonly Frame[],
  warnings: string[],
): Pick<ScanSource, 'type' | 'slope' | 'intercept' | 'read'> {
  const [first] = frames;
  const isUniform = frames.every(
    ({ image, slope, intercept }) =>
      !image.table &&
      image.type === first.image.type &&
      slope === first.slope &&
      intercept === first.intercept &&
      slope > 0,
  );
  const type: VoxelType = isUniform ? first.image.type : 'float32';

  async function* read(from: number, to: number, place: (k: number) => VoxelArray) {
    const readStored = storedReader();
    let isPadded = false;
    for (let k = from; k < to; k++) {
      const [frame, target] = [frames[k], place(k)];
      const stored = isUniform ? target : newSlice(frame.image.type, [frame.columns, frame.rows]);
      await readStored(frame, stored);
      if (frame.image.padding && fillPadding(stored, frame, frame.image.padding)) isPadded = true;
      if (!isUniform) rescale(stored, frame, target);
      yield target;
    }
    if (isPadded) warnings.push("The padding outside the field of view is given each slice's lowest value.");
  }
  return { type, slope: isUniform ? first.slope : 1, intercept: isUniform ? first.intercept : 0, read };
}
