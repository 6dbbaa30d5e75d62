import type { VoxelArray, VoxelType } from '../../volume/volume';
import type { ScanSource } from '../scan-source';

import type { Frame } from './frames';
import { newStoredSlice, storedSlices } from './stored-slices';

/** Padding nearer to the true values than this share of their range does no harm, and may be a true value too. */
const PADDING_GAP = 0.05;

/**
 * Gives padding the slice's lowest true value, where it lies above the true values, or below both them and zero. It would
 * otherwise make the strongest edge of the scan. A padding of zero stays, being the background already.
 */
function fillPadding(values: VoxelArray, frame: Frame, [least, most]: readonly [number, number]): boolean {
  if (least === most && !values.includes(least)) return false;
  // Whole numbers beyond any 16-bit value keep this loop in integer arithmetic.
  let [low, high] = [2 ** 30 - 1, -(2 ** 30)];
  let isPadded = false;
  for (let at = 0; at < values.length; at++) {
    const value = values[at];
    if (value >= least && value <= most) isPadded = true;
    else {
      if (value < low) low = value;
      if (value > high) high = value;
    }
  }
  const gap = PADDING_GAP * (high - low);
  const isBelow = most < low - gap && frame.slope * most + frame.intercept < 0;
  if (!isPadded || low > high || !(isBelow || (least > high + gap && least > 0))) return false;
  for (let at = 0; at < values.length; at++) if (values[at] >= least && values[at] <= most) values[at] = low;
  return true;
}

function rescale(stored: VoxelArray, { image: { table }, slope, intercept }: Frame, target: VoxelArray): void {
  if (!table) for (let at = 0; at < stored.length; at++) target[at] = slope * stored[at] + intercept;
  else {
    const { first, values } = table;
    for (let at = 0; at < stored.length; at++)
      target[at] = values[Math.min(Math.max(stored[at] - first, 0), values.length - 1)];
  }
}

/** Frames that share a type and a rescale keep their stored values. Otherwise each is rescaled into floats. */
export function valuesOf(
  frames: readonly Frame[],
  warnings: string[],
): Pick<ScanSource, 'type' | 'slope' | 'intercept' | 'read'> {
  const [first] = frames;
  const isUniform = frames.every(
    ({ image, slope, intercept }) =>
      !image.table && image.type === first.image.type && slope === first.slope && intercept === first.intercept,
  );
  const type: VoxelType = isUniform ? first.image.type : 'float32';

  async function* read(from: number, to: number, place: (k: number) => VoxelArray) {
    const wanted = frames.slice(from, to);
    let [k, isPadded] = [from, false];
    for await (const stored of storedSlices(wanted, (n) => (isUniform ? place(from + n) : newStoredSlice(wanted[n])))) {
      const [frame, target] = [frames[k], place(k++)];
      if (frame.image.padding && fillPadding(stored, frame, frame.image.padding)) isPadded = true;
      if (!isUniform) rescale(stored, frame, target);
      else if (stored !== target) target.set(stored);
      yield target;
    }
    if (isPadded) warnings.push("The padding outside the field of view is given each slice's lowest value.");
  }
  return { type, slope: isUniform ? first.slope : 1, intercept: isUniform ? first.intercept : 0, read };
}
