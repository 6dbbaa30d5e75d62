import { expect, test } from 'vitest';
import { mergeCalmQuads } from '../../../src-core/balloon/adapt/merge';
import { refineQuads } from '../../../src-core/balloon/adapt/refine';
import { quadSizeMm } from '../../../src-core/balloon/cage-space';
import { BalloonField } from '../../../src-core/balloon/field';
import { Front } from '../../../src-core/balloon/front';
import { Lattice } from '../../../src-core/balloon/lattice';
import { FREE_FORM, optimizeShape } from '../../../src-core/balloon/optimize';
import { withoutSpecks } from '../../../src-core/balloon/specks';
import { cellCentres } from '../../../src-core/balloon/swept-record';
import { soundOrUndefined, untangle } from '../../../src-core/balloon/untangle';
import { cubes } from '../../../src-core/mesh/cube';
import { cageToSurface } from '../../../src-core/surface/cage';
import { measureSurface } from '../../../src-core/surface/measure';
import { tessellate } from '../../../src-core/surface/tessellate';
import { centredGrid } from '../../../src-core/volume/phantom';
import { seededRandom } from '../../../src-core/volume/random';
import { ball, torus, without } from '../../../src-core/volume/solids';
import { dot, pointAt, scale } from '../../../src-core/volume/vec3';
import { exactField, expectSound, verticesOf } from '../../support/balloon';
import { sphereSurface, torusCage } from '../../support/surfaces';

test('Algorithm 8 minimises a cost given only its gradient', () => {
  // The cost ∫ (|x|² - 9) dx over the shape is least for the ball of radius 3; its gradient is (|x|² - 9) n.
  const gradient = ({ pointsMm, normals }) => {
    const motions = new Float64Array(pointsMm.length);
    for (let sample = 0; sample < pointsMm.length / 3; sample++) {
      const point = pointAt(pointsMm, sample);
      motions.set(scale(pointAt(normals, sample), -0.05 * (dot(point, point) - 9)), 3 * sample);
    }
    return motions;
  };
  const best = optimizeShape(FREE_FORM, sphereSurface([0.3, 0, 0.2], 1.5), gradient, (steps) => steps === 40);
  expect(measureSurface(best).volumeMm3 / (36 * Math.PI)).toBeCloseTo(1, 3);
});

/** The cage around a random set of nodes, in which every kind of diagonal contact occurs. */
function randomCage(seed) {
  const grid = centredGrid([7, 7, 7]);
  const field = new BalloonField(
    grid,
    exactField(() => -1, grid),
  );
  const lattice = new Lattice(field.grid, [0, 0, 0], 1);
  const front = new Front(field, lattice);
  const random = seededRandom(seed);
  for (let node = 0; node < lattice.nodeCount; node++) {
    if (field.level(...lattice.position(node)) > 0 && random() < 0.05 * seed) front.flood(node, () => false);
  }
  front.completeLayout();
  const cage = front.record.cage();
  return { cage, centres: cellCentres(lattice, cage.cells), random };
}

test.each([1, 2, 3, 4, 5, 6, 8])('the staircase of random nodes %i is a sound surface', (seed) => {
  const { cage, centres } = randomCage(seed);
  expectSound(tessellate(cageToSurface({ ...cage, positionsMm: centres }), 0.02));
});

test.each([2, 4])('a crumpled cage %i is untangled', (seed) => {
  const { cage, centres, random } = randomCage(seed);
  const crumpled = { ...cage, positionsMm: centres.map((x) => x + 3 * (random() - 0.5)) };
  expect(soundOrUndefined(cageToSurface(crumpled), 0.05) === undefined).toBe(true);
  expectSound(untangle(crumpled, [centres], 0.05).mesh);
});

test.each([1, 2, 3, 4, 5, 6])('spikes %i with nowhere left to retreat are not forgotten while others move', (seed) => {
  const { corners, positionsMm } = torusCage(30, 3, 60, 8);
  const random = seededRandom(seed);
  const spiked = (positions, mm) => positions.map((x) => (random() < 0.03 ? x + mm * (2 * random() - 1) : x));
  const fallback = spiked(positionsMm, 16);
  expect(expectSound(untangle({ corners, positionsMm: spiked(fallback, 5) }, [fallback], 0.1).mesh)).toEqual([1, 1]);
});

test('a fold with no fallback is flattened, but two bodies in one place are given up', () => {
  const folded = torusCage(10, 4, 24, 12);
  folded.positionsMm[0] -= 24;
  expect(soundOrUndefined(cageToSurface(folded), 0.05) === undefined).toBe(true);
  expect(expectSound(untangle(folded, [], 0.05).mesh)).toEqual([1, 1]);
  expect(
    untangle(
      cubes(
        [
          [0, 0, 0],
          [1e-4, 2e-4, 0],
        ],
        5,
      ),
      [],
      0.05,
    ),
  ).toBeUndefined();
});

test('a mesh of too many triangles gets a longer chord', () => {
  const { mesh, longerChordMm } = untangle(torusCage(10, 4, 24, 12), [], 2e-5);
  expect(longerChordMm).toBeGreaterThan(2e-5);
  expect(mesh.triangles.length / 3).toBeLessThan(2.2e6);
});

test('refining one quad adds only a few, and can be repeated', () => {
  let cage = torusCage(10, 4, 24, 12);
  for (const quad of [100, 101, 102]) {
    const { corners, carry } = refineQuads(cage.corners, cage.positionsMm.length / 3, [quad]);
    // Two marked corners add a quad or two at each quad around them.
    expect((corners.length - cage.corners.length) / 4).toBeGreaterThan(8);
    expect((corners.length - cage.corners.length) / 4).toBeLessThan(25);
    cage = { corners, positionsMm: carry(cage.positionsMm) };
    expect(expectSound(tessellate(cageToSurface(cage), 0.02))).toEqual([1, 1]);
  }
});

test('merging keeps the topology and stays on the shape', () => {
  const merged = mergeCalmQuads(torusCage(30, 10, 150, 50), 1.25, 10);
  expect(merged.corners.length / 4).toBeLessThan((150 * 50) / 5);
  expect(expectSound(tessellate(cageToSurface(merged), 0.02))).toEqual([1, 1]);
  // A vertex lies on the tangent plane of the nearest fine vertex: within 1² / (2 * 10) of the tube.
  for (const vertex of verticesOf(merged)) expect(Math.abs(torus([0, 0, 0], 30, 10)(vertex))).toBeLessThan(0.06);
});

test('merging a large calm shape goes on until its layout is even, and leaves no blister', () => {
  const grid = centredGrid([88, 88, 88]);
  const field = new BalloonField(grid, exactField(without(ball([0, 0, 0], 40), ball([0, 0, 0], 36)), grid));
  for (let shift = 0; shift < 6; shift++) {
    const seed = field.worldToPoint([37, 0.23 * shift, 0.11 * shift]);
    const lattice = new Lattice(field.grid, seed, 1.5);
    const front = new Front(field, lattice);
    front.flood(lattice.cellAt(seed), () => true);
    front.completeLayout();
    const merged = mergeCalmQuads(front.record.cage(), 1.5, 10);
    const sizesMm = Array.from({ length: merged.corners.length / 4 }, (_, quad) => quadSizeMm(merged, quad));
    // Both spheres allow 10 mm everywhere.
    expect(Math.min(...sizesMm)).toBeGreaterThan(3);
    expect(expectSound(tessellate(cageToSurface(merged), 0.02))).toEqual([2, 0]);
  }
});

/** A cube with two cavities of half side 2 as the fallback, and with the second cavity scaled as the fit. */
function hollowCages(share) {
  const centres = [[0, 0, 0], [-5, 0, 0], [5, 0, 0]]; // prettier-ignore
  const { corners, positionsMm } = cubes(centres, 1);
  const scaled = (sizes) =>
    positionsMm.map((x, at) => {
      const cube = Math.floor(at / 24);
      return centres[cube][at % 3] + sizes[cube] * (x - centres[cube][at % 3]);
    });
  // Reflecting a cube through its centre turns it inward.
  return { corners, positionsMm: scaled([20, -2, -2 * share]), fallbacks: [scaled([20, -2, -2])] };
}

test.each([
  [1, 3],
  [0.2, 2],
  [-0.6, 2],
])('a cavity that the fit scales by %f leaves %i shells', (share, shells) => {
  expect(expectSound(tessellate(cageToSurface(withoutSpecks(hollowCages(share), 1)), 0.02))).toEqual([shells, 0]);
});

test('a shell that is inside out is not sound, and retreats until it is', () => {
  const cage = hollowCages(-0.6);
  expect(soundOrUndefined(cageToSurface(cage), 0.05) === undefined).toBe(true);
  expect(expectSound(untangle(cage, cage.fallbacks, 0.05).mesh)).toEqual([3, 0]);
});
