import type { Net } from '../../bezier/bicubic';
import { normalAt, type Patch } from '../../bezier/patch';
import { transformPoints } from '../../volume/affine';
import { dot, length, pointAt, subtract } from '../../volume/vec3';
import type { FramedPoints } from './frame';
import { pointOf, type Footed } from './parameters';
import { curvatureGrid } from './reference';

export const CURVATURE_CELLS = 48;

export interface FittedPatch {
  readonly controlPointsMm: Patch;
  /** Each point's distance from the patch; positive on the side of its normal. */
  readonly residualsMm: Float64Array;
  readonly sumOfSquaresMm2: number;
  readonly rmsMm: number;
  readonly largestResidualMm: number;
  /** In 1 / mm², at (i, j) / CURVATURE_CELLS as entry (CURVATURE_CELLS + 1) i + j. */
  readonly gaussianCurvatures: Float64Array;
  readonly gaussianRange: readonly [number, number];
  /** At the middle of the patch, from the sharper bend; negative for a hollow, null for none. */
  readonly principalRadiiMm: readonly (number | null)[];
}

/** A curvature this small, in the points' own frame, is rounding. */
const STRAIGHT = 1e-9;

const toPatch = (net: Net): Patch => [0, 4, 8, 12].map((row) => [0, 1, 2, 3].map((j) => pointAt(net, row + j)));

/** Measures a patch that was fitted in the points' frame, and takes it back to the world. */
export function describePatch(
  { points, toWorld, unitMm }: FramedPoints,
  { net, parameters, squares }: Footed,
): FittedPatch {
  const patch = toPatch(net);
  const residualsMm = Float64Array.from({ length: points.length / 3 }, (_, point) => {
    const [u, v] = [parameters[2 * point], parameters[2 * point + 1]];
    const error = subtract(pointAt(points, point), pointOf(net, u, v));
    return unitMm * length(error) * (dot(error, normalAt(patch, u, v)) < 0 ? -1 : 1);
  });
  const curvatures = curvatureGrid(net, CURVATURE_CELLS).map((pair) =>
    pair.map((k) => (Math.abs(k) < STRAIGHT ? 0 : k / unitMm)),
  );
  const gaussianCurvatures = Float64Array.from(curvatures, ([first, second]) => first * second);
  return {
    controlPointsMm: toPatch(transformPoints(toWorld, net)),
    residualsMm,
    sumOfSquaresMm2: squares * unitMm ** 2,
    rmsMm: Math.sqrt(squares / residualsMm.length) * unitMm,
    largestResidualMm: residualsMm.reduce((largest, residual) => Math.max(largest, Math.abs(residual)), 0),
    gaussianCurvatures,
    gaussianRange: [Math.min(...gaussianCurvatures), Math.max(...gaussianCurvatures)],
    principalRadiiMm: curvatures[curvatures.length >> 1].map((curvature) => (curvature === 0 ? null : 1 / curvature)),
  };
}
