import type { Volume } from '../volume/volume';
import { cellToVoxel, type CellGrid, type SampleGrid } from './cell-grid';
import { extentOf, forEachPiece, FREE, SHUT, type Flood } from './flood';
import { exitsOf, type Subvolume } from './subvolume';

/** A hole is real from this many voxels on, the volume of a ball just over two across. */
const FEWEST_HOLE_CELLS = 6;

/** Lifts a fence at each side of the subvolume by which the body leaves, since nothing is known of what lies beyond. */
export function openExits(volume: Volume, subvolume: Subvolume, body: Flood, fence: Float32Array): void {
  const { below, above, any } = exitsOf(volume, subvolume, body);
  const [columns, rows, layers] = subvolume.size;
  const exits = (axis: number, cell: number) =>
    (cell === 0 && below[axis]) || (cell === subvolume.size[axis] - 1 && above[axis]);
  for (let z = 0, cell = 0; any && z < layers; z++) {
    for (let y = 0; y < rows; y++) {
      for (let x = 0; x < columns; x++, cell++) if (exits(0, x) || exits(1, y) || exits(2, z)) fence[cell] = 1;
    }
  }
}

/**
 * The cells of the enclosed holes in a body that are not real: those whose level nowhere falls below -`depth`, and
 * those of a few voxels. In a coarse subvolume a real hole may look as faint, so only holes within the band count there.
 */
export function pinholesIn(
  subvolume: Subvolume,
  body: Flood,
  levelAt: (cell: number) => number,
  depth: number,
): number[] {
  const fine = subvolume.step.every((voxels) => voxels === 1);
  const { first, last } = extentOf(subvolume, body.cells);
  const state = new Uint8Array(body.state.length).fill(SHUT);
  for (let z = first[2]; z <= last[2]; z++) {
    for (let y = first[1]; y <= last[1]; y++) {
      const row = subvolume.size[0] * (y + subvolume.size[1] * z);
      state.set(body.state.subarray(row + first[0], row + last[0] + 1), row + first[0]);
    }
  }
  const pinholes: number[] = [];
  forEachPiece(subvolume, state, FREE, (hole, touchesShut) => {
    if (touchesShut) return;
    const faint = hole.every((cell) => levelAt(cell) > (fine ? -depth : 0));
    if (faint || (fine && hole.length < FEWEST_HOLE_CELLS)) for (const cell of hole) pinholes.push(cell);
  });
  return pinholes;
}

/**
 * Gives a function that raises the levels at some points to those of the pinholes' plugs: the trilinear value of 1 at
 * the pinholes and -1 at all other cells. It works only around the pinholes.
 */
export function plugsOf(
  grid: CellGrid,
  pinholes: readonly number[],
): (levels: Float32Array, points: SampleGrid) => void {
  const centres = Float64Array.from(pinholes.flatMap((cell) => cellToVoxel(grid, cell)));
  const { step: reach } = grid;
  return (levels, { origin, step, size }) => {
    const shares = new Map<number, number>();
    const first = (at: number, axis: number) =>
      Math.max(Math.floor((centres[at + axis] - reach[axis] - origin[axis]) / step[axis]) + 1, 0);
    const end = (at: number, axis: number) =>
      Math.min(Math.ceil((centres[at + axis] + reach[axis] - origin[axis]) / step[axis]), size[axis]);
    const weight = (at: number, axis: number, point: number) =>
      1 - Math.abs(origin[axis] + point * step[axis] - centres[at + axis]) / reach[axis];
    for (let at = 0; at < centres.length; at += 3) {
      for (let z = first(at, 2); z < end(at, 2); z++) {
        for (let y = first(at, 1); y < end(at, 1); y++) {
          for (let x = first(at, 0); x < end(at, 0); x++) {
            const point = x + size[0] * (y + size[1] * z);
            shares.set(point, (shares.get(point) ?? 0) + weight(at, 0, x) * weight(at, 1, y) * weight(at, 2, z));
          }
        }
      }
    }
    for (const [point, share] of shares) levels[point] = Math.max(levels[point], 2 * share - 1);
  };
}
