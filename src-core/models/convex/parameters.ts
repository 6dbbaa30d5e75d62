import { createNet, evaluateNet, transformNet, type Net } from '../../bezier/bicubic';
import { bernstein } from '../../bezier/bernstein';
import { cross, dot, normalize, pointAt, scale, subtract, type Vec3 } from '../../volume/vec3';
import { NormalEquations } from '../../linear/normal-equations';
import { CUBIC_SLOPE, SAME } from './operators';
import type { FramedPoints } from './frame';

/** A patch with the foot of each point on it. */
export interface Footed {
  readonly net: Net;
  /** Point p has its u, v at 2p, 2p + 1. */
  readonly parameters: Float64Array;
  /** The sum of the squared distances from the points to their feet. */
  readonly squares: number;
}

const NEWTON_STEPS = 5;
const HALVINGS = 3;

const scratch = new Float64Array(3);

export function pointOf(net: Net, u: number, v: number): Vec3 {
  evaluateNet(net, u, v, scratch, 0);
  return pointAt(scratch, 0);
}

/** The (u, v) of each point, flat: its place in the frame's rectangle. */
export function projectedParameters({ points, bounds }: FramedPoints): Float64Array {
  return Float64Array.from({ length: (2 * points.length) / 3 }, (_, at) => {
    const axis = at % 2;
    return (points[3 * (at >> 1) + axis] - bounds[2 * axis]) / (bounds[2 * axis + 1] - bounds[2 * axis]);
  });
}

function bernsteinRow(parameters: Float64Array, point: number): Float64Array {
  const [alongU, alongV] = [bernstein(3, parameters[2 * point]), bernstein(3, parameters[2 * point + 1])];
  return new Float64Array(16).map((_, slot) => alongU[slot >> 2] * alongV[slot & 3]);
}

/** The normal equations of L = Σ |x(u_i, v_i) - p_i|² in the 16 control points. */
export function fittingEquations(points: Float64Array, parameters: Float64Array): NormalEquations {
  const equations = new NormalEquations(16, 3);
  for (let point = 0; point < points.length / 3; point++)
    equations.add(bernsteinRow(parameters, point), pointAt(points, point));
  return equations;
}

/** Gives x_u and x_v at any (u, v). */
function tangentsOf(net: Net): (u: number, v: number) => [Vec3, Vec3] {
  const [netU, netV] = [createNet(), createNet()];
  transformNet(CUBIC_SLOPE, net, SAME, netU);
  transformNet(SAME, net, CUBIC_SLOPE, netV);
  return (u, v) => [pointOf(netU, u, v), pointOf(netV, u, v)];
}

/**
 * The normal equations, in all 48 coordinates, of L with each error's part along the patch `net` weighted by
 * `tangential`. At 1 this is the paper's L. Parameter correction removes that part anyway, so a small weight reaches in
 * a few rounds what otherwise takes hundreds. A point on the rim cannot slide inward, and keeps its full weight.
 */
export function slidingEquations(
  net: Net,
  points: Float64Array,
  parameters: Float64Array,
  tangential: number,
): NormalEquations {
  const [across, isotropic] = [new NormalEquations(48), new NormalEquations(16, 3)];
  const tangentsAt = tangentsOf(net);
  const row = new Float64Array(48);
  for (let point = 0; point < points.length / 3; point++) {
    const [u, v] = [parameters[2 * point], parameters[2 * point + 1]];
    const weight = u * v * (1 - u) * (1 - v) === 0 ? 1 : tangential;
    const weights = bernsteinRow(parameters, point);
    const normal = scale(normalize(cross(...tangentsAt(u, v))), Math.sqrt(1 - weight));
    for (let x = 0; x < 48; x++) row[x] = weights[Math.floor(x / 3)] * normal[x % 3];
    across.add(row, [dot(pointAt(points, point), normal)]);
    isotropic.add(
      weights.map((w) => w * Math.sqrt(weight)),
      scale(pointAt(points, point), Math.sqrt(weight)),
    );
  }
  for (let x = 0; x < 48; x++) {
    across.moments[x] += isotropic.moments[x];
    for (let slot = 0; slot < 16; slot++)
      across.gram[48 * x + 3 * slot + (x % 3)] += isotropic.gram[16 * Math.floor(x / 3) + slot];
  }
  return across;
}

/**
 * Parameter correction: Gauss-Newton steps (JᵀJ) Δ = Jᵀ(p - x), with J = [x_u x_v], towards each point's foot on the
 * patch. A step stays in the unit square, and is taken only if it comes nearer.
 */
export function correctParameters(net: Net, points: Float64Array, start: Float64Array): Footed {
  const tangentsAt = tangentsOf(net);
  const clamp = (t: number) => Math.min(Math.max(t, 0), 1);

  const parameters = start.slice();
  let squares = 0;
  for (let point = 0; point < points.length / 3; point++) {
    let [u, v] = [parameters[2 * point], parameters[2 * point + 1]];
    let error = subtract(pointAt(points, point), pointOf(net, u, v));
    for (let step = 0, hasMoved = true; step < NEWTON_STEPS && hasMoved; step++) {
      const [xu, xv] = tangentsAt(u, v);
      const [e, f, g, a, b] = [dot(xu, xu), dot(xu, xv), dot(xv, xv), dot(xu, error), dot(xv, error)];
      let [du, dv] = [(g * a - f * b) / (e * g - f * f), (e * b - f * a) / (e * g - f * f)];
      // On the rim, slide along it.
      if (du !== 0 && clamp(u + du) === u) [du, dv] = [0, b / g];
      else if (dv !== 0 && clamp(v + dv) === v) [du, dv] = [a / e, 0];
      hasMoved = false;
      for (let halving = 0; halving <= HALVINGS && !hasMoved; halving++) {
        const [nextU, nextV] = [clamp(u + du / 2 ** halving), clamp(v + dv / 2 ** halving)];
        const next = subtract(pointAt(points, point), pointOf(net, nextU, nextV));
        hasMoved = dot(next, next) < dot(error, error);
        if (hasMoved) [u, v, error] = [nextU, nextV, next];
      }
    }
    parameters.set([u, v], 2 * point);
    squares += dot(error, error);
  }
  return { net, parameters, squares };
}
