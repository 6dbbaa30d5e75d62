import { expect, test } from 'vitest';
import { findCrossings } from '../../../src-core/mesh/crossings';
import { cageToSurface } from '../../../src-core/surface/cage';
import { CrossingSearch } from '../../../src-core/surface/repair-crossings';
import { patchCount } from '../../../src-core/surface/types';
import { seededRandom } from '../../../src-core/volume/random';
import { reshaped, sphereSurface, torusCage } from '../../support/surfaces';

const namesOf = (patches) =>
  Array.from({ length: patches.length / 2 }, (_, pair) => String(patches.slice(2 * pair, 2 * pair + 2).sort())).sort();

/** The pairs of patches that the search gives, once they are known to be those of all triangles compared in full. */
function confirmedCrossings(search, surface) {
  const found = namesOf(search.find(surface).patches);
  const whole = search.wholeMesh();
  expect(found).toEqual(namesOf(findCrossings(whole).map((triangle) => whole.patchOfTriangle[triangle])));
  return found;
}

test.each([0, 1, 2, 3, 4, 5])('clearing whole patches misses no crossing as a surface crumples (seed %i)', (seed) => {
  const random = seededRandom(seed);
  const ring = seed % 2 ? cageToSurface(torusCage(10, 3, 20, 10)) : sphereSurface([0, 0, 0], 10, 3);
  // The flattest have two sheets within a chord of each other, and far from the origin rounding takes a part.
  const surface = reshaped(ring, ([x, y, z]) => [x + 900 * seed, y, z / (1 + 10 * seed)]);
  const search = new CrossingSearch({ chordMm: 0.03 });
  const counts = [confirmedCrossings(search, surface).length];
  const { pointsMm } = surface;
  const intact = pointsMm.slice();
  for (let round = 0; round < 12; round++) {
    for (let dent = 0; dent < 6; dent++) {
      const point = Math.floor((random() * pointsMm.length) / 3);
      for (let c = 0; c < 3; c++) pointsMm[3 * point + c] += round * (random() - 0.5);
    }
    counts.push(confirmedCrossings(search, surface).length);
  }
  expect(counts.at(-1)).toBeGreaterThan(20);
  pointsMm.set(intact);
  expect(confirmedCrossings(search, surface)).toHaveLength(counts[0]);
});

test('a smooth surface is cleared without comparing any triangles', () => {
  const surface = sphereSurface([5, 0, 0], 10, 3);
  expect(patchCount(surface)).toBe(384);
  expect(new CrossingSearch({ chordMm: 0.01 }).find(surface).mesh.triangles).toHaveLength(0);
});
