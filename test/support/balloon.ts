import { expect } from 'vitest';
import { BalloonField } from '../../src-core/balloon/field';
import { inflate } from '../../src-core/balloon/inflate';
import { checkMesh } from '../../src-core/mesh/check-mesh';
import { affineFromAxes, spacingOf } from '../../src-core/volume/affine';
import { seededRandom } from '../../src-core/volume/random';
import { add, cross, normalize, pointAt, scale } from '../../src-core/volume/vec3';

/** A randomly turned grid of unequal spacing, about 1 mm a voxel, around the origin. Odd poses are left-handed. */
export function posedGrid(side, pose) {
  const random = seededRandom(pose);
  const direction = () => normalize([random() - 0.5, random() - 0.5, random() - 0.5]);
  const i = direction();
  const j = normalize(cross(i, direction()));
  const axes = [scale(i, 0.9), j, scale(cross(i, j), pose % 2 ? -1.1 : 1.1)];
  const origin = axes.map((axis) => scale(axis, random() - side / 2)).reduce(add);
  return { size: [side, side, side], affine: affineFromAxes(...axes, origin) };
}

/** The field of a solid with no scan between, so that every error is the balloon's own. */
export function exactField(solid, { size, affine: m }) {
  const spacing = spacingOf(m);
  const level = (i, j, k) => {
    const toBorder = 0.5 + Math.min(i, j, k, size[0] - 1 - i, size[1] - 1 - j, size[2] - 1 - k);
    const row = (at) => m[at] * i + m[at + 1] * j + m[at + 2] * k + m[at + 3];
    return Math.min(1, toBorder, -solid([row(0), row(4), row(8)]));
  };
  function boundaryOffset(i, j, k, ni, nj, nk, reachMm) {
    const at = (t) => level(i + (t * ni) / spacing[0], j + (t * nj) / spacing[1], k + (t * nk) / spacing[2]);
    let before = at(0);
    const step = before > 0 ? 0.4 : -0.4;
    for (let t = step; Math.abs(t - step) <= reachMm; t += step) {
      const after = at(t);
      if (after > 0 !== before > 0) return t - (step * after) / (after - before);
      before = after;
    }
    return NaN;
  }
  const estimate = { inside: 1, contrast: 1, noise: 0, sigmaMm: 0, minRadiusMm: 0, boundaryNoiseMm: 0.02 };
  return { estimate, leaks: [], level, boundaryOffset, limitAt: () => 'edge' };
}

/** Every step of the balloon in a solid's exact field. */
export function inflateIn(solid, grid, settings, mostPatches = undefined) {
  const run = inflate(new BalloonField(grid, exactField(solid, grid), settings), settings, undefined, mostPatches);
  const steps = [];
  for (let next = { done: false }; !next.done; steps.push(next.value)) next = run.next();
  return steps;
}

/** Checks a mesh afresh: closed, outward and free of crossings. Returns [shells, genus]. */
export function expectSound(mesh) {
  const { check } = checkMesh(mesh);
  expect(check).toMatchObject({ closed: true, oriented: true, crossings: 0 });
  return [check.shells, check.genus];
}

export const verticesOf = ({ positionsMm }) =>
  Array.from({ length: positionsMm.length / 3 }, (_, vertex) => pointAt(positionsMm, vertex));

/** A random sum of waves about `wavelengthMm` long: a sponge full of handles, necks and near contacts. */
export function sponge(seed, wavelengthMm) {
  const random = seededRandom(seed);
  const waveNumber = (2 * Math.PI) / wavelengthMm;
  const waves = Array.from({ length: 7 }, () => [
    ...scale(normalize([random() - 0.5, random() - 0.5, random() - 0.5]), waveNumber),
    7 * random(),
  ]);
  const height = ([x, y, z]) =>
    waves.reduce((sum, [a, b, c, phase]) => sum + Math.sin(a * x + b * y + c * z + phase), 0);
  const sign = height([0, 0, 0]) > 0 ? -1 : 1;
  return (point) => (sign * height(point)) / (2 * waveNumber) - 0.2;
}
