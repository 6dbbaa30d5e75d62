import type { QuadMesh } from '../mesh/types';
import { CageBuilder } from './cage-builder';
import { BIT_COUNTS, CROSSED_EDGES, DOWNWARD, FULL_CELL, UPWARD } from './cell-patterns';
import { IntList } from './int-list';
import type { Lattice } from './lattice';
import { PagedWords } from './paged-words';

/** A vertex keeps this many 256ths of a cell from the cell's faces, so that facing sheets never meet. */
const INSET = 12;
const toByte = (share: number) => Math.min(Math.max((256 * share + 0.5) | 0, INSET), 256 - INSET);

/** A patch of the layout is named by the lattice edge that passes through it: 8 * its swept node + the direction. */
export type PatchKey = number;

export const patchKey = (node: number, direction: number): PatchKey => 8 * node + direction;
export const nodeOfPatch = (key: PatchKey): number => Math.floor(key / 8);
export const directionOfPatch = (key: PatchKey): number => key & 7;
/** The unswept node at the other end of a patch's edge. */
export const nodeAhead = (lattice: Lattice, key: PatchKey): number =>
  nodeOfPatch(key) + lattice.steps[directionOfPatch(key)];

/** A cage whose vertex v lies in cells[v], and whose quad q is the patch keys[q]. */
export interface LatticeCage extends QuadMesh {
  readonly cells: Int32Array;
  readonly keys: readonly PatchKey[];
}

/**
 * Which lattice nodes the surface has swept over, and the quad layout that follows from them: one patch across each
 * edge from a swept node to an unswept one, and one cage vertex in each cell that has both. Changing a few nodes thus
 * rebuilds the layout there and nowhere else, whatever that does to its topology.
 */
export class SweptRecord {
  patchCount = 0;
  private sweptCount = 0;
  private vertexCount = 0;
  /** A cell's word: its pattern in the low byte, then its vertex's x, y, z in 256ths of the cell; 0 until placed. */
  private readonly words: PagedWords;
  /** The cells changed since the last commit. */
  readonly changed = new IntList();
  /** The whole cage, until a word changes. */
  private wholeCage?: LatticeCage;

  constructor(readonly lattice: Lattice) {
    this.words = new PagedWords(lattice.nodeCount);
  }

  /** V - E + F of the layout, where E = 2F. It changes exactly when a handle or a shell appears or goes. */
  get eulerNumber(): number {
    return this.vertexCount - this.patchCount;
  }

  get volumeMm3(): number {
    return this.sweptCount * this.lattice.cellMm ** 3;
  }

  /** A plane in general position cuts 1.5 lattice edges for each cell's face of its area. */
  get areaMm2(): number {
    return (this.patchCount * this.lattice.cellMm ** 2) / 1.5;
  }

  pattern(cell: number): number {
    return this.words.get(cell) & FULL_CELL;
  }

  isSwept(node: number): boolean {
    return (this.words.get(node) & 1) === 1;
  }

  /** A bit for each direction in which a node's neighbour is not swept. The cells above and below it know all six. */
  unsweptAround(node: number): number {
    const above = ~this.words.get(node);
    const below = ~this.words.get(node - this.lattice.cornerSteps[7]);
    return UPWARD[above & FULL_CELL] | DOWNWARD[below & FULL_CELL];
  }

  /** Sweeps a node that is not yet swept. The vertices of the cells around it must then be placed anew. */
  sweep(node: number): void {
    this.sweepRun(node, node);
  }

  /** The same for the nodes of a row from `first` to `last`. */
  sweepRun(first: number, last: number): void {
    const { words } = this;
    // The edges within the run count from both of their ends, and get no patch.
    let patches = 2 * (first - last);
    for (let node = first; node <= last; node++) patches += 2 * BIT_COUNTS[this.unsweptAround(node)] - 6;
    this.patchCount += patches;
    for (let corner = 0; corner < 8; corner += 2) {
      const step = this.lattice.cornerSteps[corner];
      for (let node = first - 1; node <= last; node++) {
        const cell = node - step;
        const word = words.get(cell);
        const pattern = (word & FULL_CELL) | (((node < first ? 0 : 1) | (node < last ? 2 : 0)) << corner);
        if (word === 0) this.vertexCount++;
        if (pattern === FULL_CELL) this.vertexCount--;
        if (word === 0 || word >>> 8) this.changed.push(cell);
        words.set(cell, pattern);
      }
    }
    this.sweptCount += last - first + 1;
    this.wholeCage = undefined;
  }

  /** Places a cell's vertex, in shares of the cell. */
  place(cell: number, x: number, y: number, z: number): void {
    this.words.set(cell, this.pattern(cell) | (toByte(x) << 8) | (toByte(y) << 16) | (toByte(z) << 24));
    this.wholeCage = undefined;
  }

  /** Ends a step, and returns what it changed as pairs of cell and word. */
  commit(): Int32Array {
    const { words } = this;
    const changed = this.changed.view();
    const journal = new Int32Array(2 * changed.length);
    for (let at = 0; at < changed.length; at++) {
      journal[2 * at] = changed[at];
      journal[2 * at + 1] = words.get(changed[at]);
    }
    this.changed.length = 0;
    return journal;
  }

  /** Restores the layout, though not the counts, from the journals of all steps so far. */
  static replay(lattice: Lattice, journals: readonly Int32Array[]): SweptRecord {
    const record = new SweptRecord(lattice);
    for (const journal of journals) record.apply(journal);
    return record;
  }

  apply(journal: Int32Array): void {
    for (let at = 0; at < journal.length; at += 2) this.words.set(journal[at], journal[at + 1]);
    this.wholeCage = undefined;
  }

  /** The patches that have a corner in any of these cells. */
  patchesAt(cells: Iterable<number>): PatchKey[] {
    const keys = new Set<PatchKey>();
    for (const cell of cells) {
      for (const edge of CROSSED_EDGES[this.pattern(cell)])
        keys.add(patchKey(cell + this.lattice.cornerSteps[edge & 7], edge >> 3));
    }
    return [...keys];
  }

  /** The whole closed cage. */
  cage(): LatticeCage {
    if (this.wholeCage) return this.wholeCage;
    const keys: PatchKey[] = [];
    const { steps } = this.lattice;
    this.words.forEach(FULL_CELL, (node, word) => {
      for (let axis = 0; axis < 3; axis++) {
        const next = (word >> (1 << axis)) & 1;
        if ((word & 1) !== next)
          keys.push(next ? patchKey(node + steps[2 * axis], 2 * axis + 1) : patchKey(node, 2 * axis));
      }
    });
    return (this.wholeCage = this.cageOf(keys, false));
  }

  /** The open cage of some patches, which come first, and of the ring around them on which their shape depends. */
  cageAround(keys: readonly PatchKey[]): LatticeCage {
    return this.cageOf([...keys], true);
  }

  private cageOf(keys: PatchKey[], withRing: boolean): LatticeCage {
    const builder = new CageBuilder(this.lattice, keys.length);
    for (let at = 0; at < keys.length; at++) builder.add(nodeOfPatch(keys[at]), directionOfPatch(keys[at]));
    for (let vertex = 0, count = withRing ? builder.cells.length : 0; vertex < count; vertex++) {
      const cell = builder.cells.items[vertex];
      const edges = CROSSED_EDGES[this.pattern(cell)];
      for (let at = 0; at < edges.length; at++) {
        const node = cell + this.lattice.cornerSteps[edges[at] & 7];
        if (builder.add(node, edges[at] >> 3)) keys.push(patchKey(node, edges[at] >> 3));
      }
    }
    const { corners, cells } = builder.finish();
    return { positionsMm: this.positionsIn(cells), corners, cells, keys };
  }

  private positionsIn(cells: Int32Array): Float64Array {
    const { lattice } = this;
    const positionsMm = new Float64Array(3 * cells.length);
    const perByte = lattice.cellMm / 256;
    for (let vertex = 0; vertex < cells.length; vertex++) {
      const cell = cells[vertex];
      const word = this.words.get(cell);
      positionsMm[3 * vertex] = lattice.x(cell) + perByte * ((word >> 8) & 255);
      positionsMm[3 * vertex + 1] = lattice.y(cell) + perByte * ((word >> 16) & 255);
      positionsMm[3 * vertex + 2] = lattice.z(cell) + perByte * (word >>> 24);
    }
    return positionsMm;
  }
}

/** The cage's vertices moved to the middles of their cells: a staircase, whose smooth surface never crosses itself. */
export function cellCentres(lattice: Lattice, cells: Int32Array): Float64Array {
  const centres = new Float64Array(3 * cells.length);
  for (let vertex = 0; vertex < cells.length; vertex++) {
    centres[3 * vertex] = lattice.x(cells[vertex]) + lattice.cellMm / 2;
    centres[3 * vertex + 1] = lattice.y(cells[vertex]) + lattice.cellMm / 2;
    centres[3 * vertex + 2] = lattice.z(cells[vertex]) + lattice.cellMm / 2;
  }
  return centres;
}
