import { mapForces } from '../../balloon/forces';
import type { StepForces } from '../../balloon/types';
import type { Evolution } from '../../pipeline/evolution';
import { measureSurface } from '../../surface/measure';
import { patchCount, type BezierSurface } from '../../surface/types';
import { pointAt, type Vec3 } from '../../volume/vec3';
import type { Arrows, Frame, FrameOptions } from '../protocol/evolution';
import { meanCurvatures } from './curvature';
import { displayMesh } from './display-mesh';

/** More control nets than these are a haze on any screen, and more arrows would bury the surface. */
const MOST_DETAILED_PATCHES = 2500;
const MOST_ARROWS = 400;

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

/** Keeps one sample in each cube of a grid, which is made coarser until few enough are left. */
function arrowsOf({ samplesMm, normals, forces }: StepForces, cubeMm: number): Arrows {
  const all = Object.values(forces);
  const feels = (at: number) => all.some((vectors) => vectors[at] || vectors[at + 1] || vectors[at + 2]);
  let chosen = [...Array(samplesMm.length / 3).keys()].filter((sample) => feels(3 * sample));
  for (; chosen.length > MOST_ARROWS; cubeMm *= 1.3) {
    const cubeOf = (sample: number) =>
      pointAt(samplesMm, sample).reduce((key, mm) => key * 65537 + Math.floor(mm / cubeMm), 0);
    chosen = [...new Map(chosen.map((sample) => [cubeOf(sample), sample])).values()];
  }
  const pick = (vectors: Float64Array) => pickVectors(vectors, chosen);
  return { samplesMm: pick(samplesMm), normals: pick(normals), forces: mapForces(forces, pick) };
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
    samples: forces && {
      positionsMm: pickVectors(forces.samplesMm, samples),
      states: Uint8Array.from(samples, (sample) => forces.states[sample]),
    },
    arrows: forces && arrowsOf(forces, Math.sqrt(measureSurface(surface).areaMm2 / patchCount(surface)) / 3),
    partial: near.length < patchCount(surface),
  };
}
