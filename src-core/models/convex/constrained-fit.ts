import { solveQP } from 'quadprog';
import type { Net } from '../../bezier/bicubic';
import { dot, length, type Vec3 } from '../../volume/vec3';
import { solveSymmetric } from '../../linear/cholesky';
import type { NormalEquations } from '../../linear/normal-equations';
import { applyWeights, type Condition } from './conditions';

/** Each condition keeps this share of the reference's slack, so the result is strictly convex and can be the next reference. */
const KEPT_SLACK = 0.1;
/** Conditions join the solver in batches of the most violated: a few hundred out of ten thousand decide the result. */
const BATCH = 50;
const MOST_PASSES = 40;
/** A condition of unit length counts as met within this distance, in the points' own frame. */
const SOLVER_TOLERANCE = 1e-9;
/** The pull to the reference, for each point of data. It holds corners that no point is near, and little else. */
const PULL = 1e-7;

const fromOne = (values: Iterable<number>) => [0, ...values];

/** L + ε |b - reference|², as the matrix H and the vector g of ½ bᵀ H b - gᵀ b. */
function pulledTo({ gram, moments }: NormalEquations, reference: Net): [Float64Array, Float64Array] {
  // The Bernstein polynomials sum to one, so the entries of the matrix sum to about the number of points.
  const pull = PULL * gram.reduce((sum, entry) => sum + entry);
  return [
    gram.map((entry, at) => entry + (at % 49 ? 0 : pull)),
    moments.map((entry, at) => entry + pull * reference[at]),
  ];
}

export function fitFreely(equations: NormalEquations, reference: Net): Net {
  return solveSymmetric(...pulledTo(equations, reference));
}

/**
 * The least-squares patch that meets the conditions: a quadratic programme in 48 unknowns, solved by Goldfarb and
 * Idnani's method. The result is checked against every condition; if the solver falls short, it is the reference.
 */
export function fitUnderConditions(equations: NormalEquations, reference: Net, conditions: readonly Condition[]): Net {
  const [hessian, gradient] = pulledTo(equations, reference);
  const sizes = conditions.map(
    ({ weights, direction }) => Math.sqrt(weights.reduce((sum, w) => sum + w * w, 0)) * length(direction),
  );
  const valuesAt = (net: Net) => {
    // Neighbours in the list share their weights.
    let last: { weights: Float64Array; value: Vec3 } | undefined;
    return conditions.map(({ weights, direction }, at) => {
      if (last?.weights !== weights) last = { weights, value: applyWeights(weights, net) };
      return dot(last.value, direction) / sizes[at];
    });
  };
  const floors = valuesAt(reference).map((value) => KEPT_SLACK * value);
  const unknowns = [...Array(48).keys()];
  const active = new Set<number>();

  let net = solveSymmetric(hessian, gradient);
  for (let pass = 0; pass < MOST_PASSES; pass++) {
    const values = valuesAt(net);
    const shortfall = (at: number) => floors[at] - values[at];
    const violated: number[] = [];
    for (let at = 0; at < values.length; at++)
      if (shortfall(at) > SOLVER_TOLERANCE && !active.has(at)) violated.push(at);
    if (violated.length === 0) return values.every((value) => value > 0) ? net : reference;
    for (const at of violated.sort((a, b) => shortfall(b) - shortfall(a)).slice(0, BATCH)) active.add(at);

    const rows = [...active];
    const entry = (at: number, x: number) =>
      (conditions[at].weights[Math.floor(x / 3)] * conditions[at].direction[x % 3]) / sizes[at];
    const { solution, message } = solveQP(
      [[], ...unknowns.map((x) => fromOne(hessian.subarray(48 * x, 48 * x + 48)))],
      fromOne(gradient),
      [[], ...unknowns.map((x) => fromOne(rows.map((at) => entry(at, x))))],
      fromOne(rows.map((at) => floors[at])),
    );
    if (message) break;
    net = Float64Array.from(solution.slice(1));
  }
  return reference;
}
