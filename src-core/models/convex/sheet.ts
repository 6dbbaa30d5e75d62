import { tessellatePatches } from '../../surface/tessellate';
import type { OpenSurface, BezierSurface, Tessellation } from '../../surface/types';
import type { ConvexFit } from './fit-convex';
import { CURVATURE_CELLS, type FittedPatch } from './report';

function surfaceOf({ controlPointsMm }: FittedPatch): BezierSurface {
  return { pointsMm: Float64Array.from(controlPointsMm.flat(2)), patches: Uint32Array.from(Array(16).keys()) };
}

/** Its vertices are the nodes of the curvature grid. */
export function meshOf(patch: FittedPatch): Tessellation {
  return tessellatePatches(surfaceOf(patch), Uint8Array.of(CURVATURE_CELLS, CURVATURE_CELLS));
}

function figuresOf({ sumOfSquaresMm2, rmsMm, largestResidualMm, gaussianRange, principalRadiiMm }: FittedPatch) {
  return { sumOfSquaresMm2, rmsMm, largestResidualMm, gaussianCurvatureRange: gaussianRange, principalRadiiMm };
}

export function summarizeFit({ shape, patch, unconstrained, rounds, inequalities, warnings }: ConvexFit) {
  const points = patch.residualsMm.length;
  return {
    shape,
    points,
    ...figuresOf(patch),
    rounds,
    inequalities,
    unconstrained: figuresOf(unconstrained),
    warnings,
  };
}

export function fitToSheet(fit: ConvexFit): OpenSurface {
  const { patch, unconstrained } = fit;
  const summary = summarizeFit(fit);
  const document = {
    ...{ format: 'voxform-convex-patch', version: 1, space: 'LPS', unit: 'mm' },
    patches: [patch.controlPointsMm],
    ...summary,
    residualsMm: [...patch.residualsMm],
    unconstrained: { ...summary.unconstrained, controlPointsMm: unconstrained.controlPointsMm },
  };
  return { name: 'Convex patch', colour: '#6cc5a1', document, mesh: meshOf(patch), patch: surfaceOf(patch) };
}
