import type { SurfaceSamples } from '../surface/samples';
import type { BalloonField } from './field';
import type { Forces } from './types';

/** Stiffness takes at most this share of a stride, so that pressure still drives the tip of a thin branch. */
const MOST_STIFFNESS_SHARE = 0.25;

/** How far each sample goes along its normal in one step of inflation, and how much of that is due to stiffness. */
export interface Inflation {
  readonly strideMm: number;
  readonly normals: Float64Array;
  readonly travels: Float64Array;
  readonly bendings: Float64Array;
}

/**
 * Pressure pushes each sample a stride along its normal. Stiffness takes back a part of its bulge, which is its height
 * above its surroundings. The boundary then holds it at the first zero of the level on the way, or draws it back from
 * beyond. The thesis's speed 1 / (1 + edge) never reaches zero, and would cross every boundary in time. Samples without
 * a normal stay.
 */
export function inflateSamples(
  field: BalloonField,
  { pointsMm, normals }: SurfaceSamples,
  bulgesMm: Float64Array,
  strideMm: number,
): Inflation {
  const [travels, bendings] = [new Float64Array(bulgesMm.length), new Float64Array(bulgesMm.length)];
  const [gain, mostMm] = [field.stiffness / (1 + field.stiffness), MOST_STIFFNESS_SHARE * strideMm];
  for (let sample = 0, at = 0; sample < travels.length; sample++, at += 3) {
    const nx = normals[at];
    const ny = normals[at + 1];
    const nz = normals[at + 2];
    if (!nx && !ny && !nz) continue;
    bendings[sample] = Math.min(Math.max(-gain * bulgesMm[sample], -mostMm), mostMm);
    travels[sample] =
      field.travel(pointsMm[at], pointsMm[at + 1], pointsMm[at + 2], nx, ny, nz, strideMm + bendings[sample]) ||
      -field.travel(pointsMm[at], pointsMm[at + 1], pointsMm[at + 2], -nx, -ny, -nz, strideMm / 2, -1);
  }
  return { strideMm, normals, travels, bendings };
}

/** The three forces whose sum is the inflation's travel. */
export function forcesOfInflation({ strideMm, normals, travels, bendings }: Inflation): Forces {
  const held = travels.map((travel, sample) => travel - (strideMm + bendings[sample]));
  return {
    pressure: normals.map((part) => part * strideMm),
    boundary: alongNormals(normals, held),
    stiffness: alongNormals(normals, bendings),
  };
}

export function alongNormals(normals: Float64Array, distances: Float64Array): Float64Array {
  const motions = new Float64Array(normals.length);
  for (let at = 0; at < motions.length; at++) motions[at] = normals[at] * distances[(at / 3) | 0];
  return motions;
}
