import { cubicWeights, transformNet, type Net } from '../../bezier/bicubic';
import { regularNodes } from '../../bezier/interpolate';
import { pointAt } from '../../volume/vec3';
import { principalCurvatures } from '../curvature';
import { solveSymmetric } from '../../linear/cholesky';
import type { NormalEquations } from '../../linear/normal-equations';
import { TENSION } from './operators';

/** The grid on which a candidate is screened. The proof of convexity comes later, from the linear conditions. */
const SCREENING_CELLS = 20;
const [LEAST_TENSION, GREATEST_TENSION] = [2 ** -20, 2 ** 30];
/** At the least convex tension the conditions leave the fit almost no room, so the reference takes this much more. */
const SLACK = 4;
/** In the points' own frame, a radius beyond ten thousand times their spread counts as flat. */
export const LEAST_CURVATURE = 1e-4;

/** The principal curvatures at (i / cells, j / cells), as entry (cells + 1) i + j. */
export function curvatureGrid(net: Net, cells: number): [number, number][] {
  const weights = [0, 1, 2].map((order) => cubicWeights(regularNodes(cells), order));
  const count = (cells + 1) ** 2;
  const derivative = (orderU: number, orderV: number) => {
    const values = new Float64Array(3 * count);
    transformNet(weights[orderU], net, weights[orderV], values);
    return values;
  };
  const [xu, xv, xuu, xuv, xvv] = [
    derivative(1, 0),
    derivative(0, 1),
    derivative(2, 0),
    derivative(1, 1),
    derivative(0, 2),
  ];
  return Array.from({ length: count }, (_, at) =>
    principalCurvatures(pointAt(xu, at), pointAt(xv, at), pointAt(xuu, at), pointAt(xuv, at), pointAt(xvv, at)),
  );
}

/** The patch that minimises L + w T. */
export function fitUnderTension({ gram, moments }: NormalEquations, tension: number): Net {
  return solveSymmetric(gram.map((entry, at) => entry + tension * TENSION[at]), moments); // prettier-ignore
}

/**
 * The tension search of Jüttler's section 3: from w = 1, double until the fit is convex, then halve while it stays so.
 * Yields the reference surface, then ever stiffer ones for a caller that cannot use it; nothing if none is convex.
 */
export function* referenceSurfaces(equations: NormalEquations): Generator<Net> {
  const looksConvex = (tension: number) =>
    curvatureGrid(fitUnderTension(equations, tension), SCREENING_CELLS).every(([, least]) => least > LEAST_CURVATURE);
  let tension = 1;
  while (tension <= GREATEST_TENSION && !looksConvex(tension)) tension *= 2;
  while (tension <= 1 && tension > LEAST_TENSION && looksConvex(tension / 2)) tension /= 2;
  for (tension *= SLACK; tension <= GREATEST_TENSION; tension *= SLACK ** 2) {
    if (looksConvex(tension)) yield fitUnderTension(equations, tension);
  }
}
