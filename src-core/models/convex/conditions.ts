import type { Net } from '../../bezier/bicubic';
import { bernstein, bernsteinDerivative } from '../../bezier/bernstein';
import { identity, multiply, type Matrix } from '../../bezier/matrix';
import { subdivisionMatrices } from '../../bezier/subdivide';
import { add, cross, dot, length, normalize, scale, subtract, type Vec3 } from '../../volume/vec3';
import { cubicDerivativeMatrix, derivativeMatrix } from './operators';

/** A Bézier coefficient of some derivative, as 16 weights on the control points. */
type Coefficient = Float64Array;

/** The inequality direction · Σ weights[c] b_c > 0 on the control points b. */
export interface Condition {
  readonly weights: Coefficient;
  readonly direction: Vec3;
}

/** A square of the (u, v) plane, as the matrices that restrict a cubic to its two intervals. */
interface Cell {
  readonly alongU: Matrix;
  readonly alongV: Matrix;
}

/** How often the unit square is halved at first, and at most. */
const [FIRST_DEPTH, LAST_DEPTH] = [2, 4];
/** How far the tangents may turn beyond the reference's own, as slopes. The widest that holds is taken. */
const MARGINS = [0.4, 0.2, 0.1, 0.05];
const LAST_MARGINS = [...MARGINS, 0.02, 0.005, 0.001];
/** Into how many sectors each quarter turn of tangent directions is cut. The fewest that hold are taken. */
const SECTORS = [4, 8, 16];

const HALVES = subdivisionMatrices(3, 0.5);
const LOWERED = [0, 1].map(derivativeMatrix);
const RAISED = [0, 1, 2].map(cubicDerivativeMatrix);

export function applyWeights(weights: Coefficient, net: Net): Vec3 {
  let [x, y, z] = [0, 0, 0];
  for (let slot = 0; slot < 16; slot++) {
    x += weights[slot] * net[3 * slot];
    y += weights[slot] * net[3 * slot + 1];
    z += weights[slot] * net[3 * slot + 2];
  }
  return [x, y, z];
}

function coefficientsOf(cell: Cell, byU: Matrix, byV: Matrix): Coefficient[] {
  const rowsV = multiply(byV, cell.alongV);
  return multiply(byU, cell.alongU).flatMap((rowU) =>
    rowsV.map((rowV) => new Float64Array(16).map((_, slot) => rowU[slot >> 2] * rowV[slot & 3])),
  );
}

/**
 * A four-sided cone around one tangent of the reference. In the skew basis (own, other, normal) each coefficient is
 * (α, β, γ), and the cone bounds β / α and γ / α. Gives its spanning vectors and the conditions that keep the
 * coefficients inside it, or nothing where the tangent turns through a right angle.
 */
function tangentCone(coefficients: Coefficient[], reference: Net, [own, other, normal]: Vec3[], margin: number) {
  const dual = (a: Vec3, b: Vec3, c: Vec3) => scale(cross(b, c), 1 / dot(a, cross(b, c)));
  const [alpha, beta, gamma] = [dual(own, other, normal), dual(other, normal, own), dual(normal, own, other)];
  const values = coefficients.map((weights) => applyWeights(weights, reference));
  if (!values.every((value) => dot(value, alpha) > 0)) return undefined;
  const [betas, gammas] = [beta, gamma].map((axis) => {
    const slopes = values.map((value) => dot(value, axis) / dot(value, alpha));
    return [Math.min(...slopes) - margin, Math.max(...slopes) + margin];
  });
  const walls = (axis: Vec3, [low, high]: number[]) => [
    subtract(axis, scale(alpha, low)),
    subtract(scale(alpha, high), axis),
  ];
  const directions = [...walls(beta, betas), ...walls(gamma, gammas)];
  return {
    spans: betas.flatMap((b) => gammas.map((g) => add(own, add(scale(other, b), scale(normal, g))))),
    conditions: coefficients.flatMap((weights) => directions.map((direction) => ({ weights, direction }))),
  };
}

/** Vectors that span a cone around every r × s: the corners of their convex hull in the plane t · normal = 1. */
function normalCone(spansU: Vec3[], spansV: Vec3[], normal: Vec3): Vec3[] | undefined {
  const products = spansU.flatMap((r) => spansV.map((s) => cross(r, s)));
  if (!products.every((t) => dot(t, normal) > 0)) return undefined;
  const along = cross(normal, spansU[0]);
  const sorted = products.map((t) => scale(t, 1 / dot(t, normal))).sort((a, b) => dot(a, along) - dot(b, along));
  // Andrew's monotone chain.
  const halfHull = (points: Vec3[]) => {
    const chain: Vec3[] = [];
    const turnsLeft = (a: Vec3, b: Vec3, c: Vec3) => dot(cross(subtract(b, a), subtract(c, a)), normal) > 0;
    for (const point of points) {
      while (chain.length > 1 && !turnsLeft(chain[chain.length - 2], chain[chain.length - 1], point)) chain.pop();
      chain.push(point);
    }
    return chain.slice(0, -1);
  };
  return [...halfHull(sorted), ...halfHull(sorted.toReversed())];
}

/**
 * A symmetric form (U, M, V) is definite if it is so on each pair of consecutive directions y, z around a half turn:
 * y₁z₁ U + (y₁z₂ + y₂z₁) M + y₂z₂ V is its middle Bernstein coefficient between them, and the end ones follow, since
 * each direction is a positive mixture of its two neighbours. These are the factors of U, M and V for each pair.
 */
function sectorFactors(sectors: number): Vec3[] {
  const direction = (j: number) => (j < sectors ? [j / sectors, 1 - j / sectors] : [2 - j / sectors, 1 - j / sectors]);
  return Array.from({ length: 2 * sectors }, (_, j) => {
    const [[y1, y2], [z1, z2]] = [direction(j), direction(j + 1)];
    return [y1 * z1, y1 * z2 + y2 * z1, y2 * z2];
  });
}
const SECTOR_FACTORS = SECTORS.map(sectorFactors);

function cellConditions(cell: Cell, reference: Net, margins: number[]): Condition[] | undefined {
  const [middle, slope] = [[bernstein(3, 0.5)], [bernsteinDerivative(3, 0.5)]];
  const [xu, xv] = [coefficientsOf(cell, slope, middle), coefficientsOf(cell, middle, slope)].map(([weights]) =>
    applyWeights(weights, reference),
  );
  const [a, e, normal] = [xu, xv, cross(xu, xv)].map(normalize);
  const [firstU, firstV] = [coefficientsOf(cell, LOWERED[1], LOWERED[0]), coefficientsOf(cell, LOWERED[0], LOWERED[1])];
  // x_uu, x_uv and x_vv as bicubics, in parameters of unit speed so that the sectors are even.
  const seconds = [0, 1, 2].map((orderV) => {
    const speeds = length(xu) ** (2 - orderV) * length(xv) ** orderV;
    return coefficientsOf(cell, RAISED[2 - orderV], RAISED[orderV]).map((weights) => weights.map((w) => w / speeds));
  });
  const [uu, uv, vv] = seconds;
  const bends = uu.map((_, at) => seconds.map((second) => applyWeights(second[at], reference)));

  for (const margin of margins) {
    const coneU = tangentCone(firstU, reference, [a, e, normal], margin);
    const coneV = tangentCone(firstV, reference, [e, a, normal], margin);
    const normals = coneU && coneV && normalCone(coneU.spans, coneV.spans, normal);
    if (!normals) continue;
    const inward = normals.map((t) => scale(t, -1));
    const forms = inward.flatMap((t) => bends.map(([u, m, v]): Vec3 => [dot(u, t), dot(m, t), dot(v, t)]));
    const factors = SECTOR_FACTORS.find((all) => all.every((factor) => forms.every((form) => dot(factor, form) > 0)));
    if (!factors) continue;
    const mixed = factors.flatMap(([p, q, r]) =>
      uu.map((weights, at) => weights.map((w, slot) => p * w + q * uv[at][slot] + r * vv[at][slot])),
    );
    const bending = mixed.flatMap((weights) => inward.map((direction) => ({ weights, direction })));
    return [...coneU.conditions, ...coneV.conditions, ...bending];
  }
  return undefined;
}

/**
 * Jüttler's linearised convexity conditions (section 4) around a reference patch that bulges along x_u × x_v. The
 * reference meets them strictly, and any patch that does so is regular and has positive Gaussian curvature at every
 * point of the unit square. Gives nothing where the reference cannot be shown convex.
 */
export function convexityConditions(reference: Net): Condition[] | undefined {
  const found: Condition[][] = [];
  const covers = (cell: Cell, depth: number): boolean => {
    const conditions =
      depth >= FIRST_DEPTH && cellConditions(cell, reference, depth < LAST_DEPTH ? MARGINS : LAST_MARGINS);
    if (conditions) return found.push(conditions) > 0;
    const quarter = (u: Matrix, v: Matrix) => ({ alongU: multiply(u, cell.alongU), alongV: multiply(v, cell.alongV) });
    return depth < LAST_DEPTH && HALVES.every((u) => HALVES.every((v) => covers(quarter(u, v), depth + 1)));
  };
  return covers({ alongU: identity(4), alongV: identity(4) }, 0) ? found.flat() : undefined;
}
