// Moves control points so as to lessen the anchors' distances and the seams' angles, while keeping the nets fair.
import { firstAnchor, follow, worstShare } from './anchors';
import { triangleBytes } from './block-cholesky';
import { coarseJacobian, fineJacobian, Jacobian } from './jacobian';
import { addGroup, addTerm, beginProblem, measureAlong, measureEveryWay, motion, solve } from './least-squares';
import { allocate, createSpan, List, shared, Span } from './memory';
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
import {
  addScaled,
  cross,
  cubicValues,
  distance,
  dot,
  lane0,
  lane1,
  lane2,
  lane3,
  length,
  multiply,
  scale,
  TINY,
  zero,
} from './vector';

const stiffness = shared<Span<i32>>('stiffness');
const pressed = shared<Span<i32>>('pressed');
const unknownOfPoint = shared<Span<i32>>('unknownOfPoint');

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
/** The next linearisation gains more than further iterations would. */
const SOLVER_ITERATIONS = 6;
const NEGLIGIBLE_BASIS: f32 = 0.002;
/** The net's slots, corner by corner. */
const SLOTS_BY_STAR = changetype<Span<u8>>(memory.data<u8>([0, 1, 4, 5, 2, 3, 6, 7, 8, 9, 12, 13, 10, 11, 14, 15]));

/** By slot of the current patch. */
const factors = createSpan<f32>(16);
const probes = allocate(SEAM_PROBES * 80);

/** More weight near the limit moves least squares towards the least largest error. */
function emphasis(share: f32): f32 {
  const bounded = min<f32>(share, 1.3);
  return bounded * bounded * 3 + 1;
}

/** Adds a term for each control point of a patch: a[i] b[j] for the point (i, j), unless that is next to nothing. */
function addNetTerms(patch: i32, a: v128, b: v128, negligible: f32): void {
  v128.store(factors.addressOf(0), multiply(lane0(a), b));
  v128.store(factors.addressOf(4), multiply(lane1(a), b));
  v128.store(factors.addressOf(8), multiply(lane2(a), b));
  v128.store(factors.addressOf(12), multiply(lane3(a), b));
  for (let index = 0; index < 16; index++) {
    const slot = <i32>SLOTS_BY_STAR[index];
    addTerm(select(unknownOfPoint[patches[16 * patch + slot]], -1, abs(factors[slot]) > negligible), factors[slot]);
  }
}

/** Distances count along the normal only, which leaves the patches free to slide to where they are needed. */
function addAnchors(patch: i32): void {
  const slack = max<f32>(1, worstShare(patch) / DISTANCE_STRIDE);
  let count = 0;
  for (let anchor = firstAnchor[patch]; anchor; anchor = anchor!.next) count++;
  for (let anchor = firstAnchor[patch]; anchor; anchor = anchor!.next) {
    addNetTerms(patch, cubicValues(anchor.u), cubicValues(anchor.v), NEGLIGIBLE_BASIS);
    const allowed = slack * anchor.allowance;
    // An anchor from the far side of a thin wall would pull this side through it, so it counts only once it is too far.
    const pull = anchor.facing < 0 ? anchor.weight - 0.98 : anchor.weight;
    const weight = (pull * emphasis(anchor.distance / allowed)) / (allowed * allowed * <f32>max(count, 16));
    measureAlong(anchor.direction, anchor.distance, weight);
  }
}

/** Adds factor times a control point to the next residual, and returns the sum with it added too. */
function withPoint(sum: v128, point: i32, factor: f32): v128 {
  addTerm(unknownOfPoint[point], factor);
  return addScaled(sum, points[point], factor);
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
      let bend = withPoint(zero(), patches[16 * patch + middle - along], 1);
      bend = withPoint(bend, patches[16 * patch + middle], -2);
      bend = withPoint(bend, patches[16 * patch + middle + along], 1);
      const normal = coarseJacobian.normals[middle];
      measureEveryWay(addScaled(bend, normal, (FLATTENING - 1) * dot(bend, normal)), perSize(weight, size));
    }
  }
}

/** The area element n · (Su x Sv) is linear in Su and in Sv. Each of them is asked for half of what it lacks. */
function addBarrier(patch: i32, jacobian: Jacobian, weight: f32): void {
  for (let node = 0; node < jacobian.side * jacobian.side; node++) {
    const lack = BARRIER_EVENNESS - jacobian.evenness[node];
    for (let direction = 0; lack > 0 && direction < 2; direction++) {
      const i = node / jacobian.side;
      const j = node % jacobian.side;
      const across = cross(direction ? jacobian.alongU[node] : jacobian.alongV[node], jacobian.normals[node]);
      const size = length(across) + TINY;
      const weightsU = direction ? f32x4.neg(jacobian.values[i]) : jacobian.slopes[i];
      addNetTerms(
        patch,
        scale(weightsU, size / jacobian.meanArea),
        direction ? jacobian.slopes[j] : jacobian.values[j],
        0,
      );
      const urgency = min<f32>(1, lack / BARRIER_EVENNESS);
      measureAlong(scale(across, 1 / size), -lack / 2, weight * urgency * urgency);
    }
  }
}

function addPatch(patch: i32): void {
  addAnchors(patch);
  coarseJacobian.select(patch);
  addFairness(patch);
  if (failuresAt(patch) === 0) return addBarrier(patch, coarseJacobian, BARRIER_WEIGHT);
  fineJacobian.select(patch);
  addBarrier(patch, fineJacobian, BARRIER_WEIGHT * 2);
}

/** The side must be selected. */
function addSeam(halfEdge: i32): void {
  const start = origin[halfEdge];
  const end = target(halfEdge);
  // Half of the probes will do, until a kink between them has made a repair fail.
  const count = failures[start] || failures[end] ? SEAM_PROBES : SEAM_PROBES / 2;
  let limit = min(WIDEST_SEAM_AIM, seamLimit(halfEdge));
  for (let index = 0; index < count; index++) {
    const probe = changetype<SeamProbe>(probes + 80 * index);
    probeSeam(f32(index) / <f32>(count - 1), probe);
    limit = max(limit, abs(probe.angle) / ANGLE_STRIDE);
  }
  const weight = (pressed[start] || pressed[end] ? SEAM_WEIGHT * PRESSURE : SEAM_WEIGHT) / (limit * limit);
  for (let index = 0; index < count; index++) {
    const probe = changetype<SeamProbe>(probes + 80 * index);
    for (let k = 0; k < 4; k++) {
      for (let hand = 0; hand < 3; hand++) {
        const slope = load<f32>(changetype<usize>(probe) + 16 + 16 * hand + 4 * k);
        addTerm(select(unknownOfPoint[seamPoints[3 * k + hand]], -1, slope !== 0), slope);
      }
    }
    measureAlong(probe.normal, probe.angle, weight * emphasis(abs(probe.angle) / limit));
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
    let sum = behind === 0 ? zero() : withPoint(zero(), seamPoints[3 * k - 3], behind);
    sum = withPoint(sum, seamPoints[3 * k], ahead - behind - 2);
    sum = withPoint(sum, seamPoints[3 * k + 1], 1);
    sum = withPoint(sum, seamPoints[3 * k + 2], 1);
    if (ahead !== 0) sum = withPoint(sum, seamPoints[3 * k + 3], -ahead);
    measureEveryWay(sum, perSize(REGULARITY_WEIGHT, size));
  }
}

function meanSideAt(vertex: i32): f32 {
  let sum: f32 = 0;
  const count = valence(vertex);
  for (let index = 0, out = leaving[vertex]; index < count; index++, out = turn(out)) sum += sideLength(out);
  return sum / f32(count);
}

/** Makes the control points of a vertex's star a group of unknowns. */
function addStar(vertex: i32, caution: f32): void {
  const count = valence(vertex);
  const size = meanSideAt(vertex);
  let unknown = addGroup(
    1 + 2 * count,
    (caution * DAMPING) / (size * min(size, DAMPED_SIZE) + LEAST_SIZE * LEAST_SIZE),
  );
  unknownOfPoint[vertex] = unknown++;
  for (let index = 0, out = leaving[vertex]; index < count; index++, out = turn(out)) {
    unknownOfPoint[sidePoint(out)] = unknown++;
    unknownOfPoint[innerPoint(out)] = unknown++;
  }
}

function addSeamsAt(vertex: i32): void {
  let out = leaving[vertex];
  do {
    if (out < opposite[out] || unknownOfPoint[target(out)] < 0) {
      selectSeam(out);
      addSeam(out);
      addRegularity(out);
    }
    out = turn(out);
  } while (out !== leaving[vertex]);
}

function moveBy(point: i32, share: f32): void {
  if (share > 0) movePoint(point, addScaled(points[point], motion[unknownOfPoint[point]], share));
  unknownOfPoint[point] = -1;
}

function moveStar(vertex: i32): void {
  const count = valence(vertex);
  let reach = zero();
  for (let index = 0; index <= 2 * count; index++)
    reach = f32x4.max(reach, f32x4.abs(motion[unknownOfPoint[vertex] + index]));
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
