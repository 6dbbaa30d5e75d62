/** Half-edge 4q + s is side s of quad q, and starts at corners[4q + s]. */
export const nextHalfEdge = (halfEdge: number): number => (halfEdge & ~3) | ((halfEdge + 1) & 3);
export const previousHalfEdge = (halfEdge: number): number => nextHalfEdge(halfEdge ^ 2);

/** For each half-edge the one that runs back along it, or -1 on the rim of an open mesh. */
export function oppositeHalfEdges(corners: Uint32Array, vertexCount: number): Int32Array {
  const opposite = new Int32Array(corners.length).fill(-1);
  const lastLeaving = new Int32Array(vertexCount).fill(-1);
  const earlierLeaving = new Int32Array(corners.length);
  for (let halfEdge = 0; halfEdge < corners.length; halfEdge++) {
    const from = corners[halfEdge];
    for (let other = lastLeaving[corners[nextHalfEdge(halfEdge)]]; other >= 0; other = earlierLeaving[other]) {
      if (corners[nextHalfEdge(other)] !== from) continue;
      opposite[halfEdge] = other;
      opposite[other] = halfEdge;
      break;
    }
    earlierLeaving[halfEdge] = lastLeaving[from];
    lastLeaving[from] = halfEdge;
  }
  return opposite;
}
