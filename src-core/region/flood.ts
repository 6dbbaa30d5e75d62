import type { Vec3 } from '../volume/vec3';
import { cellCount, stridesOf, type CellGrid } from './cell-grid';

/** A cell's state. Shut cells are the grid's rim and those behind a wall. */
export const FREE = 0;
export const TAKEN = 1;
export const SHUT = 2;

/** Some cells of a grid, as a list and as each cell's state. */
export interface Flood {
  readonly cells: Int32Array;
  readonly state: Uint8Array;
}

export function rimOf(cellGrid: CellGrid): Uint8Array {
  const [columns, rows, layers] = cellGrid.size;
  const state = new Uint8Array(cellCount(cellGrid)).fill(SHUT);
  for (let z = 1; z < layers - 1; z++) {
    for (let y = 1; y < rows - 1; y++) {
      const row = columns * (y + rows * z);
      state.fill(FREE, row + 1, row + columns - 1);
    }
  }
  return state;
}

/** Takes the starting cells, and every free cell joined to them through faces whose value lies between the limits. */
export function floodFrom(
  cellGrid: CellGrid,
  starts: ArrayLike<number>,
  values: Float32Array,
  before: Uint8Array,
  low = 0,
  high = Infinity,
): Flood {
  const offsets = offsetsOf(cellGrid);
  const state = before.slice();
  const queue = new Int32Array(state.length);
  let count = 0;
  for (let at = 0; at < starts.length; at++) {
    if (state[starts[at]] === TAKEN) continue;
    state[starts[at]] = TAKEN;
    queue[count++] = starts[at];
  }
  for (let at = 0; at < count; at++) {
    for (let face = 0; face < 6; face++) {
      const next = queue[at] + offsets[face];
      if (state[next] !== FREE || values[next] <= low || values[next] > high) continue;
      state[next] = TAKEN;
      queue[count++] = next;
    }
  }
  return { cells: queue.subarray(0, count), state };
}

/** The cells within the rim that have positive values. */
export function floodOfPositive(grid: CellGrid, values: Float32Array): Flood {
  const state = rimOf(grid);
  const cells = new Int32Array(state.length);
  let count = 0;
  for (let cell = 0; cell < state.length; cell++) {
    if (state[cell] !== FREE || values[cell] <= 0) continue;
    state[cell] = TAKEN;
    cells[count++] = cell;
  }
  return { cells: cells.subarray(0, count), state };
}

/** The part of a flood that passes a test. */
export function partOf(flood: Flood, keeps: (cell: number) => boolean): Flood {
  const state = flood.state.slice();
  const cells = new Int32Array(flood.cells.length);
  let count = 0;
  for (let at = 0; at < cells.length; at++) {
    const cell = flood.cells[at];
    if (keeps(cell)) cells[count++] = cell;
    else state[cell] = FREE;
  }
  return { cells: cells.subarray(0, count), state };
}

export function offsetsOf(cellGrid: CellGrid): Int32Array {
  const [, row, layer] = stridesOf(cellGrid);
  return Int32Array.of(1, row, layer, -1, -row, -layer);
}

/** The cells of a flood that share a face with a cell whose state in `other` is `wanted`. */
export function cellsBeside(cellGrid: CellGrid, cells: Int32Array, other: Uint8Array, wanted: number): number[] {
  const [, row, layer] = stridesOf(cellGrid);
  const beside: number[] = [];
  for (let at = 0; at < cells.length; at++) {
    const cell = cells[at];
    const alongRow = other[cell - 1] === wanted || other[cell + 1] === wanted;
    const alongColumn = other[cell - row] === wanted || other[cell + row] === wanted;
    if (alongRow || alongColumn || other[cell - layer] === wanted || other[cell + layer] === wanted) beside.push(cell);
  }
  return beside;
}

/** Hands over each face-joined piece of the cells in a state, with whether it touches a shut cell. Uses up `state`. */
export function forEachPiece(
  cellGrid: CellGrid,
  state: Uint8Array,
  wanted: number,
  visit: (cells: Int32Array, touchesShut: boolean) => void,
): void {
  const SEEN = 3;
  const offsets = offsetsOf(cellGrid);
  const queue = new Int32Array(state.length);
  for (let first = state.indexOf(wanted); first >= 0; first = state.indexOf(wanted, first)) {
    let count = 1;
    let touchesShut = false;
    queue[0] = first;
    state[first] = SEEN;
    for (let at = 0; at < count; at++) {
      for (let face = 0; face < 6; face++) {
        const next = queue[at] + offsets[face];
        if (state[next] === SHUT) touchesShut = true;
        if (state[next] !== wanted) continue;
        state[next] = SEEN;
        queue[count++] = next;
      }
    }
    visit(queue.subarray(0, count), touchesShut);
  }
}

/** The first and last cell of a flood along each axis. */
export function extentOf({ size }: CellGrid, cells: Int32Array): { first: Vec3; last: Vec3 } {
  let x0 = size[0], y0 = size[1], z0 = size[2], x1 = 0, y1 = 0, z1 = 0; // prettier-ignore
  for (let at = 0; at < cells.length; at++) {
    const row = (cells[at] / size[0]) | 0;
    const z = (row / size[1]) | 0;
    const y = row - z * size[1];
    const x = cells[at] - row * size[0];
    if (x < x0) x0 = x;
    if (x > x1) x1 = x;
    if (y < y0) y0 = y;
    if (y > y1) y1 = y;
    if (z < z0) z0 = z;
    if (z > z1) z1 = z;
  }
  return { first: [x0, y0, z0], last: [x1, y1, z1] };
}

export function withCells(flood: Flood, more: readonly number[]): Flood {
  const added = more.filter((cell) => flood.state[cell] !== TAKEN);
  if (!added.length) return flood;
  const state = flood.state.slice();
  const cells = new Int32Array(flood.cells.length + added.length);
  cells.set(flood.cells);
  cells.set(added, flood.cells.length);
  for (const cell of added) state[cell] = TAKEN;
  return { cells, state };
}
