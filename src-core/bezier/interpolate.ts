import { bernstein } from './bernstein';
import { invert, type Matrix } from './matrix';
import { transformPatch, type Patch } from './patch';

/** The D + 1 parameters i / D at which the thesis samples a patch. */
export function regularNodes(degree: number): number[] {
  return Array.from({ length: degree + 1 }, (_, i) => i / (degree || 1));
}

/** Takes samples at distinct nodes to control points: the inverse of the Bernstein polynomials' values at the nodes. */
export function interpolationMatrix(nodes: readonly number[]): Matrix {
  return invert(nodes.map((t) => bernstein(nodes.length - 1, t)));
}

/** Algorithm 3: the one patch with S(us[i], vs[j]) = samples[i][j]. */
export function interpolatePatch(
  samples: Patch,
  us = regularNodes(samples.length - 1),
  vs = regularNodes(samples[0].length - 1),
): Patch {
  return transformPatch(interpolationMatrix(us), samples, interpolationMatrix(vs));
}
