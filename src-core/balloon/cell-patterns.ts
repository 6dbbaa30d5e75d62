/** A cell's pattern has bit k set where its corner k has been swept. */
export const FULL_CELL = 255;

const CORNERS = [0, 1, 2, 3, 4, 5, 6, 7];
const PATTERNS = Array.from({ length: 256 }, (_, pattern) => pattern);
const has = (pattern: number, corner: number) => ((pattern >> corner) & 1) === 1;

const directionsTo = (corner: number) => (pattern: number) =>
  [0, 1, 2].reduce((bits, axis) => bits | (+has(pattern, corner ^ (1 << axis)) << (2 * axis + (corner & 1))), 0);

/** For each pattern, a bit for each direction from its lowest corner to one that it has; and from its highest. */
export const UPWARD = Uint8Array.from(PATTERNS, directionsTo(0));
export const DOWNWARD = Uint8Array.from(PATTERNS, directionsTo(7));
export const BIT_COUNTS = Uint8Array.from(
  PATTERNS,
  (pattern) => CORNERS.filter((corner) => has(pattern, corner)).length,
);

/** For each pattern, the cell's edges that the surface crosses: 8 * direction + the swept corner that they leave. */
export const CROSSED_EDGES: readonly Uint8Array[] = PATTERNS.map((pattern) =>
  Uint8Array.from(
    CORNERS.filter((corner) => has(pattern, corner)).flatMap((corner) =>
      [0, 1, 2]
        .filter((axis) => !has(pattern, corner ^ (1 << axis)))
        .map((axis) => 8 * (2 * axis + ((corner >> axis) & 1)) + corner),
    ),
  ),
);

/** The unswept corners of faces like a chequerboard, or all of them where only a body diagonal differs from the rest. */
function pinchingCorners(pattern: number): number[] {
  const unswept = CORNERS.filter((corner) => !has(pattern, corner));
  const diagonals = CORNERS.map((corner) => (1 << corner) | (1 << (7 - corner)));
  if (diagonals.includes(pattern) || diagonals.includes(FULL_CELL - pattern)) return unswept;
  const faces = [
    [1, 2],
    [2, 4],
    [4, 1],
  ];
  return unswept.filter((corner) =>
    faces.some(([u, v]) => has(pattern, corner ^ u) && has(pattern, corner ^ v) && !has(pattern, corner ^ u ^ v)),
  );
}

/**
 * Where swept nodes touch only diagonally, the boundary pinches and is no manifold. For each pattern, the corners
 * whose sweeping mends that; none where the cell is well composed (Latecki 1997).
 */
export const MENDING_CORNERS: readonly Uint8Array[] = PATTERNS.map((pattern) =>
  Uint8Array.from(pinchingCorners(pattern)),
);
