import type { Volume, VoxelArray } from '../../volume/volume';

/** Of the finite stored values; [Infinity, -Infinity] where there are none. */
export function storedRange(slices: readonly VoxelArray[]): [low: number, high: number] {
  let [low, high] = [Infinity, -Infinity];
  for (const slice of slices) {
    for (let at = 0; at < slice.length; at++) {
      const value = slice[at];
      if (value < low && value > -Infinity) low = value;
      if (value > high && value < Infinity) high = value;
    }
  }
  return [low, high];
}

export function valueRange({ slices, slope, intercept }: Volume): [low: number, high: number] {
  const [a, b] = storedRange(slices).map((stored) => slope * stored + intercept);
  return [Math.min(a, b), Math.max(a, b)];
}
