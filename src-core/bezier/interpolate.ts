import { add } from '../volume/vec3';
import { bernstein } from './bernstein';
import { invert, type Matrix } from './matrix';
import { degreesOf, transformPatch, type Patch } from './patch';

/** The D + 1 parameters i / D at which the thesis samples a patch. */
export function regularNodes(degree: number): number[] {
  return Array.from({ length: degree + 1 }, (_, i) => i / (degree || 1));
}

/** Row r holds the Bernstein polynomials at nodes[r], so it takes control points to samples. */
function samplingMatrix(degree: number, nodes: readonly number[]): Matrix {
  return nodes.map((t) => bernstein(degree, t));
}

/** Takes samples at distinct nodes to control points. */
export function interpolationMatrix(nodes: readonly number[]): Matrix {
  return invert(samplingMatrix(nodes.length - 1, nodes));
}

/** The points S(us[i], vs[j]). */
export function samplePatch(
  patch: Patch,
  us = regularNodes(patch.length - 1),
  vs = regularNodes(patch[0].length - 1),
): Patch {
  const [degreeU, degreeV] = degreesOf(patch);
  return transformPatch(samplingMatrix(degreeU, us), patch, samplingMatrix(degreeV, vs));
}

/** Algorithm 3: the one patch with S(us[i], vs[j]) = samples[i][j]. */
export function interpolatePatch(
  samples: Patch,
  us = regularNodes(samples.length - 1),
  vs = regularNodes(samples[0].length - 1),
): Patch {
  return transformPatch(interpolationMatrix(us), samples, interpolationMatrix(vs));
}

/** The patch whose regular samples have moved by `motions`. Interpolation is linear, so it lifts motions as it does points. */
export function deformPatch(patch: Patch, motions: Patch): Patch {
  const lifted = interpolatePatch(motions);
  return patch.map((row, i) => row.map((point, j) => add(point, lifted[i][j])));
}
