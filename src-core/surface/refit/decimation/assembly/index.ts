// Collapses edges onto one of their ends, in the order of Garland and Heckbert's quadric error, and flips edges to keep
// triangles stout. No change alters the topology.
import { allocate, countUp, Doubles, Floats, Ints, minusOnes, zeros } from '../../../../kernels/assembly/arrays';
import {
  cross,
  dot,
  greater,
  lesser,
  normalize,
  squaredDistance,
  subtract,
  xOf,
  yOf,
  zOf,
} from '../../../../kernels/assembly/vectors';
import {
  ahead,
  behind,
  changedIn,
  cornerBetween,
  corners,
  firstCorner,
  loadMesh,
  nextOfFan,
  points,
  valences,
} from './triangles';
import { beginExchange, exchange, prepareWitnesses, propose, retire, stoutness } from './witnesses';

export { remainingTriangles } from './triangles';

/** A collapse may leave a triangle about six times as long as wide; a flip, three times. */
const COLLAPSE_STOUTNESS: f32 = 0.3;
const FLIP_STOUTNESS: f32 = 0.5;
/** Makes the shortest edges of a flat part go first. */
const LENGTH_COST = 0.002;
const MOST_VALENCE = 8;
/** A vertex is tried on so many of its edges. */
const TRIED_EDGES = 3;
/** A round's bound on the cost is taken from about so many vertices. */
const SAMPLED_COSTS = 1000;
/** The upper triangle of a symmetric 4 x 4 matrix, with the entries off its diagonal doubled, and then the area. */
const QUADRIC = 11;

let quadrics = changetype<Doubles>(0);
/** The vertices that may yet go, and by vertex the cost of its cheapest edge. */
let open = changetype<Ints>(0);
let costs = changetype<Floats>(0);
/** By vertex: the last round in which none of its edges would collapse. */
let stuckIn = changetype<Ints>(0);
let round = 0;

function addPlane(triangle: i32): void {
  const first = points[corners[3 * triangle]];
  const areaNormal = cross(subtract(points[ahead(3 * triangle)], first), subtract(points[behind(3 * triangle)], first));
  const normal = normalize(areaNormal);
  const area = f64(dot(areaNormal, normal)) / 2;
  const x = f64(xOf(normal));
  const y = f64(yOf(normal));
  const z = f64(zOf(normal));
  const w = -(x * xOf(first) + y * yOf(first) + z * zOf(first));
  for (let corner = 3 * triangle; corner < 3 * triangle + 3; corner++) {
    const at = QUADRIC * corners[corner];
    quadrics[at] += area * x * x;
    quadrics[at + 1] += area * x * y * 2;
    quadrics[at + 2] += area * x * z * 2;
    quadrics[at + 3] += area * x * w * 2;
    quadrics[at + 4] += area * y * y;
    quadrics[at + 5] += area * y * z * 2;
    quadrics[at + 6] += area * y * w * 2;
    quadrics[at + 7] += area * z * z;
    quadrics[at + 8] += area * z * w * 2;
    quadrics[at + 9] += area * w * w;
    quadrics[at + 10] += area;
  }
}

function costOf(gone: i32, kept: i32): f32 {
  const q = changetype<Doubles>(quadrics.address + 8 * QUADRIC * gone);
  const x = f64(xOf(points[kept]));
  const y = f64(yOf(points[kept]));
  const z = f64(zOf(points[kept]));
  const offPlanes =
    x * (q[0] * x + q[1] * y + q[2] * z + q[3]) + y * (q[4] * y + q[5] * z + q[6]) + z * (q[7] * z + q[8]) + q[9];
  return <f32>(offPlanes + LENGTH_COST * q[10] * squaredDistance(points[gone], points[kept]));
}

/** The neighbour onto which a vertex collapses most cheaply, of those that cost more than `floor`; or -1. */
function cheapestEnd(vertex: i32, floor: f32): i32 {
  let cheapest = -1;
  let least: f32 = Infinity;
  for (let corner = firstCorner[vertex]; corner >= 0; corner = nextOfFan[corner]) {
    const cost = costOf(vertex, ahead(corner));
    if (!(cost > floor && cost < least)) continue;
    least = cost;
    cheapest = ahead(corner);
  }
  return cheapest;
}

function updateCost(vertex: i32): void {
  const end = cheapestEnd(vertex, -Infinity);
  costs[vertex] = end < 0 ? Infinity : costOf(vertex, end);
}

export function begin(positionsMm: Doubles, triangles: Ints, toleranceMm: f64, boldness: f32): void {
  loadMesh(positionsMm, triangles, toleranceMm);
  prepareWitnesses(boldness);
  quadrics = zeros<f64>(QUADRIC * points.length);
  for (let triangle = 0; triangle < corners.length / 3; triangle++) addPlane(triangle);
  open = countUp(points.length);
  costs = allocate<f32>(points.length);
  for (let vertex = 0; vertex < points.length; vertex++) updateCost(vertex);
  stuckIn = minusOnes(points.length);
  round = 0;
}

/** The link condition: the ends share only the two vertices across their edge, and those keep three triangles. */
function keepsTopology(gone: i32, kept: i32): bool {
  let shared = 0;
  for (let corner = firstCorner[gone]; corner >= 0; corner = nextOfFan[corner]) {
    if (cornerBetween(kept, ahead(corner)) < 0) continue;
    if (valences[ahead(corner)] <= 3) return false;
    shared++;
  }
  return shared === 2;
}

function collapse(gone: i32, kept: i32): bool {
  if (valences[gone] + valences[kept] - 4 > greater(MOST_VALENCE, greater(valences[gone], valences[kept])))
    return false;
  let wanted = COLLAPSE_STOUTNESS;
  for (let corner = firstCorner[gone]; corner >= 0; corner = nextOfFan[corner]) {
    wanted = lesser(wanted, stoutness(gone, ahead(corner), behind(corner)));
  }
  beginExchange();
  for (let corner = firstCorner[gone]; corner >= 0; corner = nextOfFan[corner]) {
    retire(corner);
    if (ahead(corner) !== kept && behind(corner) !== kept && !propose(kept, ahead(corner), behind(corner), wanted))
      return false;
  }
  if (!keepsTopology(gone, kept) || !exchange(gone, round)) return false;
  for (let at = 0; at < QUADRIC; at++) quadrics[QUADRIC * kept + at] += quadrics[QUADRIC * gone + at];
  return true;
}

/** Flips an edge at `a` where that evens the valences or mends a sliver. */
function flipAt(a: i32): void {
  for (let left = firstCorner[a]; left >= 0; left = nextOfFan[left]) {
    const b = ahead(left);
    const right = cornerBetween(b, a);
    const c = behind(left);
    const d = behind(right);
    const evening = valences[a] + valences[b] - valences[c] - valences[d] - 2;
    if (evening < 0 || valences[b] <= 3 || cornerBetween(c, d) >= 0) continue;
    const before = lesser(stoutness(a, b, c), stoutness(b, a, d));
    const wanted = evening > 0 ? lesser(FLIP_STOUTNESS, before) : before + 0.1;
    beginExchange();
    retire(left);
    retire(right);
    if (propose(a, d, c, wanted) && propose(b, c, d, wanted) && exchange(-1, round)) return;
  }
}

export function sampleCosts(): Floats {
  const stride = 1 + open.length / SAMPLED_COSTS;
  const sampled = allocate<f32>((open.length + stride - 1) / stride);
  for (let at = 0; at < sampled.length; at++) sampled[at] = costs[open[at * stride]];
  return sampled;
}

function collapseAny(vertex: i32): bool {
  let floor: f32 = -Infinity;
  for (let tried = 0; tried < TRIED_EDGES; tried++) {
    const end = cheapestEnd(vertex, floor);
    if (end < 0) return false;
    if (collapse(vertex, end)) return true;
    floor = costOf(vertex, end);
  }
  return false;
}

/** One round, for the vertices that cost no more than this. Returns how many may yet go. */
export function collapseUpTo(mostCost: f32): i32 {
  round++;
  for (let at = 0; at < open.length; at++) {
    const vertex = open[at];
    if (costs[vertex] <= mostCost && changedIn[vertex] !== round && !collapseAny(vertex)) stuckIn[vertex] = round;
  }
  for (let vertex = 0; vertex < points.length; vertex++)
    if (changedIn[vertex] === round && valences[vertex] > 6) flipAt(vertex);
  let count = 0;
  for (let vertex = 0; vertex < points.length; vertex++) {
    if (valences[vertex] === 0 || changedIn[vertex] < stuckIn[vertex]) continue;
    if (changedIn[vertex] === round) updateCost(vertex);
    open[count++] = vertex;
  }
  open.length = count;
  return count;
}
