import { nextHalfEdge, previousHalfEdge } from './half-edges';

export interface HalfEdges {
  /** The vertex that each half-edge leaves; -1 at side 0 of an unused quad. */
  readonly origin: Int32Array;
  readonly opposite: Int32Array;
  /** A half-edge that leaves each vertex, or -1 for an unused one. */
  readonly leaving: Int32Array;
}

/**
 * The connectivity of a closed quad mesh that is being edited, and the conditions under which the local edits of
 * Tarini et al. (2010), "Practical quad mesh simplification", keep its topology. Half-edge 4q + s is side s of quad q.
 */
export class HalfEdgeMesh {
  readonly origin: Int32Array;
  readonly opposite: Int32Array;
  readonly leaving: Int32Array;

  constructor({ origin, opposite, leaving }: HalfEdges) {
    this.origin = origin;
    this.opposite = opposite;
    this.leaving = leaving;
  }

  isUsed = (quad: number): boolean => this.origin[4 * quad] >= 0;
  target = (halfEdge: number): number => this.origin[nextHalfEdge(halfEdge)];

  /** The next half-edge that leaves the same vertex, counter-clockwise. */
  turn(halfEdge: number): number {
    return this.opposite[previousHalfEdge(halfEdge)];
  }

  /** The vertex `steps` corners on from a half-edge's origin, within its quad. */
  cornerAfter(halfEdge: number, steps: number): number {
    return this.origin[(halfEdge & ~3) | ((halfEdge + steps) & 3)];
  }

  /** The half-edges that leave a vertex, counter-clockwise. */
  star(vertex: number): number[] {
    const star = [this.leaving[vertex]];
    for (let next = this.turn(star[0]); next !== star[0]; next = this.turn(next)) star.push(next);
    return star;
  }

  valence(vertex: number): number {
    let valence = 1;
    for (let next = this.turn(this.leaving[vertex]); next !== this.leaving[vertex]; next = this.turn(next)) valence++;
    return valence;
  }

  private areJoined(from: number, to: number): boolean {
    let out = this.leaving[from];
    do {
      if (this.cornerAfter(out, 1) === to) return true;
      out = this.turn(out);
    } while (out !== this.leaving[from]);
    return false;
  }

  /**
   * The link condition for merging a half-edge's origin with the facing corner of its quad: they are not joined, and
   * have no neighbour in common but the quad's other two corners.
   */
  canCollapse(halfEdge: number): boolean {
    const [kept, facing] = [this.origin[halfEdge], halfEdge ^ 2];
    for (let out = this.turn(this.turn(facing)); out !== facing; out = this.turn(out)) {
      const neighbour = this.cornerAfter(out, 1);
      if (neighbour === kept || this.areJoined(kept, neighbour)) return false;
    }
    return true;
  }

  /** The six half-edges around the two quads beside a half-edge, counter-clockwise from its target. */
  hexagon(halfEdge: number): number[] {
    return [halfEdge, this.opposite[halfEdge]].flatMap((side) => [
      nextHalfEdge(side),
      side ^ 2,
      previousHalfEdge(side),
    ]);
  }

  /** Whether the edge between corners 0 and 3 of a hexagon may join corners `steps` and `steps + 3` instead. */
  canRotate(corners: readonly number[], steps: number): boolean {
    return new Set(corners).size === 6 && !this.areJoined(corners[steps], corners[steps + 3]);
  }
}
