import type { Lattice } from './lattice';

/** Fibonacci hashing: the high bits of a cell's number times this spread its neighbours over the table. */
const GOLDEN = 0x9e3779b1;

function doubled(values: Int32Array): Int32Array {
  const larger = new Int32Array(2 * values.length);
  larger.set(values);
  return larger;
}

/** Collects patches of a lattice as quads, and numbers the cells at their corners in the order met. */
export class CageBuilder {
  /** The cell of each vertex. */
  cells: Int32Array;
  vertexCount = 0;
  private corners: Int32Array;
  private cornerCount = 0;
  /** An open hash table of 8 (vertex + 1), plus a bit for each axis whose edge from the cell's first node has its quad. */
  private table: Int32Array;
  private shift: number;

  constructor(
    private readonly lattice: Lattice,
    expectedQuads: number,
  ) {
    this.shift = Math.clz32(2 * expectedQuads + 64);
    this.table = new Int32Array(2 ** (32 - this.shift));
    this.cells = new Int32Array(this.table.length / 2);
    this.corners = new Int32Array(this.table.length * 2);
  }

  /** Adds the patch across the edge that leaves a swept node, unless it is there already. */
  add(node: number, direction: number): boolean {
    if (this.vertexCount + 4 > this.cells.length) this.growTable();
    if (this.cornerCount === this.corners.length) this.corners = doubled(this.corners);
    const { steps } = this.lattice;
    const down = direction & 1;
    const low = node + down * steps[direction];
    const axisBit = 1 << (direction >> 1);
    if (this.table[this.placeOf(low)] & axisBit) return false;
    const u = steps[(direction + 2 + down) % 6];
    const v = steps[(direction + 4 - 3 * down) % 6];
    this.addCorner(low - u - v, 0);
    this.addCorner(low - v, 0);
    this.addCorner(low, axisBit);
    this.addCorner(low - u, 0);
    return true;
  }

  finish(): { corners: Uint32Array; cells: Int32Array } {
    return {
      corners: new Uint32Array(this.corners.buffer, 0, this.cornerCount),
      cells: this.cells.subarray(0, this.vertexCount),
    };
  }

  /** Where a cell is in the table, or else where it would go. */
  private placeOf(cell: number): number {
    const { table, cells } = this;
    let place = Math.imul(cell, GOLDEN) >>> this.shift;
    while (table[place] !== 0 && cells[(table[place] >> 3) - 1] !== cell) place = (place + 1) & (table.length - 1);
    return place;
  }

  private addCorner(cell: number, axisBit: number): void {
    const { table } = this;
    const place = this.placeOf(cell);
    if (table[place] === 0) {
      this.cells[this.vertexCount++] = cell;
      table[place] = this.vertexCount << 3;
    }
    table[place] |= axisBit;
    this.corners[this.cornerCount++] = (table[place] >> 3) - 1;
  }

  private growTable(): void {
    const old = this.table;
    this.cells = doubled(this.cells);
    this.table = new Int32Array(2 * old.length);
    this.shift--;
    for (let at = 0; at < old.length; at++)
      if (old[at]) this.table[this.placeOf(this.cells[(old[at] >> 3) - 1])] = old[at];
  }
}
