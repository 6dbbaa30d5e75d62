import type { SurfaceSamples } from '../surface/samples';
import type { BalloonField } from './field';

/**
 * The balloon's pressure, as the distance that each sample goes along its normal: a whole stride through the region,
 * as far as the first boundary on the way, or back to the boundary from beyond it. The thesis's speed 1 / (1 + edge)
 * never reaches zero, and would cross every boundary in time. Samples without a normal stay.
 */
export function pressureTravels(
  field: BalloonField,
  { pointsMm, normals }: SurfaceSamples,
  strideMm: number,
): Float64Array {
  const travels = new Float64Array(pointsMm.length / 3);
  for (let sample = 0, at = 0; sample < travels.length; sample++, at += 3) {
    const nx = normals[at];
    const ny = normals[at + 1];
    const nz = normals[at + 2];
    if (!nx && !ny && !nz) continue;
    travels[sample] =
      field.travel(pointsMm[at], pointsMm[at + 1], pointsMm[at + 2], nx, ny, nz, strideMm) ||
      -field.travel(pointsMm[at], pointsMm[at + 1], pointsMm[at + 2], -nx, -ny, -nz, strideMm / 2, -1);
  }
  return travels;
}

export function alongNormals(normals: Float64Array, distances: Float64Array): Float64Array {
  const motions = new Float64Array(normals.length);
  for (let at = 0; at < motions.length; at++) motions[at] = normals[at] * distances[(at / 3) | 0];
  return motions;
}
