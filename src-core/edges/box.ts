import type { Vec3 } from '../volume/vec3';

/** The voxels from `origin` up to but not including `origin + size`. It may reach beyond the scan. */
export interface Box {
  readonly origin: Vec3;
  readonly size: Vec3;
}

export function padBox({ origin: [i, j, k], size: [width, height, depth] }: Box, margin: number): Box {
  return {
    origin: [i - margin, j - margin, k - margin],
    size: [width + 2 * margin, height + 2 * margin, depth + 2 * margin],
  };
}

/** Every box that takes one of the spans [first, length] that `spansOf` gives along each axis. */
export function latticeOf(size: Vec3, spansOf: (length: number, axis: number) => number[][]): Box[] {
  const [alongI, alongJ, alongK] = size.map(spansOf);
  return alongK.flatMap(([k, depth]) =>
    alongJ.flatMap(([j, height]) =>
      alongI.map(([i, width]): Box => ({ origin: [i, j, k], size: [width, height, depth] })),
    ),
  );
}

/** Planes of this many voxels keep all the stages' planes together in a 1 MB cache. */
const TILE_AREA = 8192;
const TILE_SIDE = 128;

/** Cuts a box into tiles of near-equal size. Each tile redoes a margin of its neighbours' work, so they are not small. */
export function tilesOf({ origin, size }: Box): Box[] {
  const longestRow = Math.max(TILE_SIDE, TILE_AREA / (size[1] + 4));
  const longest = [longestRow, TILE_AREA / Math.min(size[0] + 4, longestRow), TILE_SIDE];
  return latticeOf(size, (length, axis) => {
    const count = Math.ceil(length / longest[axis]);
    const cut = (part: number) => Math.floor((part * length) / count);
    return Array.from({ length: count }, (_, part) => [origin[axis] + cut(part), cut(part + 1) - cut(part)]);
  });
}

/** Copies rows of `columns` values between two arrays whose rows start a pitch apart. */
export function copyRectangle(
  target: Float32Array,
  to: number,
  targetPitch: number,
  source: Float32Array,
  from: number,
  sourcePitch: number,
  columns: number,
  rows: number,
): void {
  for (let y = 0; y < rows; y++, to += targetPitch, from += sourcePitch) {
    for (let x = 0; x < columns; x++) target[to + x] = source[from + x];
  }
}
