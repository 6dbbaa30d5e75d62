import { interpolationMatrix, regularNodes } from '../bezier/interpolate';
import { withKernels } from '../kernels/scratch';
import { SURFACE_KERNELS } from './kernels';
import type { BezierSurface } from './types';

/** One sample for each control point: sample patches[16p + 4i + j] is the point (i / 3, j / 3) of patch p. */
export interface SurfaceSamples {
  readonly pointsMm: Float64Array;
  /** Unit normals; on a seam, the mean of those of the patches that meet there. */
  readonly normals: Float64Array;
}

const INTERPOLATION = Float64Array.from(interpolationMatrix(regularNodes(3)).flat());

export function sampleSurface({ pointsMm, patches }: BezierSurface): SurfaceSamples {
  return withKernels(SURFACE_KERNELS, (kernels, scratch) => {
    const [points, normals] = scratch.results(kernels.sampleSurface(scratch.place(pointsMm), scratch.place(patches)));
    return { pointsMm: scratch.take(Float64Array, points), normals: scratch.take(Float64Array, normals) };
  });
}

/**
 * Lifts the samples' motions to the control points by interpolation (Algorithm 3), so that each sample moves exactly
 * as asked. A side's control points depend on that side's samples alone, so the surface stays closed.
 */
export function deformSurface({ pointsMm, patches }: BezierSurface, motionsMm: Float64Array): BezierSurface {
  return withKernels(SURFACE_KERNELS, (kernels, scratch) => {
    const blocks = [pointsMm, patches, motionsMm, INTERPOLATION].map((values) => scratch.place(values));
    return { pointsMm: scratch.take(Float64Array, kernels.deformSurface(...blocks)), patches };
  });
}
