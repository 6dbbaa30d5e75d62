import type { Vec3 } from '../volume/vec3';
import { cellCount, perAxis, stridesOf, type Bounds, type CellGrid } from './cell-grid';

/** A cell's state. Shut cells are the grid's rim and those behind a wall. */
export const FREE = 0;
export const TAKEN = 1;
export const SHUT = 2;

/** Some cells of a grid, as a list and as each cell's state. */
export interface Flood {
  readonly cells: Int32Array;
  readonly state: Uint8Array;
  /** Those of the cells that share a face with a free one, where the flood has noted them on its way. */
  readonly border?: Int32Array;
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

/** While a flood spreads, this marks the free cells that it may enter. It is the only state with bit 2. */
const OPEN = 4;

/** Makes the free cells open where low < gain (value - zero) <= high. */
function markOpen(
  state: Uint8Array,
  before: Uint8Array,
  values: Float32Array,
  { zero, gain, low, high }: ValueWindow,
): void {
  for (let cell = 0; cell < state.length; cell++) {
    const value = Math.fround(gain * (values[cell] - zero));
    const was = before[cell];
    state[cell] = was | ((+(was === FREE) & +(value > low) & +(value <= high)) << 2);
  }
}

function clearOpen(words: Int32Array): void {
  for (let at = 0; at < words.length; at++) words[at] &= 0x03030303;
}

/** Breadth first, and without a branch on the states, which is as good as random. Gives the lengths of both lists. */
function spread(state: Uint8Array, row: number, layer: number, queue: Int32Array, count: number, border: Int32Array) {
  let bordering = 0;
  for (let at = 0; at < count; at++) {
    const cell = queue[at];
    let statesMet = 0;
    for (let face = 0, step = 1, later = row, last = layer; face < 6; face++) {
      const next = cell + step;
      const met = state[next];
      statesMet |= 1 << met;
      state[next] = met - (OPEN - TAKEN) * (met >> 2);
      queue[count] = next;
      count += met >> 2;
      const back = -step;
      step = later;
      later = last;
      last = back;
    }
    border[bordering] = cell;
    bordering += statesMet & (1 << FREE);
  }
  return [count, bordering];
}

/** The values v with low < gain (v - zero) <= high. */
export interface ValueWindow {
  readonly zero: number;
  readonly gain: number;
  readonly low: number;
  readonly high: number;
}

/**
 * Takes the starting cells, and every free cell joined to them through faces whose value lies in the window. A flood
 * that is no longer needed may be given as `spent`, since fresh memory costs more than the flood itself.
 */
export function floodWithin(
  cellGrid: CellGrid,
  starts: ArrayLike<number>,
  values: Float32Array,
  before: Uint8Array,
  window: ValueWindow,
  spent?: Flood,
): Flood {
  const { length } = before;
  const reused = (old: ArrayBufferView | undefined, bytes: number) =>
    old && old.buffer.byteLength >= bytes ? old.buffer : new ArrayBuffer(bytes);
  const state = new Uint8Array(reused(spent?.state, length + 3), 0, length);
  const [queue, border] = [spent?.cells, spent?.border].map((old) => new Int32Array(reused(old, 4 * length)));
  markOpen(state, before, values, window);
  let started = 0;
  for (let at = 0; at < starts.length; at++) {
    if (state[starts[at]] === TAKEN) continue;
    state[starts[at]] = TAKEN;
    queue[started++] = starts[at];
  }
  const [, row, layer] = stridesOf(cellGrid);
  const [count, bordering] = spread(state, row, layer, queue, started, border);
  clearOpen(new Int32Array(state.buffer, 0, Math.ceil(length / 4)));
  return { cells: queue.subarray(0, count), state, border: border.subarray(0, bordering) };
}

/** The flood of the values above `low`, and up to `high`. */
export function floodFrom(
  cellGrid: CellGrid,
  starts: ArrayLike<number>,
  values: Float32Array,
  before: Uint8Array,
  low = 0,
  high = Infinity,
): Flood {
  return floodWithin(cellGrid, starts, values, before, { zero: 0, gain: 1, low, high });
}

/** The cells of a flood that share a face with a free one. */
export function borderOf(cellGrid: CellGrid, { cells, state, border }: Flood): ArrayLike<number> {
  return border ?? cellsBeside(cellGrid, cells, state, FREE);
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

/** The voxels that a flood spans. */
export function boundsOfFlood(grid: CellGrid, { cells }: Pick<Flood, 'cells'>): Bounds {
  const { first, last } = extentOf(grid, cells);
  const [low, high] = [first, last].map((cell) => perAxis((axis) => grid.origin[axis] + cell[axis] * grid.step[axis]));
  return { low, high };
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
