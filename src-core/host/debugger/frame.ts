import type { StepForces } from '../../balloon/types';
import type { Evolution } from '../../pipeline/evolution';
import { patchCount, type BezierSurface } from '../../surface/types';
import type { Vec3 } from '../../volume/vec3';
import type { Frame, FrameOptions } from '../protocol/evolution';
import { meanCurvatures } from './curvature';
import { displayMesh } from './display-mesh';

/** More control nets or arrows than these are a haze on any screen. */
const MOST_DETAILED_PATCHES = 2500;

function patchesNear(surface: BezierSurface, [x, y, z]: Vec3): number[] {
  const all = Array.from({ length: patchCount(surface) }, (_, patch) => patch);
  if (all.length <= MOST_DETAILED_PATCHES) return all;
  const { pointsMm, patches } = surface;
  const squared = Float32Array.from(all, (patch) => {
    const at = 3 * patches[16 * patch];
    return (pointsMm[at] - x) ** 2 + (pointsMm[at + 1] - y) ** 2 + (pointsMm[at + 2] - z) ** 2;
  });
  const limit = squared.slice().sort()[MOST_DETAILED_PATCHES];
  return all.filter((patch) => squared[patch] < limit);
}

function pickVectors(vectors: Float64Array, indices: readonly number[]): Float32Array {
  const picked = new Float32Array(3 * indices.length);
  for (let at = 0; at < picked.length; at++) picked[at] = vectors[3 * indices[Math.floor(at / 3)] + (at % 3)];
  return picked;
}

export const needsForces = ({ forces, quantity }: FrameOptions): boolean =>
  forces === true || (quantity !== undefined && quantity !== 'curvature');

export function surfaceToShow(evolution: Evolution, step: number, options: FrameOptions): BezierSurface {
  if (options.deformed) return evolution.deformedAt(step);
  // The forces belong to the surface as it was before its search for crossings, which may number its points otherwise.
  return options.quick || needsForces(options) ? evolution.previewAt(step) : evolution.surfaceAt(step);
}

export function frameOf(
  step: number,
  surface: BezierSurface,
  forces: StepForces | undefined,
  options: FrameOptions,
): Frame {
  const { sampleOfVertex, ...mesh } = displayMesh(surface);
  const { quantity } = options;
  let values: Float32Array | undefined;
  if (quantity === 'curvature') values = meanCurvatures(mesh);
  else if (quantity && forces) {
    const ofSample = { speed: forces.speeds, state: forces.states, distance: forces.boundaryDistancesMm }[quantity];
    values = Float32Array.from(sampleOfVertex, (sample) => ofSample[sample]);
  }
  if (!options.net && !options.forces) return { step, mesh, values, partial: false };

  const near = patchesNear(surface, options.focusMm ?? [0, 0, 0]);
  const points = near.flatMap((patch) => [...surface.patches.subarray(16 * patch, 16 * patch + 16)]);
  const samples = [...new Set(points)];
  return {
    step,
    mesh,
    values,
    netMm: options.net ? pickVectors(surface.pointsMm, points) : undefined,
    forces: forces && {
      samplesMm: pickVectors(forces.samplesMm, samples),
      motionsMm: pickVectors(forces.motionsMm, samples),
      states: Uint8Array.from(samples, (sample) => forces.states[sample]),
    },
    partial: near.length < patchCount(surface),
  };
}
