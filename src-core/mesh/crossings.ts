import { BoxTree, boxesAround } from './box-tree';
import { cornersByVertex, nextCorner, previousCorner } from './topology';
import type { TriangleMesh } from './types';

/** Neighbours whose normals are opposite to within this cosine lie folded onto each other. */
const FOLDED_COSINE = -1 + 1e-10;

/** The unit normal of each triangle, zero for a triangle of no area. */
export function triangleNormals({ positionsMm: p, triangles }: TriangleMesh): Float64Array {
  const normals = new Float64Array(triangles.length);
  for (let at = 0; at < triangles.length; at += 3) {
    const a = 3 * triangles[at];
    const b = 3 * triangles[at + 1];
    const c = 3 * triangles[at + 2];
    const x = (p[b + 1] - p[a + 1]) * (p[c + 2] - p[a + 2]) - (p[b + 2] - p[a + 2]) * (p[c + 1] - p[a + 1]);
    const y = (p[b + 2] - p[a + 2]) * (p[c] - p[a]) - (p[b] - p[a]) * (p[c + 2] - p[a + 2]);
    const z = (p[b] - p[a]) * (p[c + 1] - p[a + 1]) - (p[b + 1] - p[a + 1]) * (p[c] - p[a]);
    const unit = 1 / (Math.sqrt(x * x + y * y + z * z) || 1);
    normals[at] = x * unit;
    normals[at + 1] = y * unit;
    normals[at + 2] = z * unit;
  }
  return normals;
}

/**
 * Marks the vertices whose triangles cannot cross each other: seen along their mean normal, all face the viewer and
 * together they go round once. That settles most pairs whose boxes overlap, at a fraction of the cost.
 */
function plainFans({ positionsMm: p, triangles }: TriangleMesh, normals: Float64Array): Uint8Array {
  const plain = new Uint8Array(p.length / 3);
  const { start, corners } = cornersByVertex(triangles, plain.length);
  for (let vertex = 0; vertex < plain.length; vertex++) {
    let [x, y, z] = [0, 0, 0];
    for (let at = start[vertex]; at < start[vertex + 1]; at++) {
      const triangle = corners[at] - (corners[at] % 3);
      x += normals[triangle];
      y += normals[triangle + 1];
      z += normals[triangle + 2];
    }
    // Any direction across the normal divides the view in two; a fan that goes round once rises through it once.
    const steep = Math.abs(z) > Math.abs(x);
    const ax = steep ? 0 : -y;
    const ay = steep ? -z : x;
    const az = steep ? y : 0;
    const level = ax * p[3 * vertex] + ay * p[3 * vertex + 1] + az * p[3 * vertex + 2];
    let rises = 0;
    let facing = true;
    for (let at = start[vertex]; at < start[vertex + 1]; at++) {
      const triangle = corners[at] - (corners[at] % 3);
      const from = 3 * triangles[nextCorner(corners[at])];
      const to = 3 * triangles[previousCorner(corners[at])];
      facing &&= normals[triangle] * x + normals[triangle + 1] * y + normals[triangle + 2] * z > 1e-6;
      const below = ax * p[from] + ay * p[from + 1] + az * p[from + 2] < level;
      if (below && ax * p[to] + ay * p[to + 1] + az * p[to + 2] >= level) rises++;
    }
    plain[vertex] = Number(facing && rises === 1);
  }
  return plain;
}

/** Two triangles, as six points from the first one's first corner. The first may be a segment, with a point twice. */
const pair = new Float64Array(18);

function separatedAlong(x: number, y: number, z: number): boolean {
  const a1 = x * pair[3] + y * pair[4] + z * pair[5];
  const a2 = x * pair[6] + y * pair[7] + z * pair[8];
  const b0 = x * pair[9] + y * pair[10] + z * pair[11];
  const b1 = x * pair[12] + y * pair[13] + z * pair[14];
  const b2 = x * pair[15] + y * pair[16] + z * pair[17];
  return Math.max(0, a1, a2) < Math.min(b0, b1, b2) || Math.max(b0, b1, b2) < Math.min(0, a1, a2);
}

/** Tries the direction across both (x, y, z) and the side that starts at point `corner` of the pair. */
function separatedAcross(corner: number, x: number, y: number, z: number): boolean {
  const from = 3 * corner;
  const to = 3 * nextCorner(corner);
  const ex = pair[to] - pair[from];
  const ey = pair[to + 1] - pair[from + 1];
  const ez = pair[to + 2] - pair[from + 2];
  return separatedAlong(ey * z - ez * y, ez * x - ex * z, ex * y - ey * x);
}

/**
 * The separating axis test, given the second triangle's normal. Only a gap that is actually seen counts, so unlike a
 * test by signs of determinants it stays sound for triangles in nearly the same plane.
 */
function pairTouches(x: number, y: number, z: number): boolean {
  for (let corner = 5; corner >= 0; corner--) if (separatedAcross(corner, x, y, z)) return false;
  if (separatedAlong(x, y, z) || separatedAcross(0, pair[6], pair[7], pair[8])) return false;
  for (let corner = 3; corner < 6; corner++) {
    const [from, to] = [3 * corner, 3 * nextCorner(corner)];
    for (let own = 0; own < 3; own++) {
      if (separatedAcross(own, pair[to] - pair[from], pair[to + 1] - pair[from + 1], pair[to + 2] - pair[from + 2])) {
        return false;
      }
    }
  }
  return true;
}

/**
 * The pairs of triangles that cross or touch other than along a shared edge or at a shared vertex, as a flat list.
 * A triangle of no area is paired with itself.
 */
export function findCrossings(mesh: TriangleMesh): Uint32Array {
  const { positionsMm: p, triangles } = mesh;
  const normals = triangleNormals(mesh);
  const plain = plainFans(mesh, normals);
  const found: number[] = [];

  const touches = (a0: number, a1: number, a2: number, b: number) => {
    for (let c = 0; c < 3; c++) {
      const origin = p[3 * a0 + c];
      pair[3 + c] = p[3 * a1 + c] - origin;
      pair[6 + c] = p[3 * a2 + c] - origin;
      pair[9 + c] = p[3 * triangles[b] + c] - origin;
      pair[12 + c] = p[3 * triangles[b + 1] + c] - origin;
      pair[15 + c] = p[3 * triangles[b + 2] + c] - origin;
    }
    return pairTouches(normals[b], normals[b + 1], normals[b + 2]);
  };
  const farSideTouches = (corner: number, other: number) => {
    const end = triangles[previousCorner(corner)];
    return touches(triangles[nextCorner(corner)], end, end, other);
  };
  const crosses = (a: number, b: number) => {
    let shared = 0;
    let cornerA = 0;
    let cornerB = 0;
    for (let corner = a; corner < a + 3; corner++) {
      const vertex = triangles[corner];
      const match = vertex === triangles[b] ? b : vertex === triangles[b + 1] ? b + 1 : b + 2;
      if (vertex !== triangles[match]) continue;
      if (plain[vertex]) return false;
      shared++;
      cornerA = corner;
      cornerB = match;
    }
    if (shared === 0) return touches(triangles[a], triangles[a + 1], triangles[a + 2], b);
    if (shared === 1) return farSideTouches(cornerA, b) || farSideTouches(cornerB, a);
    return normals[a] * normals[b] + normals[a + 1] * normals[b + 1] + normals[a + 2] * normals[b + 2] < FOLDED_COSINE;
  };

  for (let at = 0; at < normals.length; at += 3) {
    if (!normals[at] && !normals[at + 1] && !normals[at + 2]) found.push(at / 3, at / 3);
  }
  new BoxTree(boxesAround(p, triangles, 3)).forEachOverlap((a, b) => {
    if (crosses(3 * a, 3 * b)) found.push(a, b);
  });
  return Uint32Array.from(found);
}
