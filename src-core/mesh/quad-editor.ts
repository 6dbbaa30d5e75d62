import { HalfEdgeMesh, halfEdgesOf } from './half-edge-mesh';
import { nextHalfEdge } from './half-edges';

/** Diagonal collapse and edge rotation, in place. Both leave no valence below 3, and keep the vertices two-colourable. */
export class QuadEditor extends HalfEdgeMesh {
  /** 0 for a vertex that has been removed. */
  readonly valences: Uint8Array;

  constructor(corners: Uint32Array, vertexCount: number) {
    super(halfEdgesOf(corners, vertexCount));
    this.valences = new Uint8Array(vertexCount);
    for (let corner = 0; corner < corners.length; corner++) this.valences[corners[corner]]++;
  }

  /** Merges the origin of a half-edge with the facing corner, which removes the quad. False where that would pinch. */
  collapse(halfEdge: number): boolean {
    const { origin, opposite, valences, leaving } = this;
    const facing = halfEdge ^ 2;
    const [a, b, c, d] = [origin[halfEdge], this.target(halfEdge), origin[facing], this.target(facing)];
    if (valences[b] < 4 || valences[d] < 4 || !this.canCollapse(halfEdge)) return false;
    for (let out = this.turn(facing); out !== facing; out = this.turn(out)) origin[out] = a;
    leaving[b] = opposite[halfEdge];
    leaving[d] = opposite[facing];
    leaving[a] = opposite[nextHalfEdge(halfEdge)];
    leaving[c] = -1;
    this.join(leaving[b], leaving[a]);
    this.join(leaving[d], opposite[nextHalfEdge(facing)]);
    origin.fill(-1, halfEdge & ~3, (halfEdge & ~3) + 4);
    valences[a] += valences[c] - 2;
    valences[b]--;
    valences[d]--;
    valences[c] = 0;
    return true;
  }

  /** Turns an edge within the hexagon of its two quads, so that it joins the corners `steps` (1 or 2) on from its ends. */
  rotate(halfEdge: number, steps: number): boolean {
    const { origin, opposite, valences, leaving } = this;
    const pair = [halfEdge, opposite[halfEdge]];
    const rim = this.hexagon(halfEdge);
    const vertices = rim.map((side) => origin[side]);
    const outside = rim.map((side) => opposite[side]);
    if (valences[vertices[0]] < 4 || valences[vertices[3]] < 4 || !this.canRotate(vertices, steps)) return false;
    rim.forEach((side, at) => {
      origin[side] = vertices[(at + steps) % 6];
      leaving[origin[side]] = side;
      this.join(side, outside[(at + steps) % 6]);
    });
    pair.forEach((side, at) => {
      valences[vertices[3 * at]]--;
      origin[side] = vertices[steps + 3 - 3 * at];
      valences[origin[side]]++;
    });
    return true;
  }

  private join(a: number, b: number): void {
    this.opposite[a] = b;
    this.opposite[b] = a;
  }
}
