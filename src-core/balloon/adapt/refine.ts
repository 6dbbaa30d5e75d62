import { nextHalfEdge, oppositeHalfEdges } from '../../mesh/half-edges';

/** A finer layout. `carry` gives its vertices from any positions of the coarser one's. */
export interface Refinement {
  readonly corners: Uint32Array;
  carry(positions: Float64Array): Float64Array;
}

/** Colours the vertices 0 and 1 so that every edge joins the two colours. */
export function twoColours(corners: Uint32Array, opposite: Int32Array, vertexCount: number): Int8Array {
  const colours = new Int8Array(vertexCount).fill(-1);
  const seen = new Uint8Array(corners.length / 4);
  for (let first = 0; first < corners.length; first += 4) {
    if (seen[first >> 2]) continue;
    colours[corners[first]] = 0;
    for (const pending = [first]; pending.length > 0;) {
      let halfEdge = pending.pop()!;
      if (seen[halfEdge >> 2]) continue;
      seen[halfEdge >> 2] = 1;
      for (let side = 0; side < 4; side++, halfEdge = nextHalfEdge(halfEdge)) {
        colours[corners[nextHalfEdge(halfEdge)]] = 1 - colours[corners[halfEdge]];
        pending.push(opposite[halfEdge]);
      }
    }
  }
  return colours;
}

/**
 * Splits the chosen quads in four and, unlike the split of a strip, stops right beside them. Every edge at a marked
 * vertex is halved. Only vertices of one colour are marked, so a quad has two facing marks and becomes four quads, or
 * one mark and becomes three, or none. The layout must be two-colourable, as the cube and the lattice's are, and stays so.
 */
export function refineQuads(corners: Uint32Array, vertexCount: number, chosen: readonly number[]): Refinement {
  const opposite = oppositeHalfEdges(corners, vertexCount);
  const colours = twoColours(corners, opposite, vertexCount);
  const marked = new Uint8Array(vertexCount);
  for (const quad of chosen) {
    for (const vertex of corners.subarray(4 * quad, 4 * quad + 4)) marked[vertex] = colours[vertex];
  }
  // A new vertex is the mean of four old ones; an edge's middle names each end twice.
  const parents: number[] = [];
  const addVertex = (...four: number[]) => vertexCount + parents.push(...four) / 4 - 1;
  const middles = new Int32Array(corners.length).fill(-1);
  corners.forEach((from, halfEdge) => {
    if (!marked[from]) return;
    const to = corners[nextHalfEdge(halfEdge)];
    middles[halfEdge] = middles[opposite[halfEdge]] = addVertex(from, from, to, to);
  });

  const finer: number[] = [];
  for (let at = 0; at < corners.length; at += 4) {
    let first = 0;
    while (first < 4 && !marked[corners[at + first]]) first++;
    const sides = [0, 1, 2, 3].map((turn) => at + ((first + turn) & 3));
    const [a, b, c, d] = sides.map((side) => corners[side]);
    if (first === 4) {
      finer.push(a, b, c, d);
      continue;
    }
    const [ab, bc, cd, da] = sides.map((side) => middles[side]);
    const centre = addVertex(a, b, c, d);
    finer.push(a, ab, centre, da);
    if (marked[c]) finer.push(ab, b, bc, centre, centre, bc, c, cd, da, centre, cd, d);
    else finer.push(ab, b, c, centre, da, centre, c, d);
  }
  return {
    corners: Uint32Array.from(finer),
    carry(positions) {
      const carried = new Float64Array(positions.length + (3 * parents.length) / 4);
      carried.set(positions);
      parents.forEach((parent, at) => {
        for (let c = 0; c < 3; c++) carried[positions.length + 3 * (at >> 2) + c] += positions[3 * parent + c] / 4;
      });
      return carried;
    },
  };
}
