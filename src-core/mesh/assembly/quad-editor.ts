import { allocate, allocateBytes, Bytes, Ints, minusOnes, zeroBytes } from '../../kernels/assembly/arrays';
import { oppositeHalfEdges, sideAfter } from './half-edges';

/**
 * Edits a closed quad mesh in place by the diagonal collapse and edge rotation of Tarini et al. (2010), "Practical quad
 * mesh simplification". Both keep the topology, leave no valence below 3, and keep the vertices two-colourable.
 */
@unmanaged
export class QuadEditor {
  /** The vertex that each half-edge leaves; -1 in a quad that has been removed. */
  origin: Ints;
  opposite: Ints;
  /** A half-edge that leaves each vertex. */
  leaving: Ints;
  /** 0 for a vertex that has been removed. */
  valences: Bytes;
  /** During a rotation: the six half-edges around two quads, their origins and their opposites. */
  private hexagon: Ints;

  static create(corners: Ints, vertexCount: i32): QuadEditor {
    const mesh = changetype<QuadEditor>(allocateBytes(offsetof<QuadEditor>()));
    mesh.origin = corners;
    mesh.opposite = oppositeHalfEdges(corners, vertexCount);
    mesh.leaving = minusOnes(vertexCount);
    mesh.valences = zeroBytes(vertexCount);
    mesh.hexagon = allocate<i32>(18);
    for (let halfEdge = 0; halfEdge < corners.length; halfEdge++) {
      mesh.leaving[corners[halfEdge]] = halfEdge;
      mesh.valences[corners[halfEdge]] += 1;
    }
    return mesh;
  }

  /** The next half-edge that leaves the same vertex, counter-clockwise. */
  @inline turn(halfEdge: i32): i32 {
    return this.opposite[sideAfter(halfEdge, 3)];
  }

  /** The vertex `steps` corners on from a half-edge's origin, within its quad. */
  @inline cornerAfter(halfEdge: i32, steps: i32): i32 {
    return this.origin[sideAfter(halfEdge, steps)];
  }

  /** Merges the origin of a half-edge with the facing corner, which removes the quad. False where that would pinch. */
  collapse(halfEdge: i32): bool {
    const origin = this.origin;
    const opposite = this.opposite;
    const valences = this.valences;
    const leaving = this.leaving;
    const facing = halfEdge ^ 2;
    const a = origin[halfEdge];
    const b = this.cornerAfter(halfEdge, 1);
    const c = origin[facing];
    const d = this.cornerAfter(facing, 1);
    if (valences[b] < 4 || valences[d] < 4) return false;
    // The link condition: the two are not joined, and have no neighbour in common but the quad's other corners.
    for (let out = this.turn(this.turn(facing)); out != facing; out = this.turn(out)) {
      const neighbour = this.cornerAfter(out, 1);
      if (neighbour == a || this.areJoined(a, neighbour)) return false;
    }
    for (let out = this.turn(facing); out != facing; out = this.turn(out)) origin[out] = a;
    leaving[b] = opposite[halfEdge];
    leaving[d] = opposite[facing];
    leaving[a] = opposite[sideAfter(halfEdge, 1)];
    this.join(leaving[b], leaving[a]);
    this.join(leaving[d], opposite[sideAfter(facing, 1)]);
    for (let side = 0; side < 4; side++) origin[sideAfter(halfEdge, side)] = -1;
    valences[a] += valences[c] - 2;
    valences[b] -= 1;
    valences[d] -= 1;
    valences[c] = 0;
    return true;
  }

  /** Turns an edge within the hexagon of its two quads, so that it joins the corners `steps` (1 or 2) on from its ends. */
  rotate(halfEdge: i32, steps: i32): bool {
    const origin = this.origin;
    const valences = this.valences;
    const hexagon = this.hexagon;
    const VERTICES = 6;
    const OUTSIDE = 12;
    const other = this.opposite[halfEdge];
    if (valences[origin[halfEdge]] < 4 || valences[origin[other]] < 4) return false;
    for (let at = 0; at < 6; at++) {
      const side = at < 3 ? sideAfter(halfEdge, at + 1) : sideAfter(other, at - 2);
      hexagon[at] = side;
      hexagon[VERTICES + at] = origin[side];
      hexagon[OUTSIDE + at] = this.opposite[side];
    }
    for (let at = 1; at < 3; at++) {
      if (hexagon[VERTICES + at] == hexagon[VERTICES + 4] || hexagon[VERTICES + at] == hexagon[VERTICES + 5])
        return false;
    }
    if (this.areJoined(hexagon[VERTICES + steps], hexagon[VERTICES + steps + 3])) return false;
    for (let at = 0; at < 6; at++) {
      const side = hexagon[at];
      const from = at + steps < 6 ? at + steps : at + steps - 6;
      origin[side] = hexagon[VERTICES + from];
      this.leaving[origin[side]] = side;
      this.join(side, hexagon[OUTSIDE + from]);
    }
    valences[origin[halfEdge]] -= 1;
    valences[origin[other]] -= 1;
    origin[halfEdge] = hexagon[VERTICES + steps + 3];
    origin[other] = hexagon[VERTICES + steps];
    valences[origin[halfEdge]] += 1;
    valences[origin[other]] += 1;
    return true;
  }

  private areJoined(from: i32, to: i32): bool {
    const first = this.leaving[from];
    let out = first;
    do {
      if (this.cornerAfter(out, 1) == to) return true;
      out = this.turn(out);
    } while (out != first);
    return false;
  }

  @inline private join(a: i32, b: i32): void {
    this.opposite[a] = b;
    this.opposite[b] = a;
  }
}
