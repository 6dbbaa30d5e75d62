import { nextHalfEdge, oppositeHalfEdges } from '../../mesh/half-edges';

const previousHalfEdge = (halfEdge: number) => nextHalfEdge(halfEdge ^ 2);

/**
 * A closed quad mesh under the two local edits of Tarini et al. (2010), "Practical quad mesh simplification". Both
 * keep its topology, leave no valence below 3, and keep its vertices two-colourable.
 */
export class QuadEditor {
  readonly corners: Uint32Array;
  /** -1 in a quad that has been removed. */
  readonly opposite: Int32Array;
  /** 0 for a vertex that has been removed. */
  readonly valences: Uint8Array;
  /** One half-edge that leaves each vertex. */
  readonly leaving: Int32Array;

  constructor(corners: Uint32Array, vertexCount: number) {
    this.corners = corners.slice();
    this.opposite = oppositeHalfEdges(corners, vertexCount);
    this.valences = new Uint8Array(vertexCount);
    this.leaving = new Int32Array(vertexCount);
    for (let halfEdge = 0; halfEdge < corners.length; halfEdge++) {
      this.valences[corners[halfEdge]]++;
      this.leaving[corners[halfEdge]] = halfEdge;
    }
  }

  /** The next half-edge that leaves the same vertex. */
  turn(halfEdge: number): number {
    return nextHalfEdge(this.opposite[halfEdge]);
  }

  /** The vertex `steps` corners on from a half-edge's start, within its quad. */
  cornerAfter(halfEdge: number, steps: number): number {
    return this.corners[(halfEdge & ~3) | ((halfEdge + steps) & 3)];
  }

  /** Merges the start of a half-edge with the facing corner, which removes the quad. False where that would pinch. */
  collapse(halfEdge: number): boolean {
    const { corners, opposite, valences, leaving } = this;
    const facing = halfEdge ^ 2;
    const [a, b, c, d] = [
      corners[halfEdge],
      this.cornerAfter(halfEdge, 1),
      corners[facing],
      this.cornerAfter(facing, 1),
    ];
    if (valences[b] < 4 || valences[d] < 4) return false;
    for (let out = this.turn(facing); out !== facing; out = this.turn(out)) {
      const neighbour = this.cornerAfter(out, 1);
      if (corners[out ^ 2] === a || (neighbour !== b && neighbour !== d && this.areJoined(a, neighbour))) return false;
    }
    for (let out = this.turn(facing); out !== facing; out = this.turn(out)) corners[out] = a;
    leaving[b] = opposite[halfEdge];
    leaving[d] = opposite[facing];
    leaving[a] = opposite[nextHalfEdge(halfEdge)];
    this.join(leaving[b], leaving[a]);
    this.join(leaving[d], opposite[nextHalfEdge(facing)]);
    opposite.fill(-1, halfEdge & ~3, (halfEdge & ~3) + 4);
    valences[a] += valences[c] - 2;
    valences[b]--;
    valences[d]--;
    valences[c] = 0;
    return true;
  }

  /** Turns an edge within the hexagon of its two quads, so that it joins the corners `steps` (1 or 2) on from its ends. */
  rotate(halfEdge: number, steps: number): boolean {
    const { corners, opposite, valences, leaving } = this;
    const pair = [halfEdge, opposite[halfEdge]];
    const rim = pair.flatMap((side) => [nextHalfEdge(side), side ^ 2, previousHalfEdge(side)]);
    const vertices = rim.map((side) => corners[side]);
    const outside = rim.map((side) => opposite[side]);
    if (valences[vertices[0]] < 4 || valences[vertices[3]] < 4 || new Set(vertices).size < 6) return false;
    if (this.areJoined(vertices[steps], vertices[steps + 3])) return false;
    rim.forEach((side, at) => {
      corners[side] = vertices[(at + steps) % 6];
      leaving[corners[side]] = side;
      this.join(side, outside[(at + steps) % 6]);
    });
    pair.forEach((side, at) => {
      valences[vertices[3 * at]]--;
      corners[side] = vertices[steps + 3 - 3 * at];
      valences[corners[side]]++;
    });
    return true;
  }

  private areJoined(from: number, to: number): boolean {
    let out = this.leaving[from];
    for (let left = this.valences[from]; left > 0; left--, out = this.turn(out)) {
      if (this.cornerAfter(out, 1) === to) return true;
    }
    return false;
  }

  private join(a: number, b: number): void {
    this.opposite[a] = b;
    this.opposite[b] = a;
  }
}
