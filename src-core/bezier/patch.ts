import { add, cross, normalize, scale, type Vec3 } from '../volume/vec3';
import { bernsteinDerivative, powerBasisMatrix } from './bernstein';
import { multiply, type Matrix } from './matrix';

/**
 * The control points P[i][j] of a Bézier patch of any degree; i runs along u and j along v. Algorithms 1 to 7 of the
 * free-form thesis work on this form, here and in `interpolate` and `subdivide`. They are the reference against which
 * the fast path in `bicubic` is tested.
 */
export type Patch = readonly (readonly Vec3[])[];

const degreesOf = (patch: Patch): [number, number] => [patch.length - 1, patch[0].length - 1];

function weightedSum(weights: readonly number[], points: readonly Vec3[]): Vec3 {
  return points.reduce<Vec3>((sum, point, index) => add(sum, scale(point, weights[index])), [0, 0, 0]);
}

/** A P Bᵀ, coordinate by coordinate: the form of sampling, interpolation and subdivision alike. */
export function transformPatch(alongU: Matrix, patch: Patch, alongV: Matrix): Patch {
  const columns = alongV.map((weights) => patch.map((row) => weightedSum(weights, row)));
  return alongU.map((weights) => columns.map((column) => weightedSum(weights, column)));
}

/** Algorithm 1: repeated linear interpolation along the control polygon. */
export function deCasteljauCurve(polygon: readonly Vec3[], t: number): Vec3 {
  if (polygon.length === 1) return polygon[0];
  const shorter = polygon.slice(1).map((next, index) => add(scale(polygon[index], 1 - t), scale(next, t)));
  return deCasteljauCurve(shorter, t);
}

/** Algorithm 2: each row at v, then the curve of those points at u. */
export function deCasteljauPatch(patch: Patch, u: number, v: number): Vec3 {
  const polygon = patch.map((row) => deCasteljauCurve(row, v));
  return deCasteljauCurve(polygon, u);
}

/** Algorithm 4: S(u, v) = [1 u … u^D] C P Cᵀ [1 v … v^D]ᵀ. */
export function evaluateByMatrix(patch: Patch, u: number, v: number): Vec3 {
  const [degreeU, degreeV] = degreesOf(patch);
  const weights = (degree: number, t: number) =>
    multiply([Array.from({ length: degree + 1 }, (_, power) => t ** power)], powerBasisMatrix(degree));
  return transformPatch(weights(degreeU, u), patch, weights(degreeV, v))[0][0];
}

/** The partial derivative of these orders in u and v. */
export function derivativeAt(patch: Patch, u: number, v: number, orderU: number, orderV: number): Vec3 {
  const [degreeU, degreeV] = degreesOf(patch);
  const alongU = bernsteinDerivative(degreeU, u, orderU);
  return transformPatch([alongU], patch, [bernsteinDerivative(degreeV, v, orderV)])[0][0];
}

/** The unit vector along Su x Sv; zero where the patch is degenerate. */
export function normalAt(patch: Patch, u: number, v: number): Vec3 {
  return normalize(cross(derivativeAt(patch, u, v, 1, 0), derivativeAt(patch, u, v, 0, 1)));
}
