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
        if (!seen[opposite[halfEdge] >> 2]) pending.push(opposite[halfEdge]);
      }
    }
  }
  return colours;
}

function putFour(target: Uint32Array, index: number, a: number, b: number, c: number, d: number): void {
  target[4 * index] = a;
  target[4 * index + 1] = b;
  target[4 * index + 2] = c;
  target[4 * index + 3] = d;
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
    for (let at = 4 * quad; at < 4 * quad + 4; at++) marked[corners[at]] = colours[corners[at]];
  }
  // A new vertex is the mean of four old ones; an edge's middle names each end twice.
  const parents = new Uint32Array(5 * corners.length);
  let added = 0;
  function addVertex(a: number, b: number, c: number, d: number): number {
    putFour(parents, added, a, b, c, d);
    return vertexCount + added++;
  }
  const middles = new Int32Array(corners.length);
  for (let halfEdge = 0; halfEdge < corners.length; halfEdge++) {
    const from = corners[halfEdge];
    const to = corners[nextHalfEdge(halfEdge)];
    if (marked[from]) middles[halfEdge] = middles[opposite[halfEdge]] = addVertex(from, from, to, to);
  }

  // Each marked corner adds a quad, and so does each quad's centre.
  const finer = new Uint32Array(corners.length + 4 * (added + corners.length / 4));
  let count = 0;
  for (let at = 0; at < corners.length; at += 4) {
    let ab = at;
    while (ab < at + 4 && !marked[corners[ab]]) ab++;
    if (ab === at + 4) {
      putFour(finer, count++, corners[at], corners[at + 1], corners[at + 2], corners[at + 3]);
      continue;
    }
    const bc = nextHalfEdge(ab), cd = ab ^ 2, da = bc ^ 2; // prettier-ignore
    const a = corners[ab], b = corners[bc], c = corners[cd], d = corners[da]; // prettier-ignore
    const centre = addVertex(a, b, c, d);
    putFour(finer, count++, a, middles[ab], centre, middles[da]);
    putFour(finer, count++, middles[ab], b, marked[c] ? middles[bc] : c, centre);
    if (marked[c]) putFour(finer, count++, centre, middles[bc], c, middles[cd]);
    putFour(finer, count++, middles[da], centre, marked[c] ? middles[cd] : c, d);
  }
  return {
    corners: finer.subarray(0, 4 * count),
    carry(positions) {
      const carried = new Float64Array(positions.length + 3 * added);
      carried.set(positions);
      for (let at = 0; at < 4 * added; at++) {
        for (let c = 0; c < 3; c++) carried[positions.length + 3 * (at >> 2) + c] += positions[3 * parents[at] + c] / 4;
      }
      return carried;
    },
  };
}
