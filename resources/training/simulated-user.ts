import type { VoxelClick } from '../../src-core/region/hints';
import { distancesTo } from '../../src-core/region/distance';
import { forEachPiece, FREE, TAKEN } from '../../src-core/region/flood';
import { cellCount, cellToVoxel, perAxis, type CellGrid } from '../../src-core/region/cell-grid';

/** Some cells of a grid, which are TAKEN in `state`, with a FREE rim around them. */
export interface Piece {
  readonly grid: CellGrid;
  readonly state: Uint8Array;
  readonly count: number;
}

/** The cells that are 1 in a mask, on a grid that is cropped to them and a margin of cells. */
export function cropMask(grid: CellGrid, mask: Uint8Array, margin = [1, 1, 1]): Piece {
  const { size } = grid;
  const [first, last] = [[...size], [0, 0, 0]];
  for (let z = 0, from = 0; z < size[2]; z++) {
    for (let y = 0; y < size[1]; y++, from += size[0]) {
      const row = mask.subarray(from, from + size[0]);
      const x = row.indexOf(1);
      if (x < 0) continue;
      [first[0], first[1], first[2]] = [Math.min(first[0], x), Math.min(first[1], y), Math.min(first[2], z)];
      [last[0], last[1], last[2]] = [Math.max(last[0], row.lastIndexOf(1)), Math.max(last[1], y), z];
    }
  }
  const cropped = {
    ...grid,
    origin: perAxis((axis) => grid.origin[axis] + grid.step[axis] * (first[axis] - margin[axis])),
    size: perAxis((axis) => Math.max(last[axis] - first[axis] + 1, 0) + 2 * margin[axis]),
  };
  const state = new Uint8Array(cellCount(cropped));
  for (let z = first[2]; z <= last[2]; z++) {
    for (let y = first[1]; y <= last[1]; y++) {
      const from = size[0] * (y + size[1] * z);
      const row = y - first[1] + margin[1] + cropped.size[1] * (z - first[2] + margin[2]);
      state.set(mask.subarray(from + first[0], from + last[0] + 1), margin[0] + cropped.size[0] * row);
    }
  }
  let count = 0;
  for (let cell = 0; cell < state.length; cell++) count += state[cell];
  return { grid: cropped, state, count };
}

export function largestPiece(grid: CellGrid, mask: Uint8Array): Piece {
  const all = cropMask(grid, mask);
  let largest = new Int32Array(0);
  forEachPiece(all.grid, all.state, TAKEN, (cells) => {
    if (cells.length > largest.length) largest = cells.slice();
  });
  all.state.fill(FREE);
  for (let at = 0; at < largest.length; at++) all.state[largest[at]] = TAKEN;
  return cropMask(all.grid, all.state);
}

/** Any cell of a piece that lies at least a share of its greatest depth within it. */
function clickIn({ grid, state }: Piece, share: number, random: () => number, avoided: readonly VoxelClick[]) {
  const depths = distancesTo(grid, state, FREE);
  for (const { voxel } of avoided) {
    for (let near = 0; near < 27; near++) {
      const [x, y, z] = perAxis(
        (axis) =>
          Math.round((voxel[axis] - grid.origin[axis]) / grid.step[axis]) + (Math.floor(near / 3 ** axis) % 3) - 1,
      );
      if (x >= 0 && y >= 0 && x < grid.size[0] && y < grid.size[1])
        depths[x + grid.size[0] * (y + grid.size[1] * z)] = 0;
    }
  }
  let deepest = 0;
  for (let cell = 0; cell < depths.length; cell++) if (depths[cell] > deepest) deepest = depths[cell];
  const deep: number[] = [];
  for (let cell = 0; deepest && cell < depths.length; cell++) if (depths[cell] >= share * deepest) deep.push(cell);
  return deepest ? cellToVoxel(grid, deep[Math.floor(random() * deep.length)]) : undefined;
}

/** Someone who knows the region, and clicks where a result is furthest from it (after Xu et al. 2016). */
export class SimulatedUser {
  /** The region's surroundings, where the user looks for errors. */
  readonly grid: CellGrid;
  private readonly reference: Uint8Array;
  private readonly reachMm: number;
  private distancesMm?: Float32Array;

  constructor(
    private readonly region: Piece,
    private readonly random: () => number,
  ) {
    const { sidesMm, cellMm } = region.grid;
    this.reachMm = Math.max(cellMm * Math.cbrt((3 * region.count) / (4 * Math.PI)), 3 * Math.max(...sidesMm));
    const margin = perAxis((axis) => Math.ceil(this.reachMm / sidesMm[axis]));
    ({ grid: this.grid, state: this.reference } = cropMask(region.grid, region.state, [...margin]));
  }

  /** People do not hit the centre, so this lies anywhere in the inner part of the region's depth. */
  firstClick(leastDepth = 0.5): VoxelClick {
    return { voxel: clickIn(this.region, leastDepth, this.random, []) ?? this.region.grid.origin, inside: true };
  }

  /** A click deep in the largest connected error. `found` is positive in the cells of `grid` that a result holds. */
  correction(found: ArrayLike<number>, earlier: readonly VoxelClick[], leastDepth = 1): VoxelClick | undefined {
    const { grid, reference, reachMm } = this;
    const distancesMm = (this.distancesMm ??= distancesTo(grid, reference, TAKEN));
    const [missing, extra] = [new Uint8Array(reference.length), new Uint8Array(reference.length)];
    for (let cell = 0; cell < reference.length; cell++) {
      if (reference[cell]) missing[cell] = found[cell] > 0 ? 0 : 1;
      else if (found[cell] > 0 && distancesMm[cell] <= reachMm) extra[cell] = 1;
    }
    const [missed, spilt] = [largestPiece(grid, missing), largestPiece(grid, extra)];
    const inside = missed.count >= spilt.count;
    const voxel = clickIn(inside ? missed : spilt, leastDepth, this.random, earlier);
    return voxel && { voxel, inside };
  }
}
