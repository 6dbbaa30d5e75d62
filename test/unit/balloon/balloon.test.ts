import { describe, expect, test } from 'vitest';
import { BalloonField } from '../../../src-core/balloon/field';
import { inflate } from '../../../src-core/balloon/inflate';
import { encloses } from '../../../src-core/mesh/encloses';
import { measureSurface } from '../../../src-core/surface/measure';
import { centredGrid } from '../../../src-core/volume/phantom';
import { ball, box, capsule, torus, union, without } from '../../../src-core/volume/solids';
import { distance, length } from '../../../src-core/volume/vec3';
import { exactField, expectSound, inflateIn, posedGrid, sponge, verticesOf } from '../../support/balloon';

const ORIGIN = [0, 0, 0];
const lastOf = (steps) => steps.at(-1).snapshot.sound();
const volumeOf = (step) => measureSurface(step.snapshot.draft()).volumeMm3;
const finish = (solid, settings, pose = 1, side = 50) => lastOf(inflateIn(solid, posedGrid(side, pose), settings));
const hollow = without(ball(ORIGIN, 16), ball([5, 3, 2], 1.8));
const branched = union([ball([-6, 0, 0], 13), capsule(ORIGIN, [20, 0, 0], 1.5)]);

test('a ball needs only the cube and its strips, and grows at every step', () => {
  const steps = inflateIn(ball(ORIGIN, 15), posedGrid(40, 2), { seedsMm: [[2, -1, 3]] });
  expect(steps[0].patches).toBe(6);
  const inflating = steps.filter((step) => step.phase === 'inflate');
  expect(inflating.flatMap((step) => step.events).every((event) => event.kind === 'split')).toBe(true);
  const growing = inflating.filter((step) => step.movingPatches > 0).map(volumeOf);
  expect(growing.length).toBeGreaterThan(10);
  expect(growing).toEqual(growing.toSorted((a, b) => a - b));
  expect(volumeOf(steps.at(-1)) / ((4 / 3) * Math.PI * 15 ** 3)).toBeCloseTo(1, 2);
});

describe.each([1, 2])('in pose %i', (pose) => {
  test.each([
    ['a branch three voxels across', branched, [-6, 0, 0], [1, 0], [21.5, 0, 0]],
    ['a chamber behind such a branch', branched, [18, 0, 0], [1, 0], [-19, 0, 0]],
    ['a thin ring', torus(ORIGIN, 16, 1.6), [16, 0, 0], [1, 1], [-17.6, 0, 0]],
    ['a small pore', hollow, [-8, 0, 0], [2, 0], [6.8, 3, 2]],
    [
      'a drilled hole',
      without(ball(ORIGIN, 16), capsule([5, 3, -40], [5, 3, 40], 1.6)),
      [-8, 0, 0],
      [1, 1],
      [6.6, 3, 0],
    ],
    ['a slit', without(ball(ORIGIN, 16), box([0, 0, 14], [30, 1.3, 16])), [0, 8, 0], [1, 0], [0, 1.3, -1.5]],
    [
      'one of two close neighbours',
      union([ball([-10, 0, 0], 9), ball([9.5, 0, 0], 9)]),
      [-10, 0, 0],
      [1, 0],
      [-1, 0, 0],
    ],
  ])('finds %s', (_, solid, seed, topology, farPoint) => {
    const { mesh } = finish(solid, { seedsMm: [seed] }, pose);
    expect(expectSound(mesh)).toEqual(topology);
    const errors = verticesOf(mesh).map((vertex) => Math.abs(solid(vertex)));
    expect(errors.reduce((sum, error) => sum + error) / errors.length).toBeLessThan(0.05);
    // A smooth surface cuts across sharp creases.
    expect(errors.reduce((most, error) => Math.max(most, error))).toBeLessThan(0.6);
    // Vertices lie up to about a voxel and a half apart.
    expect(verticesOf(mesh).some((vertex) => distance(vertex, farPoint) < 1.5)).toBe(true);
  });
});

test('a thin branch does not multiply the patches of the body', () => {
  const steps = inflateIn(branched, posedGrid(50, 1), { seedsMm: [[-6, 0, 0]] });
  expect(steps.at(-1).patches).toBeLessThan(steps.findLast((step) => step.phase === 'inflate').patches / 4);
});

test('only the front moves along a tube', () => {
  const steps = inflateIn(torus(ORIGIN, 18, 3), posedGrid(50, 1), { seedsMm: [[18, 0, 0]] });
  const fused = steps.findIndex((step) => step.eulerNumber === 0);
  expect(steps[fused - 1].movingPatches).toBeLessThan(steps[fused - 1].patches / 10);
});

test('cavities are filled on request', () => {
  const { mesh } = finish(without(ball(ORIGIN, 16), ball([5, 0, 0], 6)), { seedsMm: [[-8, 0, 0]], fillCavities: true });
  expect(expectSound(mesh)).toEqual([1, 0]);
  expect(verticesOf(mesh).every((vertex) => length(vertex) > 15.8)).toBe(true);
});

test.each([
  ['merge in one region', capsule([-9, 0, 0], [9, 0, 0], 6), 1],
  ['stay apart in two', union([ball([-9, 0, 0], 7), ball([9, 0, 0], 5)]), 2],
])('several seeds %s', (_, solid, shells) => {
  const seedsMm = [-9, 9, 9.01].map((x) => [x, 0, 0]);
  expect(expectSound(finish(solid, { seedsMm }).mesh)).toEqual([shells, 0]);
});

test('a region that fills the scan is closed at its faces', () => {
  const { surface } = finish(() => -1, { seedsMm: [ORIGIN] }, 2, 20);
  // The grid's voxels hold 0.99 mm³; the rounded edges lose a little.
  expect(measureSurface(surface).volumeMm3 / (0.99 * 20 ** 3)).toBeCloseTo(1, 1);
});

test.each([
  [1, 5],
  [2, 8],
  [3, 6.5],
])('every step through sponge %i is closed and free of crossings', (seed, wavelengthMm) => {
  const steps = inflateIn(sponge(seed, wavelengthMm), posedGrid(18, seed), { seedsMm: [ORIGIN] });
  for (const { snapshot, eulerNumber } of steps) {
    const [shells, genus] = expectSound(snapshot.sound().mesh);
    expect(2 * (shells - genus)).toBe(eulerNumber);
  }
  expect(steps.at(-1).eulerNumber).toBeLessThan(2);
});

test('a region too intricate for its budget gets larger patches and a warning', () => {
  const steps = inflateIn(sponge(4, 12), posedGrid(44, 4), { seedsMm: [ORIGIN] }, 1500);
  expect(Math.max(...steps.map((step) => step.patches))).toBeLessThan(4000);
  expect(steps.at(-1).events.some((event) => event.warns && /too intricate/.test(event.message))).toBe(true);
  expectSound(lastOf(steps).mesh);
});

test('a clicked voxel ends on its side, though the fit would pass it', () => {
  const grid = centredGrid([31, 31, 31]);
  const solid = ball(ORIGIN, 10.3);
  const exact = exactField(solid, grid);
  // The edge that the fit finds lies 0.8 voxel inside the level's zero, and so cuts off the second seed.
  const region = { ...exact, boundaryOffset: exactField(ball(ORIGIN, 9.5), grid).boundaryOffset };
  const settings = { seedsMm: [ORIGIN, [10, 0, 0]] };
  const run = inflate(new BalloonField(grid, region, settings), settings);
  let next = run.next();
  while (!next.done) next = run.next();
  const { mesh } = next.value.snapshot.sound();
  expect(expectSound(mesh)).toEqual([1, 0]);
  expect(
    [
      [10, 0, 0],
      [-10, 0, 0],
    ].map((point) => encloses(mesh, point)),
  ).toEqual([true, false]);
});
