import { describe, expect, test } from 'vitest';
import { deCasteljauPatch } from '../../../src-core/bezier/patch';
import { findCrossings } from '../../../src-core/mesh/crossings';
import { cubes } from '../../../src-core/mesh/cube';
import { forEachEnclosedRun } from '../../../src-core/mesh/rasterize';
import { meshTopology } from '../../../src-core/mesh/topology';
import { cageToSurface } from '../../../src-core/surface/cage';
import { patchOf } from '../../../src-core/surface/layout';
import { measureSurface } from '../../../src-core/surface/measure';
import { splitLongPatches } from '../../../src-core/surface/split';
import { tessellate, tessellatePatches } from '../../../src-core/surface/tessellate';
import { patchCount } from '../../../src-core/surface/types';
import { affineFromAxes } from '../../../src-core/volume/affine';
import { seededRandom } from '../../../src-core/volume/random';
import { add, cross, distance, dot, pointAt, scale, subtract } from '../../../src-core/volume/vec3';
import { voxelToWorld } from '../../../src-core/volume/volume';
import { reshaped, sphereSurface, torusCage } from '../../support/surfaces';

const CENTRE = [100, -40, 700];
const cornersOf = (mesh, t) => [0, 1, 2].map((corner) => pointAt(mesh.positionsMm, mesh.triangles[3 * t + corner]));

test('a sphere has its volume, area and centroid', () => {
  const { volumeMm3, areaMm2, centroidMm } = measureSurface(sphereSurface(CENTRE, 10, 3));
  expect(volumeMm3 / ((4 / 3) * Math.PI * 1000)).toBeCloseTo(1, 5);
  expect(areaMm2 / (4 * Math.PI * 100)).toBeCloseTo(1, 5);
  expect(distance(centroidMm, CENTRE)).toBeLessThan(1e-9);
});

test('a regular cage gives the cubic B-spline', () => {
  const cage = torusCage(10, 3, 8, 6);
  // The B-spline mask (1, 4, 1) / 6 shrinks a regular n-gon by (2 + cos(2π / n)) / 3.
  const shrunk = (n) => (2 + Math.cos((2 * Math.PI) / n)) / 3;
  const corner = patchOf(cageToSurface(cage), 0)[0][0];
  expect(distance(corner, [shrunk(8) * (10 + 3 * shrunk(6)), 0, 0])).toBeLessThan(1e-12);
});

test('splitting cuts only the strips that are too long, and keeps the shape', () => {
  const stretched = reshaped(cageToSurface(cubes([[0, 0, 0]], 1)), ([x, y, z]) => [5 * x, y, z]);
  const split = splitLongPatches(stretched, 3);
  expect(patchCount(split)).toBe(10);
  expect(measureSurface(split).volumeMm3).toBeCloseTo(measureSurface(stretched).volumeMm3, 10);
  expect(meshTopology(tessellate(split, 0.01))).toEqual({ closed: true, shells: 1, genus: 0 });
  expect(splitLongPatches(split, 4)).toBe(split);
});

describe('tessellation', () => {
  test.each([0.3, 0.05, 0.005])('stays within a chord of %f, and does not waste triangles', (chord) => {
    const mesh = tessellate(sphereSurface(CENTRE, 10), chord);
    let deepest = 0;
    for (let t = 0; t < mesh.triangles.length / 3; t++) {
      const [a, b, c] = cornersOf(mesh, t);
      for (const point of [scale(add(a, b), 1 / 2), scale(add(add(a, b), c), 1 / 3)]) {
        deepest = Math.max(deepest, 10 - distance(point, CENTRE));
      }
    }
    expect(deepest).toBeLessThan(1.05 * chord);
    expect(deepest).toBeGreaterThan(0.25 * chord);
  });

  test.each([1, 2, 3, 4, 5])('has no cracks under random divisions, seed %i', (seed) => {
    const random = seededRandom(seed);
    const surface = cageToSurface(torusCage(10, 3, 12, 8));
    const divisions = new Uint8Array(2 * patchCount(surface)).map(() => 1 + seed * random() ** 3 * 2);
    const mesh = tessellatePatches(surface, divisions);
    expect(meshTopology(mesh)).toEqual({ closed: true, shells: 1, genus: 1 });
    expect(findCrossings(mesh)).toHaveLength(0);
    mesh.patchOfVertex.forEach((patch, v) => {
      const onPatch = deCasteljauPatch(patchOf(surface, patch), mesh.uvOfVertex[2 * v], mesh.uvOfVertex[2 * v + 1]);
      expect(distance(onPatch, pointAt(mesh.positionsMm, v))).toBeLessThan(1e-5);
    });
  });
});

test('a missing or flipped triangle opens a mesh', () => {
  const mesh = tessellate(sphereSurface(CENTRE, 10, 1), 1);
  expect(meshTopology({ ...mesh, triangles: mesh.triangles.slice(3) }).closed).toBe(false);
  mesh.triangles.subarray(0, 3).reverse();
  expect(meshTopology(mesh).closed).toBe(false);
});

describe('crossings', () => {
  const side = (a, b, c, d) => Math.sign(dot(cross(subtract(b, a), subtract(c, a)), subtract(d, a)));
  const pierces = (p, q, [a, b, c]) =>
    side(a, b, c, p) !== side(a, b, c, q) && Math.abs(side(p, q, a, b) + side(p, q, b, c) + side(p, q, c, a)) === 3;

  test.each([1, 2, 3])('are those that brute force finds on a crumpled sphere, seed %i', (seed) => {
    const random = seededRandom(seed);
    const smooth = tessellate(sphereSurface([0, 0, 0], 10), 1);
    const mesh = { ...smooth, positionsMm: smooth.positionsMm.map((x) => x + 6 * (random() - 0.5)) };
    const indices = (t) => [...mesh.triangles.subarray(3 * t, 3 * t + 3)];
    const enters = (a, b) =>
      [0, 1, 2].some((corner) => {
        const ends = [indices(a)[corner], indices(a)[(corner + 1) % 3]];
        const [p, q] = ends.map((vertex) => pointAt(mesh.positionsMm, vertex));
        return !ends.some((vertex) => indices(b).includes(vertex)) && pierces(p, q, cornersOf(mesh, b));
      });
    const expected = [];
    for (let a = 0; a < mesh.triangles.length / 3; a++) {
      for (let b = 0; b < a; b++) if (enters(a, b) || enters(b, a)) expected.push(`${a} ${b}`);
    }
    const flat = findCrossings(mesh);
    const pairs = Array.from({ length: flat.length / 2 }, (_, at) => flat.slice(2 * at, 2 * at + 2).sort());
    expect(expected.length).toBeGreaterThan(5);
    expect(pairs.map(([b, a]) => `${a} ${b}`).sort()).toEqual(expected.sort());
  });

  test.each([
    [0.4, 2],
    [0.6, 0],
  ])('are told apart within one plane, at a shift of %f', (shift, entries) => {
    const triangle = (by) => [by, by, 0, 1 + by, by, 0, by, 1 + by, 0];
    const positionsMm = Float64Array.from([...triangle(0), ...triangle(shift)]);
    expect(findCrossings({ positionsMm, triangles: Uint32Array.of(0, 1, 2, 3, 4, 5) })).toHaveLength(entries);
  });
});

test('rasterising finds the voxels inside a sphere that overhangs a turned, mirrored grid', () => {
  const grid = { size: [20, 24, 9], affine: affineFromAxes([0.6, 0.8, 0], [0.4, -0.3, 0], [0, 0, 2], [90, -44, 690]) };
  const inside = new Set();
  forEachEnclosedRun(tessellate(sphereSurface(CENTRE, 8), 0.005), grid, (first, last, j, k) => {
    for (let i = first; i <= last; i++) inside.add(i + 20 * (j + 24 * k));
  });
  expect(inside.size).toBeGreaterThan(500);
  for (let at = 0; at < 20 * 24 * 9; at++) {
    const depth = 8 - distance(voxelToWorld(grid, [at % 20, Math.floor(at / 20) % 24, Math.floor(at / 480)]), CENTRE);
    if (Math.abs(depth) > 0.01) expect(inside.has(at)).toBe(depth > 0);
  }
});
