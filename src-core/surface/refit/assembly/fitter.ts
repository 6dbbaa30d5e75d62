// Moves control points so as to lessen the anchors' distances and the seams' angles, while keeping the nets fair.
import { Block, Ints } from '../../../kernels/assembly/arrays';
import { addScaled, cross, dot, scale, spareOf, xOf, yOf, zOf } from '../../../kernels/assembly/vectors';
import { firstAnchor, follow, worstShare } from './anchors';
import { triangleBytes } from './block-cholesky';
import { coarseJacobian, fineJacobian, Jacobian } from './jacobian';
import { addGroup, beginProblem, measureAlong, measureEveryWay, openRow, solve, Terms, Unknown } from './least-squares';
import { allocate, createBlock, List, Records, shared } from './memory';
import {
  innerPoint,
  leaving,
  movePoint,
  opposite,
  origin,
  patches,
  points,
  sideLength,
  sidePoint,
  target,
  turn,
  valence,
} from './mesh';
import { failures, failuresAt, seamLimit } from './patch-error';
import { probeSeam, SEAM_PROBES, seamPoints, SeamProbe, selectSeam } from './seam';
import { cubicValues, distance, lane1, lane2, length, multiply, TINY, zero } from './lanes';

const stiffness = shared<Ints>('stiffness');
const pressed = shared<Ints>('pressed');
const unknownOfPoint = shared<Block<Unknown | null>>('unknownOfPoint');

// The energy's terms have no unit: distances count in allowances, angles in limits, and the nets' differences in patch
// sizes. These weights stand beside 1 for all the anchors of a patch, and were tuned on phantoms and real scans.
const SEAM_WEIGHT: f32 = 0.05;
const FAIRNESS_WEIGHT: f32 = 2;
const REGULARITY_WEIGHT: f32 = 5;
const BARRIER_WEIGHT: f32 = 30;
const DAMPING: f32 = 10;
/** Seams that have resisted count this many times as much. */
const PRESSURE: f32 = 8;
/** Patches count as at least this wide, or fairness would shrink fine detail away. */
const LEAST_SIZE: f32 = 2.5;
/** The damping of larger patches eases more slowly: they slide off a tight curve in a small part of their size. */
const DAMPED_SIZE: f32 = 30;
/** Fairness evens out the parametrisation in full, and flattens the shape by only this share. */
const FLATTENING: f32 = 0.6;
/** The barrier acts on area elements below this share of their patch's mean. */
const BARRIER_EVENNESS: f32 = 0.4;
/** A residual that is this many times too large is aimed only part of the way, which keeps the steps nearly linear. */
const DISTANCE_STRIDE: f32 = 1.5;
const ANGLE_STRIDE: f32 = 4;
/** However far a seam's limit has widened, the fit goes on pressing towards this angle, in radians. */
const WIDEST_SEAM_AIM: f32 = 0.1;
/** No control point moves further in a step than this share of the sides at its corner. */
const LONGEST_MOTION: f32 = 0.25;
/** Fewer leave more patches to mend, which costs more than they save. More gain nothing. */
const SOLVER_ITERATIONS = 10;
/** An anchor leaves out the control points that weigh less than this in its place. */
const NEGLIGIBLE_BASIS: f32 = 0.005;

/** The current patch's unknowns, corner by corner: slots 0, 1, 4, 5, then 2, 3, 6, 7 and so on. */
const netUnknowns = createBlock<Unknown | null>(16);
const probes = changetype<Records<SeamProbe>>(allocate(SEAM_PROBES * offsetof<SeamProbe>()));

/** More weight near the limit moves least squares towards the least largest error. */
function emphasis(share: f32): f32 {
  const bounded = min<f32>(share, 1.3);
  return bounded * bounded * 3 + 1;
}

function selectNet(patch: i32): void {
  for (let index = 0; index < 16; index++) {
    const slot = (index & 9) | ((index & 2) << 1) | ((index & 4) >> 1);
    netUnknowns[index] = unknownOfPoint[patches[16 * patch + slot]];
  }
}

function termUnless(terms: Terms, unknown: Unknown | null, factor: f32, negligible: f32): Terms {
  return terms.plus(
    changetype<Unknown | null>(select<usize>(changetype<usize>(unknown), 0, abs(factor) > negligible)),
    factor,
  );
}

function cornerTerms(terms: Terms, first: i32, factors: v128, negligible: f32): Terms {
  if (!netUnknowns[first]) return terms;
  terms = termUnless(terms, netUnknowns[first], xOf(factors), negligible);
  terms = termUnless(terms, netUnknowns[first + 1], yOf(factors), negligible);
  terms = termUnless(terms, netUnknowns[first + 2], zOf(factors), negligible);
  return termUnless(terms, netUnknowns[first + 3], spareOf(factors), negligible);
}

/** A term for each control point of the current patch: a[i] b[j] for the point (i, j), unless that is next to nothing. */
function netTerms(a: v128, b: v128, negligible: f32): Terms {
  const lowA = v128.shuffle<f32>(a, a, 0, 0, 1, 1);
  const highA = v128.shuffle<f32>(a, a, 2, 2, 3, 3);
  const lowB = v128.shuffle<f32>(b, b, 0, 1, 0, 1);
  const highB = v128.shuffle<f32>(b, b, 2, 3, 2, 3);
  let terms = cornerTerms(openRow(), 0, multiply(lowA, lowB), negligible);
  terms = cornerTerms(terms, 4, multiply(lowA, highB), negligible);
  terms = cornerTerms(terms, 8, multiply(highA, lowB), negligible);
  return cornerTerms(terms, 12, multiply(highA, highB), negligible);
}

/** Distances count along the normal only, which leaves the patches free to slide to where they are needed. */
function addAnchors(patch: i32): void {
  const slack = max<f32>(1, worstShare(patch) / DISTANCE_STRIDE);
  let count = 0;
  for (let anchor = firstAnchor[patch]; anchor; anchor = anchor!.next) count++;
  for (let anchor = firstAnchor[patch]; anchor; anchor = anchor!.next) {
    const terms = netTerms(cubicValues(anchor.u), cubicValues(anchor.v), NEGLIGIBLE_BASIS);
    const allowed = slack * anchor.allowance;
    // An anchor from the far side of a thin wall would pull this side through it, so it counts only once it is too far.
    const pull = anchor.facing < 0 ? anchor.weight - 0.98 : anchor.weight;
    const weight = (pull * emphasis(anchor.distance / allowed)) / (allowed * allowed * <f32>max(count, 16));
    measureAlong(terms, anchor.direction, anchor.distance, weight);
  }
}

/** The sum of control points that a residual is being made of, and its terms. */
let sum = zero();
let sumTerms = changetype<Terms>(0);

function beginSum(): void {
  sum = zero();
  sumTerms = openRow();
}

function addToSum(point: i32, factor: f32): void {
  sum = addScaled(sum, points[point], factor);
  sumTerms = sumTerms.plus(unknownOfPoint[point], factor);
}

function perSize(weight: f32, size: f32): f32 {
  return weight / (size * size + LEAST_SIZE * LEAST_SIZE);
}

/** The second differences of the net's rows and columns. `coarseJacobian` must have the patch selected. */
function addFairness(patch: i32): void {
  let stiffenings = 0;
  for (let side = 4 * patch; side < 4 * patch + 4; side++) stiffenings += stiffness[origin[side]];
  const weight = FAIRNESS_WEIGHT * (min<f32>(10, f32(stiffenings) / 2) + 1);
  for (let direction = 0; direction < 2; direction++) {
    const size = (sideLength(4 * patch + direction) + sideLength(4 * patch + direction + 2)) / 2;
    const along = direction ? 1 : 4;
    for (let index = 0; index < 8; index++) {
      const middle = (index >> 1) * (5 - along) + (1 + (index & 1)) * along;
      beginSum();
      addToSum(patches[16 * patch + middle - along], 1);
      addToSum(patches[16 * patch + middle], -2);
      addToSum(patches[16 * patch + middle + along], 1);
      const normal = coarseJacobian.normals[middle];
      measureEveryWay(sumTerms, addScaled(sum, normal, (FLATTENING - 1) * dot(sum, normal)), perSize(weight, size));
    }
  }
}

/** The area element n · (Su x Sv) is linear in Su and in Sv. Each of them is asked for half of what it lacks. */
function addBarrier(jacobian: Jacobian, weight: f32): void {
  for (let node = 0; node < jacobian.side * jacobian.side; node++) {
    const lack = BARRIER_EVENNESS - jacobian.evenness[node];
    for (let direction = 0; lack > 0 && direction < 2; direction++) {
      const i = node / jacobian.side;
      const j = node % jacobian.side;
      const across = cross(direction ? jacobian.alongU[node] : jacobian.alongV[node], jacobian.normals[node]);
      const size = length(across) + TINY;
      const weightsU = direction ? f32x4.neg(jacobian.values[i]) : jacobian.slopes[i];
      const terms = netTerms(
        scale(weightsU, size / jacobian.meanArea),
        direction ? jacobian.slopes[j] : jacobian.values[j],
        0,
      );
      const urgency = min<f32>(1, lack / BARRIER_EVENNESS);
      measureAlong(terms, scale(across, 1 / size), -lack / 2, weight * urgency * urgency);
    }
  }
}

function addPatch(patch: i32): void {
  selectNet(patch);
  addAnchors(patch);
  coarseJacobian.select(patch);
  addFairness(patch);
  if (failuresAt(patch) === 0) return addBarrier(coarseJacobian, BARRIER_WEIGHT);
  fineJacobian.select(patch);
  addBarrier(fineJacobian, BARRIER_WEIGHT * 2);
}

/** The side must be selected. */
function addSeam(halfEdge: i32): void {
  const start = origin[halfEdge];
  const end = target(halfEdge);
  // Half of the probes will do, until a kink between them has made a repair fail.
  const count = failures[start] || failures[end] ? SEAM_PROBES : SEAM_PROBES / 2;
  let limit = min(WIDEST_SEAM_AIM, seamLimit(halfEdge));
  for (let index = 0; index < count; index++) {
    const probe = probes[index];
    probeSeam(f32(index) / <f32>(count - 1), probe);
    limit = max(limit, abs(probe.angle) / ANGLE_STRIDE);
  }
  const weight = (pressed[start] || pressed[end] ? SEAM_WEIGHT * PRESSURE : SEAM_WEIGHT) / (limit * limit);
  for (let index = 0; index < count; index++) {
    const probe = probes[index];
    let terms = openRow();
    for (let k = 0; k < 4; k++) {
      for (let hand = 0; hand < 3; hand++) {
        const slope = probe.slope(k, hand);
        terms = termUnless(terms, unknownOfPoint[seamPoints[3 * k + hand]], slope, 0);
      }
    }
    measureAlong(terms, probe.normal, probe.angle, weight * emphasis(abs(probe.angle) / limit));
  }
}

/** 2 cos(2 pi / n) for a vertex of valence n. */
function spreadAt(vertex: i32): f32 {
  const count = valence(vertex);
  return count === 4 ? 0 : Mathf.cos((Mathf.PI * 2) / f32(count)) * 2;
}

/**
 * Between regular stars of valences m and n, the derivatives across a side and along it obey A + B = c T, where c runs
 * linearly from 2 cos(2 pi / m) to -2 cos(2 pi / n). A weak pull towards that spreads the corners' angles evenly.
 * The side must be selected.
 */
function addRegularity(halfEdge: i32): void {
  const atStart = spreadAt(origin[halfEdge]);
  const atEnd = -spreadAt(target(halfEdge));
  const size = (sideLength(halfEdge) + distance(points[seamPoints[4]], points[seamPoints[5]]) * 1.5) / 2;
  for (let k = 0; k < 4; k++) {
    const behind = (atEnd * f32(k)) / 3;
    const ahead: f32 = k === 3 ? 0 : atStart - (atStart * f32(k)) / 3;
    beginSum();
    if (behind !== 0) addToSum(seamPoints[3 * k - 3], behind);
    addToSum(seamPoints[3 * k], ahead - behind - 2);
    addToSum(seamPoints[3 * k + 1], 1);
    addToSum(seamPoints[3 * k + 2], 1);
    if (ahead !== 0) addToSum(seamPoints[3 * k + 3], -ahead);
    measureEveryWay(sumTerms, sum, perSize(REGULARITY_WEIGHT, size));
  }
}

function meanSideAt(vertex: i32): f32 {
  let total: f32 = 0;
  const count = valence(vertex);
  for (let index = 0, out = leaving[vertex]; index < count; index++, out = turn(out)) total += sideLength(out);
  return total / f32(count);
}

/** Makes the control points of a vertex's star a group of unknowns. */
function addStar(vertex: i32, caution: f32): void {
  const count = valence(vertex);
  const size = meanSideAt(vertex);
  const group = addGroup(
    1 + 2 * count,
    (caution * DAMPING) / (size * min(size, DAMPED_SIZE) + LEAST_SIZE * LEAST_SIZE),
  );
  unknownOfPoint[vertex] = group;
  for (let index = 0, out = leaving[vertex]; index < count; index++, out = turn(out)) {
    unknownOfPoint[sidePoint(out)] = group.after(2 * index + 1);
    unknownOfPoint[innerPoint(out)] = group.after(2 * index + 2);
  }
}

function addSeamsAt(vertex: i32): void {
  let out = leaving[vertex];
  do {
    if (out < opposite[out] || !unknownOfPoint[target(out)]) {
      selectSeam(out);
      addSeam(out);
      addRegularity(out);
    }
    out = turn(out);
  } while (out !== leaving[vertex]);
}

function moveBy(point: i32, share: f32): void {
  if (share > 0) movePoint(point, addScaled(points[point], unknownOfPoint[point]!.motion, share));
  unknownOfPoint[point] = null;
}

function moveStar(vertex: i32): void {
  const count = valence(vertex);
  let reach = zero();
  for (let index = 0; index <= 2 * count; index++)
    reach = f32x4.max(reach, f32x4.abs(unknownOfPoint[vertex]!.after(index).motion));
  const longest = f32x4.extract_lane(f32x4.max(reach, f32x4.max(lane1(reach), lane2(reach))), 0);
  const share = min<f32>(1, (LONGEST_MOTION * max<f32>(1, meanSideAt(vertex))) / longest);
  moveBy(vertex, share);
  for (let index = 0, out = leaving[vertex]; index < count; index++, out = turn(out)) {
    moveBy(sidePoint(out), share);
    moveBy(innerPoint(out), share);
  }
}

/**
 * One Gauss-Newton step for the stars of these vertices, damped in proportion to `caution`. The anchors of the patches
 * around them are up to date before and after.
 */
export function fitStep(vertices: List, around: List, caution: f32): void {
  let pointCount = 0;
  let matrixBytes: usize = 0;
  for (let index = 0; index < vertices.length; index++) {
    const size = 1 + 2 * valence(vertices[index]);
    pointCount += size;
    matrixBytes += triangleBytes(size);
  }
  beginProblem(pointCount, matrixBytes);
  for (let index = 0; index < vertices.length; index++) addStar(vertices[index], caution);
  for (let index = 0; index < around.length; index++) addPatch(around[index]);
  for (let index = 0; index < vertices.length; index++) addSeamsAt(vertices[index]);
  solve(SOLVER_ITERATIONS);
  for (let index = 0; index < vertices.length; index++) moveStar(vertices[index]);
  follow(around);
}
