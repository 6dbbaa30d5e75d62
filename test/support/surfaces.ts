import { cubes } from '../../src-core/mesh/cube';
import { cageToSurface } from '../../src-core/surface/cage';
import { deformSurface, sampleSurface } from '../../src-core/surface/samples';
import { splitLongPatches } from '../../src-core/surface/split';
import { add, normalize, pointAt, scale, subtract } from '../../src-core/volume/vec3';

/** Moves every sample of a surface to `place(sample)`. */
export function reshaped(surface, place) {
  const { pointsMm } = sampleSurface(surface);
  const motions = new Float64Array(pointsMm.length);
  for (let sample = 0; sample < pointsMm.length / 3; sample++) {
    const point = pointAt(pointsMm, sample);
    motions.set(subtract(place(point), point), 3 * sample);
  }
  return deformSurface(surface, motions);
}

/** A sphere of 6 * 4^splits patches. */
export function sphereSurface(centre, radius, splits = 2) {
  let surface = cageToSurface(cubes([[0, 0, 0]], 1));
  for (let split = 0; split < splits; split++) surface = splitLongPatches(surface, 0);
  return reshaped(surface, (point) => add(centre, scale(normalize(point), radius)));
}

/** A cage of around x across quads whose vertices lie on a torus about the z axis. */
export function torusCage(ringRadius, tubeRadius, around, across) {
  const positions = [];
  const corners = [];
  const vertex = (a, b) => (a % around) * across + (b % across);
  for (let a = 0; a < around; a++) {
    for (let b = 0; b < across; b++) {
      const [ring, tube] = [(2 * Math.PI * a) / around, (2 * Math.PI * b) / across];
      const reach = ringRadius + tubeRadius * Math.cos(tube);
      positions.push(reach * Math.cos(ring), reach * Math.sin(ring), tubeRadius * Math.sin(tube));
      corners.push(vertex(a, b), vertex(a + 1, b), vertex(a + 1, b + 1), vertex(a, b + 1));
    }
  }
  return { positionsMm: Float64Array.from(positions), corners: Uint32Array.from(corners) };
}
