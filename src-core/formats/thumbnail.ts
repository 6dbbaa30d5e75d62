import type { VoxelArray } from '../volume/volume';

/** A grey picture of one slice, stretched to its own contrast. */
export interface Thumbnail {
  readonly width: number;
  readonly height: number;
  /** Pixel (x, y) is at x + width * y, from 0 for black to 255 for white. */
  readonly pixels: Uint8Array;
}

/** This share of the pixels at either end is clipped, so that a few outliers do not flatten the rest. */
const CLIPPED = 0.005;

/** In true proportions, with `side` pixels along the longer edge.  */
export function thumbnailOf(
  slice: VoxelArray,
  [columns, rows]: readonly number[],
  { side, spacing = [1, 1], whiteIsLow }: { side: number; spacing?: readonly number[]; whiteIsLow?: boolean },
): Thumbnail {
  const extent = [columns * spacing[0], rows * spacing[1]];
  const [width, height] = extent.map((mm) => Math.max(Math.round((side * mm) / Math.max(...extent)), 1));
  const values = Float64Array.from({ length: width * height }, (_, at) => {
    const [x, y] = [((at % width) + 0.5) / width, (Math.floor(at / width) + 0.5) / height];
    return (whiteIsLow ? -1 : 1) * slice[Math.floor(x * columns) + columns * Math.floor(y * rows)];
  });
  const sorted = values.filter(Number.isFinite).sort();
  const ends = (share: number) => [
    sorted[Math.floor(share * sorted.length)],
    sorted[Math.ceil((1 - share) * sorted.length) - 1],
  ];
  const [low, high] = ends(CLIPPED)[0] < ends(CLIPPED)[1] ? ends(CLIPPED) : ends(0);
  const greys = Uint8ClampedArray.from(values, (value) => (255 * (value - low)) / (high - low));
  return { width, height, pixels: new Uint8Array(greys.buffer) };
}
