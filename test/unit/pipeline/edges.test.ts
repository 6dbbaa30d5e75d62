import { describe, expect, test } from 'vitest';
import { encloses } from '../../../src-core/mesh/encloses';
import { evolve } from '../../../src-core/pipeline/evolution';
import { centredGrid, scanSolid } from '../../../src-core/volume/phantom';
import { ball, capsule, union, without } from '../../../src-core/volume/solids';
import { length } from '../../../src-core/volume/vec3';
import { expectSound, posedGrid, verticesOf } from '../../support/balloon';

const ORIGIN = [0, 0, 0];
const atEdges = (scan, settings) => evolve(scan, { seedsMm: [ORIGIN], stopAt: 'edges', ...settings });
const meshOf = (evolution) => evolution.meshAt(evolution.steps.length - 1);
const meanOf = (values) => values.reduce((sum, value) => sum + value) / values.length;

test('the thresholds say which of two boundaries stops the surface', () => {
  const grid = posedGrid(36, 1);
  const scan = scanSolid(ball(ORIGIN, 13), grid);
  const core = scanSolid(ball(ORIGIN, 7), grid, { noise: 0 });
  scan.slices.forEach((slice, k) => slice.forEach((value, at) => (slice[at] = value + 0.3 * core.slices[k][at])));
  for (const [high, radius] of [
    [60, 7],
    [180, 13],
  ]) {
    const mesh = meshOf(atEdges(scan, { edges: { sigmaMm: 1, low: 0.75 * high, high } }));
    expect(expectSound(mesh)).toEqual([1, 0]);
    expect(meanOf(verticesOf(mesh).map((vertex) => Math.abs(length(vertex) - radius)))).toBeLessThan(0.08);
  }
});

describe('a window in the wall of a ball', () => {
  const RADIUS = 14;
  const pierced = (windowRadius) => {
    const wall = (point) => Math.abs(length(point) - RADIUS - 2) - 2;
    return scanSolid(without(wall, capsule(ORIGIN, [40, 0, 0], windowRadius)), posedGrid(54, 2));
  };
  const [narrow, wide] = [pierced(2.5), pierced(5.5)];
  const heightsIn = (evolution) =>
    verticesOf(meshOf(evolution))
      .filter(([x, y, z]) => x > 0 && Math.hypot(y, z) < 3)
      .map((vertex) => length(vertex) - RADIUS);

  test.each([
    ['by default if it is narrow', narrow, {}],
    ['by a stiffer surface if it is wide', wide, { stiffness: 2 }],
    ['at a least opening radius', wide, { minRadiusMm: 8 }],
    ['with the region as the source', wide, { minRadiusMm: 8, stopAt: 'region' }],
  ])('is spanned along the curve of its rim %s', (_, scan, settings) => {
    const evolution = atEdges(scan, settings);
    expect(expectSound(meshOf(evolution))).toEqual([1, 0]);
    // A flat cap over the wide window would lie 1.1 below the ball.
    expect(Math.max(...heightsIn(evolution).map(Math.abs))).toBeLessThan(0.35);
    expect(evolution.converged).toBe(true);
    expect(evolution.steps.at(-1).energyMm2).toBeGreaterThan(0);
  });

  test('bulges without stiffness, and lets the surface out if nothing else shuts it', () => {
    expect(Math.max(...heightsIn(atEdges(wide, { minRadiusMm: 8, stiffness: 0 })))).toBeGreaterThan(1);
    expect(
      encloses(
        meshOf(atEdges(narrow, { stiffness: 0, boxMm: { min: [-16, -16, -16], max: [23, 16, 16] } })),
        [21, 5, 0],
      ),
    ).toBe(true);
  });
});

describe('in a dumbbell with a thin branch', () => {
  const solid = union([
    ball(ORIGIN, 8),
    ball([18, 0, 0], 7),
    capsule(ORIGIN, [18, 0, 0], 5),
    capsule(ORIGIN, [-24, 0, 0], 1.8),
  ]);
  const scan = scanSolid(solid, centredGrid([57, 23, 23]));
  const holds = (settings, xs) => {
    const mesh = meshOf(atEdges(scan, settings));
    expect(expectSound(mesh)).toEqual([1, 0]);
    return xs.filter((x) => encloses(mesh, [x, 0, 0]));
  };

  test('the branch fills, however stiff the surface is', () => {
    expect(holds({}, [-24, 22])).toEqual([-24, 22]);
    expect(holds({ stiffness: 10 }, [-24])).toEqual([-24]);
  });

  test('an exclusion takes what lies beyond the neck', () => {
    expect(holds({ exclusionsMm: [[22, 0, 0]] }, [5, 14, 22])).toEqual([5]);
  });

  test('an exclusion beside a seed still ends outside', () => {
    expect(holds({ seedsMm: [[-2, 0, 0]], exclusionsMm: [[0, 0, 0]] }, [-2, 0])).toEqual([-2]);
  });

  test('the box and barriers hold', () => {
    const walls = {
      boxMm: { min: [-15.5, -20, -20], max: [40, 20, 20] },
      barriers: [{ kind: 'plane', pointMm: [17.5, 0, 0], normal: [1, 0, 0] }],
    };
    expect(holds(walls, [-16, -15, 17, 18])).toEqual([-15, 17]);
  });

  test.each([
    [{ range: [0, 1] }, /either at a range/],
    [{ minRadiusMm: 20 }, /has no room/],
    [{ stopAt: 'region', edges: { low: 1 } }, /Stop at the edges/],
  ])('%j is refused', (settings, message) => {
    expect(() => atEdges(scan, settings)).toThrow(message);
  });
});
