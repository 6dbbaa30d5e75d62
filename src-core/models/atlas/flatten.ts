import { conjugateGradients } from '../../linear/conjugate-gradients';
import { nextCorner, previousCorner } from '../../mesh/topology';
import type { TriangleMesh } from '../../mesh/types';
import { cross, distance, dot, length, pointAt, subtract } from '../../volume/vec3';

/** Obtuse triangles give negative cotangent weights, which could fold the map. With positive ones it is one-to-one (Tutte). */
const LEAST_WEIGHT = 0.01;
const RESIDUAL = 1e-10;
const ELLIPSE_STEPS = 256;

/** The longest closed run of sides that have one triangle, in the order in which they run. */
function outerRim({ positionsMm, triangles }: TriangleMesh): number[] {
  const count = positionsMm.length / 3;
  const sides = new Set(Array.from(triangles, (from, corner) => from * count + triangles[nextCorner(corner)]));
  const following = new Map<number, number[]>();
  triangles.forEach((from, corner) => {
    const to = triangles[nextCorner(corner)];
    if (!sides.has(to * count + from)) following.set(from, [...(following.get(from) ?? []), to]);
  });
  const loops = [...following.keys()].map((start) => {
    const loop: number[] = [];
    for (let at = following.get(start)?.pop(); at !== undefined; at = following.get(at)?.pop()) loop.push(at);
    return loop;
  });
  return loops.reduce((longest, loop) => (loop.length > longest.length ? loop : longest));
}

/** Solves Σ w_ij (x_i - x_j) = 0 at every vertex that is not fixed. */
function solveLaplace({ triangles }: TriangleMesh, weights: Float64Array, isFixed: Uint8Array, x: Float64Array): void {
  const multiply = (values: Float64Array, result: Float64Array) => {
    result.fill(0);
    for (let corner = 0; corner < triangles.length; corner++) {
      const [a, b] = [triangles[corner], triangles[nextCorner(corner)]];
      const flow = weights[corner] * (values[a] - values[b]);
      if (!isFixed[a]) result[a] += flow;
      if (!isFixed[b]) result[b] -= flow;
    }
  };
  const product = new Float64Array(x.length);
  multiply(x, product);
  const residual = product.map((value) => -value);
  conjugateGradients({ multiply }, x, residual, { mostIterations: 10 * x.length, relative: RESIDUAL });
}

/** The two triangles of a side each add a cotangent, and only their sum must be positive. */
function positiveWeights({ positionsMm, triangles }: TriangleMesh, weights: Float64Array): Float64Array {
  const count = positionsMm.length / 3;
  const cornerOfSide = new Map(
    Array.from(triangles, (from, corner) => [from * count + triangles[nextCorner(corner)], corner]),
  );
  return weights.map((weight, corner) => {
    const twin = cornerOfSide.get(triangles[nextCorner(corner)] * count + triangles[corner]) ?? corner;
    return Math.max((weight + weights[twin]) / 2, LEAST_WEIGHT);
  });
}

/** Gives the point at a share of the way round the ellipse (a cos θ, b sin θ), by arc length from θ = 0. */
function alongEllipse(a: number, b: number): (share: number) => number[] {
  const angleOf = (step: number) => (2 * Math.PI * step) / ELLIPSE_STEPS;
  const arcs = [0];
  for (let step = 0; step < ELLIPSE_STEPS; step++) {
    arcs.push(arcs[step] + Math.hypot(a * Math.sin(angleOf(step + 0.5)), b * Math.cos(angleOf(step + 0.5))));
  }
  return (share) => {
    const arc = share * arcs[ELLIPSE_STEPS];
    const step = arcs.findLastIndex((start, at) => start <= arc && at < ELLIPSE_STEPS);
    const angle = angleOf(step + (arc - arcs[step]) / (arcs[step + 1] - arcs[step]));
    return [a * Math.cos(angle), b * Math.sin(angle)];
  };
}

/**
 * The harmonic map of a disc-like mesh onto an ellipse of the same area, after Eck and others: the rim goes round by arc
 * length from its vertex of greatest x, and every other vertex is the cotangent-weighted mean of its neighbours.
 * Gives flat x, y pairs, and the ellipse's half length along x, which is `stretch` times its half width.
 */
export function flatten(mesh: TriangleMesh, stretch: number): { flatMm: Float64Array; radiusMm: number } {
  const { positionsMm, triangles } = mesh;
  const point = (corner: number) => pointAt(positionsMm, triangles[corner]);
  let areaMm2 = 0;
  const weights = Float64Array.from(triangles, (_, corner) => {
    const [a, b] = [corner, nextCorner(corner)].map((end) => subtract(point(end), point(previousCorner(corner))));
    areaMm2 += length(cross(a, b)) / 6;
    return dot(a, b) / (length(cross(a, b)) || Infinity);
  });
  const count = positionsMm.length / 3;
  const radiusMm = Math.sqrt((stretch * areaMm2) / Math.PI);
  const loop = outerRim(mesh);
  const tip = loop.reduce((best, vertex, at) => (positionsMm[3 * vertex] > positionsMm[3 * loop[best]] ? at : best), 0);
  const rim = [...loop.slice(tip + 1), ...loop.slice(0, tip + 1)];
  let perimeterMm = 0;
  const arcs = rim.map(
    (vertex, at) => (perimeterMm += distance(pointAt(positionsMm, vertex), pointAt(positionsMm, rim.at(at - 1)!))),
  );
  const placed = arcs.map((arc) => arc / perimeterMm).map(alongEllipse(radiusMm, radiusMm / stretch));
  const isFixed = new Uint8Array(count);
  const solveWith = (sideWeights: Float64Array) =>
    [0, 1].map((axis) => {
      const values = new Float64Array(count);
      rim.forEach((vertex, at) => ([values[vertex], isFixed[vertex]] = [placed[at][axis], 1]));
      solveLaplace(mesh, sideWeights, isFixed, values);
      return values;
    });
  let [xs, ys] = solveWith(weights);
  const isFolded = triangles.some((a, corner) => {
    const [b, c] = [triangles[nextCorner(corner)], triangles[previousCorner(corner)]];
    return (xs[b] - xs[a]) * (ys[c] - ys[a]) < (ys[b] - ys[a]) * (xs[c] - xs[a]);
  });
  if (isFolded) [xs, ys] = solveWith(positiveWeights(mesh, weights));
  return { flatMm: Float64Array.from({ length: 2 * count }, (_, at) => (at % 2 ? ys : xs)[at >> 1]), radiusMm };
}
