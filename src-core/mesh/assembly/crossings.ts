// The exact search for crossing triangles, in 64-bit floats. A triangle is named here by its first corner.
import {
  allocate,
  Bytes,
  Doubles,
  IntList,
  Ints,
  mark,
  release,
  unset,
  zeroBytes,
} from '../../kernels/assembly/arrays';
import { boxesAround, buildBoxTree } from './box-tree';
import { chainCorners, nextCorner, previousCorner } from './topology';

/** Neighbours whose normals are opposite to within this cosine lie folded onto each other. */
const FOLDED_COSINE = -1 + 1e-10;

let p = unset<Doubles>();
let triangles = unset<Ints>();
/** Unit normals, zero for a triangle of no area. */
let normals = unset<Doubles>();
let isPlain = unset<Bytes>();
/** Two triangles, as six points from the first one's first corner. The first may be a segment, with a point twice. */
let pair = unset<Doubles>();
let found = unset<IntList>();

function setNormal(at: i32): void {
  const a = 3 * triangles[at];
  const b = 3 * triangles[at + 1];
  const c = 3 * triangles[at + 2];
  const ux = p[b] - p[a];
  const uy = p[b + 1] - p[a + 1];
  const uz = p[b + 2] - p[a + 2];
  const vx = p[c] - p[a];
  const vy = p[c + 1] - p[a + 1];
  const vz = p[c + 2] - p[a + 2];
  const x = uy * vz - uz * vy;
  const y = uz * vx - ux * vz;
  const z = ux * vy - uy * vx;
  const length = sqrt(x * x + y * y + z * z);
  const unit = length > 0 ? 1 / length : 0;
  normals[at] = x * unit;
  normals[at + 1] = y * unit;
  normals[at + 2] = z * unit;
}

function along(values: Doubles, at: i32, x: f64, y: f64, z: f64): f64 {
  return x * values[at] + y * values[at + 1] + z * values[at + 2];
}

/**
 * Whether the triangles at a vertex cannot cross each other: seen along their mean normal, all face the viewer and
 * together they go round once. That settles most pairs whose boxes overlap, at a fraction of the cost.
 */
function isPlainFan(vertex: i32, last: i32, earlier: Ints): bool {
  let x = 0.0;
  let y = 0.0;
  let z = 0.0;
  for (let corner = last; corner >= 0; corner = earlier[corner]) {
    const triangle = corner - (u32(corner) % 3);
    x += normals[triangle];
    y += normals[triangle + 1];
    z += normals[triangle + 2];
  }
  // Any direction across the normal divides the view in two; a fan that goes round once rises through it once.
  const isSteep = abs(z) > abs(x);
  const ax = isSteep ? 0 : -y;
  const ay = isSteep ? -z : x;
  const az = isSteep ? y : 0;
  const level = along(p, 3 * vertex, ax, ay, az);
  let rises = 0;
  for (let corner = last; corner >= 0; corner = earlier[corner]) {
    if (!(along(normals, corner - (u32(corner) % 3), x, y, z) > 1e-6)) return false;
    const isBelow = along(p, 3 * triangles[nextCorner(corner)], ax, ay, az) < level;
    rises += i32(isBelow) & i32(along(p, 3 * triangles[previousCorner(corner)], ax, ay, az) >= level);
  }
  return rises == 1;
}

function separatedAlong(x: f64, y: f64, z: f64): bool {
  const own = f64x2(along(pair, 3, x, y, z), along(pair, 6, x, y, z));
  const ownOrZero = f64x2.pmax(own, f64x2.splat(0));
  const negatedOrZero = f64x2.pmax(f64x2.neg(own), f64x2.splat(0));
  // The greatest of the first triangle's heights and of their negatives, against the least of the second one's.
  const reach = f64x2.pmax(
    v128.shuffle<f64>(ownOrZero, negatedOrZero, 0, 2),
    v128.shuffle<f64>(ownOrZero, negatedOrZero, 1, 3),
  );
  const b0 = along(pair, 9, x, y, z);
  const b1 = along(pair, 12, x, y, z);
  const b2 = along(pair, 15, x, y, z);
  return v128.any_true(f64x2.lt(reach, f64x2.pmin(f64x2.pmin(f64x2(b0, -b0), f64x2(b1, -b1)), f64x2(b2, -b2))));
}

/** Tries the direction across both (x, y, z) and the side that starts at point `corner` of the pair. */
function separatedAcross(corner: i32, x: f64, y: f64, z: f64): bool {
  const from = 3 * corner;
  const to = 3 * nextCorner(corner);
  const ex = pair[to] - pair[from];
  const ey = pair[to + 1] - pair[from + 1];
  const ez = pair[to + 2] - pair[from + 2];
  return separatedAlong(ey * z - ez * y, ez * x - ex * z, ex * y - ey * x);
}

/**
 * The separating axis test between the triangle of three vertices and triangle b. Only a gap that is actually seen
 * counts, so unlike a test by signs of determinants it stays sound for triangles in nearly the same plane.
 */
function touches(a0: i32, a1: i32, a2: i32, b: i32): bool {
  for (let c = 0; c < 3; c++) {
    const origin = p[3 * a0 + c];
    pair[c] = 0;
    pair[3 + c] = p[3 * a1 + c] - origin;
    pair[6 + c] = p[3 * a2 + c] - origin;
    pair[9 + c] = p[3 * triangles[b] + c] - origin;
    pair[12 + c] = p[3 * triangles[b + 1] + c] - origin;
    pair[15 + c] = p[3 * triangles[b + 2] + c] - origin;
  }
  const x = normals[b];
  const y = normals[b + 1];
  const z = normals[b + 2];
  for (let corner = 5; corner >= 0; corner--) if (separatedAcross(corner, x, y, z)) return false;
  if (separatedAlong(x, y, z) || separatedAcross(0, pair[6], pair[7], pair[8])) return false;
  for (let corner = 3; corner < 6; corner++) {
    const from = 3 * corner;
    const to = 3 * nextCorner(corner);
    const ex = pair[to] - pair[from];
    const ey = pair[to + 1] - pair[from + 1];
    const ez = pair[to + 2] - pair[from + 2];
    for (let own = 0; own < 3; own++) if (separatedAcross(own, ex, ey, ez)) return false;
  }
  return true;
}

function farSideTouches(corner: i32, other: i32): bool {
  const end = triangles[previousCorner(corner)];
  return touches(triangles[nextCorner(corner)], end, end, other);
}

function crosses(a: i32, b: i32): bool {
  const ofB = v128.load(triangles.address + 4 * b);
  let shared = 0;
  let cornerA = 0;
  let cornerB = 0;
  for (let corner = a; corner < a + 3; corner++) {
    const matches = i32x4.bitmask(i32x4.eq(i32x4.splat(triangles[corner]), ofB)) & 7;
    if (!matches) continue;
    if (isPlain[triangles[corner]]) return false;
    shared++;
    cornerA = corner;
    cornerB = b + ctz(matches);
  }
  if (shared == 0) return touches(triangles[a], triangles[a + 1], triangles[a + 2], b);
  if (shared == 1) return farSideTouches(cornerA, b) || farSideTouches(cornerB, a);
  return along(normals, a, normals[b], normals[b + 1], normals[b + 2]) < FOLDED_COSINE;
}

function note(a: i32, b: i32): void {
  found.push(a);
  found.push(b);
}

function noteIfCrossing(a: i32, b: i32): void {
  if (crosses(3 * a, 3 * b)) note(a, b);
}

/** See `findCrossings` in ../crossings.ts. */
export function findCrossings(positions: Doubles, corners: Ints): Ints {
  p = positions;
  triangles = corners;
  const count = corners.length;
  const vertexCount = positions.length / 3;
  pair = allocate<f64>(18);
  normals = allocate<f64>(count);
  for (let at = 0; at < count; at += 3) setNormal(at);
  isPlain = zeroBytes(vertexCount);
  const top = mark();
  const earlier = allocate<i32>(count);
  const last = chainCorners(corners, vertexCount, earlier);
  for (let vertex = 0; vertex < vertexCount; vertex++) isPlain[vertex] = i32(isPlainFan(vertex, last[vertex], earlier));
  release(top);

  found = IntList.create();
  for (let at = 0; at < count; at += 3) {
    if (normals[at] == 0 && normals[at + 1] == 0 && normals[at + 2] == 0) note(at / 3, at / 3);
  }
  buildBoxTree(boxesAround(positions, corners, 3)).forEachOverlap(noteIfCrossing);
  return found.finish();
}
