import type { SampleGrid } from '../cell-grid';
import { INSIDE, type Watershed } from './watershed';

/** However the blur falls, a free voxel keeps its side by this much, so that no thin branch closes or wall opens. */
const LEAST_INSIDE = 0.3;
const LEAST_OUTSIDE = 0.1;
/** Takes a clump of edge voxels out of the region. */
const BIAS = 0.01;

/**
 * The levels of a box of voxels: 1 inside, 0 on an edge and -1 elsewhere, under a binomial blur. That takes the
 * staircase out of the edges, and swallows a stray piece of edge that has the region on both sides.
 */
export function levelsOf(watershed: Watershed, { origin, size }: SampleGrid): Float32Array {
  const { clearance } = watershed;
  const [a, b, c] = size.map((side) => side + 2);
  const sides = new Float32Array(a * b * c);
  for (let z = 0, at = 0; z < c; z++) {
    for (let y = 0; y < b; y++) {
      for (let x = 0; x < a; x++, at++) {
        const cell = clearance.nearestCell(origin[0] + x - 1, origin[1] + y - 1, origin[2] + z - 1);
        const label = watershed.labelOf(cell);
        sides[at] = label === INSIDE ? 1 : !label && clearance.isKnownShut(cell) ? 0 : -1;
      }
    }
  }
  let blurred = sides;
  for (const step of [1, a, a * b]) {
    const sharp = blurred;
    blurred = new Float32Array(sharp.length);
    for (let at = step; at < sharp.length - step; at++)
      blurred[at] = (sharp[at - step] + 2 * sharp[at] + sharp[at + step]) / 4;
  }
  const levels = new Float32Array(size[0] * size[1] * size[2]);
  for (let z = 1, out = 0; z < c - 1; z++) {
    for (let y = 1; y < b - 1; y++) {
      for (let at = 1 + a * (y + b * z), x = 1; x < a - 1; x++, at++, out++) {
        if (sides[at] > 0) levels[out] = Math.max(blurred[at], LEAST_INSIDE);
        else levels[out] = sides[at] < 0 ? Math.min(blurred[at], -LEAST_OUTSIDE) : blurred[at] - BIAS;
      }
    }
  }
  return levels;
}
