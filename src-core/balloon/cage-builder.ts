import { IntList } from './int-list';
import type { Lattice } from './lattice';

/** Fibonacci hashing: the high bits of a number times this spread it over the table. Eight cells in a row stay together. */
const GOLDEN = 0x9e3779b1;

/** For each direction of an edge, those of its patch's sides, in the order that makes the patch face that way. */
const [FIRST_SIDES, SECOND_SIDES] = [Uint8Array.of(2, 4, 4, 0, 0, 2), Uint8Array.of(4, 2, 0, 4, 2, 0)];

/** Collects patches of a lattice as quads, and numbers the cells at their corners in the order met. */
export class CageBuilder {
  /** The cell of each vertex. */
  readonly cells: IntList;
  private readonly corners: IntList;
  /** An open hash table of 8 (vertex + 1), plus a bit for each axis whose edge from the cell's first node has its quad. */
  private table: Int32Array;
  private shift: number;

  constructor(
    private readonly lattice: Lattice,
    expectedQuads: number,
  ) {
    this.shift = Math.clz32(2 * expectedQuads + 64);
    this.table = new Int32Array(2 ** (32 - this.shift));
    this.cells = new IntList(this.table.length / 2);
    this.corners = new IntList(this.table.length * 2);
  }

  /** Adds the patch across the edge that leaves a swept node, unless it is there already. */
  add(node: number, direction: number): boolean {
    if (2 * (this.cells.length + 4) > this.table.length) this.growTable();
    const { steps } = this.lattice;
    const down = direction & 1;
    const low = node + down * steps[direction];
    const axisBit = 1 << (direction >> 1);
    if (this.table[this.placeOf(low)] & axisBit) return false;
    const u = steps[FIRST_SIDES[direction]];
    const v = steps[SECOND_SIDES[direction]];
    this.addCorner(low - u - v, 0);
    this.addCorner(low - v, 0);
    this.addCorner(low, axisBit);
    this.addCorner(low - u, 0);
    return true;
  }

  finish(): { corners: Uint32Array; cells: Int32Array } {
    return {
      corners: new Uint32Array(this.corners.items.buffer, 0, this.corners.length),
      cells: this.cells.view(),
    };
  }

  /** Where a cell is in the table, or else where it would go. */
  private placeOf(cell: number): number {
    const { table } = this;
    const cells = this.cells.items;
    let place = ((Math.imul(cell >> 3, GOLDEN) >>> this.shift) + cell) & (table.length - 1);
    while (table[place] !== 0 && cells[(table[place] >> 3) - 1] !== cell) place = (place + 1) & (table.length - 1);
    return place;
  }

  private addCorner(cell: number, axisBit: number): void {
    const { table } = this;
    const place = this.placeOf(cell);
    if (table[place] === 0) {
      this.cells.push(cell);
      table[place] = this.cells.length << 3;
    }
    table[place] |= axisBit;
    this.corners.push((table[place] >> 3) - 1);
  }

  private growTable(): void {
    const old = this.table;
    this.table = new Int32Array(2 * old.length);
    this.shift--;
    for (let at = 0; at < old.length; at++)
      if (old[at]) this.table[this.placeOf(this.cells.items[(old[at] >> 3) - 1])] = old[at];
  }
}
