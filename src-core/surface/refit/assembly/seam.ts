// The angle between two patches along their common side. With the side's tangent T and the derivatives A and B into the
// left and right patch, the normals are T x A and B x T.
import { add, cross, dot, normalize, scale, subtract } from '../../../kernels/assembly/vectors';
import { addressOf, createBlock } from './memory';
import { innerPoint, opposite, origin, points, sideAfter, sidePoint, turn } from './mesh';
import { blend, cubicSlopes, cubicValues, length, multiply, TINY } from './lanes';

/** A seam is judged at this many even steps, ends included, four at a time. */
export const SEAM_PROBES = 12;

/** Station k along the selected side has its point on the side at 3k, the left one at 3k + 1 and the right one at 3k + 2. */
export const seamPoints = createBlock<i32>(12);
/** The Bézier coefficients of the side, less its first point, and of A and B. */
const SIDE = 0;
const LEFT = 4;
const RIGHT = 8;
const curves = createBlock<v128>(12);

export function selectSeam(halfEdge: i32): void {
  const back = opposite[halfEdge];
  const ahead = sideAfter(halfEdge, 1);
  const behind = sideAfter(back, 1);
  seamPoints[0] = origin[halfEdge];
  seamPoints[1] = sidePoint(turn(halfEdge));
  seamPoints[2] = sidePoint(behind);
  seamPoints[3] = sidePoint(halfEdge);
  seamPoints[4] = innerPoint(halfEdge);
  seamPoints[5] = innerPoint(behind);
  seamPoints[6] = sidePoint(back);
  seamPoints[7] = innerPoint(ahead);
  seamPoints[8] = innerPoint(back);
  seamPoints[9] = origin[back];
  seamPoints[10] = sidePoint(ahead);
  seamPoints[11] = sidePoint(turn(back));
  const first = points[seamPoints[0]];
  for (let k = 0; k < 4; k++) {
    const onSide = points[seamPoints[3 * k]];
    curves[SIDE + k] = subtract(onSide, first);
    curves[LEFT + k] = subtract(points[seamPoints[3 * k + 1]], onSide);
    curves[RIGHT + k] = subtract(points[seamPoints[3 * k + 2]], onSide);
  }
}

function curveAt(curve: i32, weights: v128): v128 {
  return blend(weights, curves[curve], curves[curve + 1], curves[curve + 2], curves[curve + 3]);
}

/** Nearly all angles are tiny, and there the tangent is the angle to a part in a thousand. */
function angleOf(sine: f32, cosine: f32): f32 {
  return abs(sine) < cosine * 0.05 ? sine / cosine : Mathf.atan2(sine, cosine);
}

/** What `probeSeam` finds: the signed angle in radians, and its derivative by each point's motion along the mean normal. */
@unmanaged
export class SeamProbe {
  normal: v128;
  /** By station, for the points on the side, to the left and to the right. */
  sideSlopes: v128;
  leftSlopes: v128;
  rightSlopes: v128;
  angle: f32;

  /** Hands 0, 1 and 2 are on the side, to the left and to the right. */
  @inline
  slope(station: i32, hand: i32): f32 {
    return load<f32>(changetype<usize>(this) + 16 * hand + 4 * station, offsetof<SeamProbe>('sideSlopes'));
  }
}

/**
 * Lifting A by d along its normal turns the left patch about T by d / a, where a is A's length across T; lifting T by d
 * lifts the part (A·T / T·T) T of A without any turn.
 */
export function probeSeam(t: f32, probe: SeamProbe): void {
  const values = cubicValues(t);
  const slopes = cubicSlopes(t);
  const tangent = curveAt(SIDE, slopes);
  const left = curveAt(LEFT, values);
  const right = curveAt(RIGHT, values);
  const leftNormal = cross(tangent, left);
  const rightNormal = cross(right, tangent);
  const squared = dot(tangent, tangent) + TINY;
  const speed = sqrt(squared);
  const perLeft = speed / (length(leftNormal) + squared * 1e-3);
  const perRight = speed / (length(rightNormal) + squared * 1e-3);
  const shear = (dot(tangent, left) * perLeft + dot(tangent, right) * perRight) / squared;
  probe.normal = normalize(add(scale(leftNormal, perLeft), scale(rightNormal, perRight)));
  probe.sideSlopes = add(scale(values, perLeft + perRight), scale(slopes, shear));
  probe.leftSlopes = scale(values, -perLeft);
  probe.rightSlopes = scale(values, -perRight);
  probe.angle = angleOf(-speed * dot(leftNormal, right), dot(leftNormal, rightNormal));
}

/** For four probes at a time, the weight of each of the four coefficients. */
const valuesOfProbes = createBlock<f32>(4 * SEAM_PROBES);
const slopesOfProbes = createBlock<f32>(4 * SEAM_PROBES);
const lanes = createBlock<f32>(8);
for (let probe = 0; probe < SEAM_PROBES; probe++) {
  const t = f32(probe) / <f32>(SEAM_PROBES - 1);
  v128.store(addressOf(lanes, 0), cubicValues(t));
  v128.store(addressOf(lanes, 4), cubicSlopes(t));
  for (let k = 0; k < 4; k++) {
    valuesOfProbes[4 * ((probe & ~3) + k) + (probe & 3)] = lanes[k];
    slopesOfProbes[4 * ((probe & ~3) + k) + (probe & 3)] = lanes[4 + k];
  }
}

/** One coordinate of a curve at four probes. */
function coordinates(curve: i32, axis: i32, weights: usize): v128 {
  const first = addressOf(curves, curve) + 4 * axis;
  return add(
    add(
      multiply(v128.load32_splat(first), v128.load(weights)),
      multiply(v128.load32_splat(first, 16), v128.load(weights, 16)),
    ),
    add(
      multiply(v128.load32_splat(first, 32), v128.load(weights, 32)),
      multiply(v128.load32_splat(first, 48), v128.load(weights, 48)),
    ),
  );
}

function sumOfProducts(a0: v128, b0: v128, a1: v128, b1: v128, a2: v128, b2: v128): v128 {
  return add(add(multiply(a0, b0), multiply(a1, b1)), multiply(a2, b2));
}

function minor(a0: v128, b1: v128, a1: v128, b0: v128): v128 {
  return subtract(multiply(a0, b1), multiply(a1, b0));
}

/** In radians. The sine is in proportion to |T| (T x A)·B, and the cosine to (T·A)(T·B) - (T·T)(A·B). */
export function largestSeamAngle(halfEdge: i32): f32 {
  selectSeam(halfEdge);
  let largest: f32 = 0;
  for (let probe = 0; probe < SEAM_PROBES; probe += 4) {
    const values = addressOf(valuesOfProbes, 4 * probe);
    const slopes = addressOf(slopesOfProbes, 4 * probe);
    const tx = coordinates(SIDE, 0, slopes);
    const ty = coordinates(SIDE, 1, slopes);
    const tz = coordinates(SIDE, 2, slopes);
    const ax = coordinates(LEFT, 0, values);
    const ay = coordinates(LEFT, 1, values);
    const az = coordinates(LEFT, 2, values);
    const bx = coordinates(RIGHT, 0, values);
    const by = coordinates(RIGHT, 1, values);
    const bz = coordinates(RIGHT, 2, values);
    const squared = sumOfProducts(tx, tx, ty, ty, tz, tz);
    const volume = sumOfProducts(minor(ty, az, tz, ay), bx, minor(tz, ax, tx, az), by, minor(tx, ay, ty, ax), bz);
    const shears = multiply(sumOfProducts(tx, ax, ty, ay, tz, az), sumOfProducts(tx, bx, ty, by, tz, bz));
    v128.store(addressOf(lanes, 0), f32x4.abs(multiply(f32x4.sqrt(squared), volume)));
    v128.store(addressOf(lanes, 4), subtract(shears, multiply(squared, sumOfProducts(ax, bx, ay, by, az, bz))));
    for (let lane = 0; lane < 4; lane++) largest = max(largest, angleOf(lanes[lane], lanes[4 + lane]));
  }
  return largest;
}
