import { FREE, offsetsOf, SHUT, TAKEN, type Flood } from './flood';
import { clamp } from './statistics';
import type { CellGrid } from './cell-grid';

/** What a flood is split by, for each cell of its grid. */
export interface Relief {
  readonly steepness: Float32Array;
  /** See `Band`. */
  readonly departures: Float32Array;
  /** Cells that rays from the seed crossed before any edge. */
  readonly likely: readonly number[];
  /** How open a place is, from its steepness: 1 in even tissue, 0 on a clear edge. */
  openness(steepness: number): number;
}

/** What adds up when basins join: basin b has sum s at `SUMS * b + s`. Areas are in faces of a cubic cell. */
export const CELLS = 0;
/** The area around a basin, apart from walls and the subvolume's rim, and the part of it where no edge lies. */
export const AREA = 1;
export const OPEN_AREA = 2;
/** Over the cells deep in the flood, weighted by openness: the sums of 1, the departure, and its square. */
export const WEIGHT = 3;
export const DEPARTURE = 4;
export const DEPARTURE_SQUARED = 5;
/** The area against walls and the rim. */
export const WALL_AREA = 6;
/** How many of the relief's likely cells it holds. */
export const LIKELY = 7;
export const SUMS = 8;

/** Another tissue counts the same however far off it is, so that an insert or a stone cannot outweigh the rest. */
const MOST_DEPARTURE = 0.3;

/** Contact c joins basins `ends[2c]` and `ends[2c + 1]`. A pair may be listed many times. */
export interface Contacts {
  count: number;
  readonly ends: Int32Array;
  readonly area: Float32Array;
  readonly openArea: Float32Array;
}

export interface Basins {
  readonly count: number;
  /** The basin of each cell of the flood, from 1; 0 elsewhere. */
  readonly basinOf: Int32Array;
  readonly sums: Float64Array;
  readonly contacts: Contacts;
}

/** Splits a flood into the watershed basins of its steepness: small even pieces whose borders follow every edge. */
export function basinsOf(
  cellGrid: CellGrid,
  flood: Flood,
  { steepness, departures, likely, openness }: Relief,
): Basins {
  const { state } = flood;
  const offsets = offsetsOf(cellGrid);
  const { basinOf, count } = descend(flood, steepness, offsets);
  const faceAreas = Float64Array.from(offsets, (_, face) => cellGrid.cellMm / cellGrid.sidesMm[face % 3]);
  const sums = new Float64Array(SUMS * count);
  const ends = new Int32Array(6 * flood.cells.length);
  const area = new Float32Array(3 * flood.cells.length);
  const openArea = new Float32Array(3 * flood.cells.length);
  let contacts = 0;
  for (const cell of likely) sums[SUMS * basinOf[cell] + LIKELY]++;
  for (let cell = 0; cell < state.length; cell++) {
    if (state[cell] !== TAKEN) continue;
    const basin = basinOf[cell];
    const at = SUMS * basin;
    sums[at + CELLS]++;
    if (liesDeep(state, offsets, cell)) {
      const weight = openness(steepness[cell]);
      const departure = clamp(departures[cell], -MOST_DEPARTURE, MOST_DEPARTURE);
      sums[at + WEIGHT] += weight;
      sums[at + DEPARTURE] += weight * departure;
      sums[at + DEPARTURE_SQUARED] += weight * departure * departure;
    }
    for (let face = 0; face < 6; face++) {
      const next = cell + offsets[face];
      if (state[next] === SHUT) sums[at + WALL_AREA] += faceAreas[face];
      if (state[next] === SHUT || basinOf[next] === basin) continue;
      const open = faceAreas[face] * openness(Math.max(steepness[cell], steepness[next]));
      sums[at + AREA] += faceAreas[face];
      sums[at + OPEN_AREA] += open;
      if (state[next] === FREE || face > 2) continue;
      ends[2 * contacts] = basin;
      ends[2 * contacts + 1] = basinOf[next];
      area[contacts] = faceAreas[face];
      openArea[contacts++] = open;
    }
  }
  return { count, basinOf, sums, contacts: { count: contacts, ends, area, openArea } };
}

/** Whether a cell is two or more from the flood's boundary along each axis, where partial volume does not dim it. */
export function liesDeep(state: Uint8Array, offsets: Int32Array, cell: number): boolean {
  for (let face = 0; face < 6; face++) {
    if (state[cell + offsets[face]] !== TAKEN || state[cell + 2 * offsets[face]] === FREE) return false;
  }
  return true;
}

/**
 * Each cell runs down to a least steep one. Ties go to the lower index, so that a flat stretch is no swarm of basins.
 */
function descend({ cells, state }: Flood, steepness: Float32Array, offsets: Int32Array) {
  const basinOf = new Int32Array(state.length);
  const path = new Int32Array(cells.length);
  let count = 1;
  for (let at = 0; at < cells.length; at++) {
    let cell = cells[at];
    let length = 0;
    while (!basinOf[cell]) {
      path[length++] = cell;
      let lowest = cell;
      for (let face = 0; face < 6; face++) {
        const next = cell + offsets[face];
        if (state[next] !== TAKEN) continue;
        if (steepness[next] < steepness[lowest] || (steepness[next] === steepness[lowest] && next < lowest))
          lowest = next;
      }
      if (lowest === cell) basinOf[cell] = count++;
      cell = lowest;
    }
    while (length) basinOf[path[--length]] = basinOf[cell];
  }
  return { basinOf, count };
}
