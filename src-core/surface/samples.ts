import { createNet, gatherNet, NetSampler, transformNet } from '../bezier/bicubic';
import { interpolationMatrix, regularNodes } from '../bezier/interpolate';
import { normalizeAll } from '../volume/vec3';
import { patchCount, type BezierSurface } from './types';

/** One sample for each control point: sample patches[16p + 4i + j] is the point (i / 3, j / 3) of patch p. */
export interface SurfaceSamples {
  readonly pointsMm: Float64Array;
  /** Unit normals; on a seam, the mean of those of the patches that meet there. */
  readonly normals: Float64Array;
}

const NODES = regularNodes(3);
const INTERPOLATION = Float64Array.from(interpolationMatrix(NODES).flat());
const sampler = new NetSampler(NODES);
const net = createNet();

/** Samples the first `count` patches. Samples of the others keep a zero normal. */
export function sampleSurface(surface: BezierSurface, count = patchCount(surface)): SurfaceSamples {
  const pointsMm = new Float64Array(surface.pointsMm.length);
  const normals = new Float64Array(surface.pointsMm.length);
  const { points, areaNormals } = sampler;
  for (let patch = 0; patch < count; patch++) {
    gatherNet(surface.pointsMm, surface.patches, patch, net);
    sampler.sample(net);
    for (let slot = 0; slot < 16; slot++) {
      const at = 3 * surface.patches[16 * patch + slot];
      for (let c = 0; c < 3; c++) {
        pointsMm[at + c] = points[3 * slot + c];
        normals[at + c] += areaNormals[3 * slot + c];
      }
    }
  }
  normalizeAll(normals);
  return { pointsMm, normals };
}

/**
 * Lifts the samples' motions to the control points by interpolation (Algorithm 3), so that each sample moves exactly
 * as asked. A side's control points depend on that side's samples alone, so the surface stays closed.
 */
export function deformSurface(
  { pointsMm, patches }: BezierSurface,
  motionsMm: Float64Array,
  count = patches.length / 16,
): BezierSurface {
  const moved = pointsMm.slice();
  const lifted = createNet();
  for (let patch = 0; patch < count; patch++) {
    gatherNet(motionsMm, patches, patch, net);
    transformNet(INTERPOLATION, net, INTERPOLATION, lifted);
    for (let slot = 0; slot < 16; slot++) {
      const at = 3 * patches[16 * patch + slot];
      for (let c = 0; c < 3; c++) moved[at + c] = pointsMm[at + c] + lifted[3 * slot + c];
    }
  }
  return { pointsMm: moved, patches };
}
