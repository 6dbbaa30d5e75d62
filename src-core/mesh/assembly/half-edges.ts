import { allocate, Ints, mark, minusOnes, release } from '../../kernels/assembly/arrays';

/** Half-edge 4q + s is side s of quad q, and starts at corners[4q + s]. This one is `steps` sides on. */
export function sideAfter(halfEdge: i32, steps: i32): i32 {
  return (halfEdge & ~3) | ((halfEdge + steps) & 3);
}

/** For each half-edge the one that runs back along it, or -1 on the rim of an open mesh. */
export function oppositeHalfEdges(corners: Ints, vertexCount: i32): Ints {
  const count = corners.length;
  const opposite = minusOnes(count);
  const top = mark();
  const lastLeaving = minusOnes(vertexCount);
  const earlierLeaving = allocate<i32>(count);
  for (let halfEdge = 0; halfEdge < count; halfEdge++) {
    const from = corners[halfEdge];
    for (let other = lastLeaving[corners[sideAfter(halfEdge, 1)]]; other >= 0; other = earlierLeaving[other]) {
      if (corners[sideAfter(other, 1)] != from) continue;
      opposite[halfEdge] = other;
      opposite[other] = halfEdge;
      break;
    }
    earlierLeaving[halfEdge] = lastLeaving[from];
    lastLeaving[from] = halfEdge;
  }
  release(top);
  return opposite;
}
