import { describe, expect, test } from 'vitest';
import { interpolatePatch, regularNodes } from '../../../src-core/bezier/interpolate';
import { applyWeights, convexityConditions } from '../../../src-core/models/convex/conditions';
import { fitConvex } from '../../../src-core/models/convex/fit-convex';
import { TENSION } from '../../../src-core/models/convex/operators';
import { curvatureGrid } from '../../../src-core/models/convex/reference';
import { affineFromAxes, transformPoints } from '../../../src-core/volume/affine';
import { seededRandom, standardNormal } from '../../../src-core/volume/random';
import { dot } from '../../../src-core/volume/vec3';
import { ellipsoidTop, scatter } from '../../support/points';

const NODES = regularNodes(3);
const graph = (height) =>
  Float64Array.from(interpolatePatch(NODES.map((u) => NODES.map((v) => [u, v, height(u, v)]))).flat(2));
const leastCurvature = (net, cells) =>
  curvatureGrid(net, cells).reduce((least, [, second]) => Math.min(least, second), Infinity);
const netOf = ({ controlPointsMm }) => Float64Array.from(controlPointsMm.flat(2));

test.each([
  ['a biquadratic translational surface', (u, v) => 3 + u - v + 2 * u * u - v * v, 0],
  ['u³', (u) => u ** 3, 36],
  ['u v', (u, v) => u * v, 1],
  ['u² v³', (u, v) => u * u * v ** 3, 36 / 5 + 36 / 15],
])('the tension of %s is its integral', (_, height, expected) => {
  const z = graph(height).filter((_, at) => at % 3 === 2);
  expect(TENSION.reduce((sum, entry, at) => sum + entry * z[at >> 4] * z[at & 15], 0)).toBeCloseTo(expected, 9);
});

describe('the linear conditions', () => {
  const dome = graph((u, v) => -0.3 * ((u - 0.5) ** 2 + (v - 0.5) ** 2));

  test('number 608 for each of 16 cells on a gentle dome', () => expect(convexityConditions(dome)).toHaveLength(9728));

  test('do not exist for a saddle, or for a dome with one dimple', () => {
    expect(convexityConditions(graph((u, v) => 0.3 * (v * v - u * u)))).toBeUndefined();
    expect(convexityConditions(dome.with(17, dome[17] - 0.3))).toBeUndefined();
  });

  test('admit only convex patches', () => {
    const conditions = convexityConditions(dome);
    const random = seededRandom(5);
    const verdicts = Array.from({ length: 150 }, () => {
      const size = 0.03 * random();
      const net = dome.map((value) => value + size * standardNormal(random));
      const isAdmitted = conditions.every(({ weights, direction }) => dot(applyWeights(weights, net), direction) > 0);
      return `${isAdmitted ? 'admitted' : 'refused'} ${leastCurvature(net, 20) > 0 ? 'convex' : 'bent'}`;
    });
    expect(verdicts).toContain('admitted convex');
    expect(verdicts).toContain('refused bent');
    expect(verdicts).not.toContain('admitted bent');
  });
});

describe('fitConvex', () => {
  test.each([1, 2])("is convex on the paper's example where the free fit is not, with seed %d", (seed) => {
    const { shape, patch, unconstrained, warnings } = fitConvex(scatter(ellipsoidTop, 51, 0.06, seed));
    expect([shape, warnings]).toEqual(['convex', []]);
    expect(leastCurvature(netOf(patch), 200)).toBeGreaterThan(0);
    expect(unconstrained.gaussianRange[0]).toBeLessThan(0);
    expect(unconstrained.sumOfSquaresMm2).toBeLessThan(patch.sumOfSquaresMm2);
    // The noise alone gives 51 * 0.06² = 0.18, and the paper reports 0.244.
    expect(patch.sumOfSquaresMm2).toBeLessThan(0.21);
    expect(patch.residualsMm.reduce((sum, residual) => sum + residual ** 2, 0)).toBeCloseTo(patch.sumOfSquaresMm2, 9);
  });

  test('finds the radii of an ellipsoid in any pose and unit', () => {
    const pose = affineFromAxes([0, 12, 16], [0, 16, -12], [20, 0, 0], [300, -700, 1500]);
    const { patch } = fitConvex(transformPoints(pose, scatter(ellipsoidTop, 200, 0)));
    // At the top they are b² / c and a² / c.
    [1.5 ** 2 / 1.2, 2 ** 2 / 1.2].forEach((radius, at) =>
      expect(patch.principalRadiiMm[at] / (20 * radius)).toBeCloseTo(1, 1.5),
    );
    expect(patch.rmsMm).toBeLessThan(0.01);
  });

  test('follows a cylinder, which is only just convex', () => {
    const { shape, patch } = fitConvex(scatter((_, y) => Math.sqrt(2 - y * y), 300, 0.005));
    expect(shape).toBe('convex');
    expect(patch.principalRadiiMm[0]).toBeCloseTo(Math.SQRT2, 1);
    expect(patch.gaussianRange[0]).toBeGreaterThan(0);
  });

  test.each([
    [/saddle/, (x, y) => 0.3 * (x * x - y * y)],
    [/saddle/, (x, y) => 0.3 * x * y],
    [/saddle/, (x, y) => x * y],
    [/flat/, () => 0],
  ])('gives the best plane for unsuitable points: %s', (reason, height) => {
    const points = scatter(height, 100, 0);
    const { shape, patch, warnings } = fitConvex(points);
    expect(shape).toBe('plane');
    expect(warnings[0]).toMatch(reason);
    expect(patch.principalRadiiMm).toEqual([null, null]);
    const overZero = points.reduce((sum, value, at) => sum + (at % 3 === 2 ? value ** 2 : 0), 0);
    expect(patch.sumOfSquaresMm2).toBeLessThanOrEqual(overZero + 1e-20);
  });

  test('refuses too few points, and points on a line or in one place', () => {
    expect(() => fitConvex(scatter(ellipsoidTop, 5, 0))).toThrow(/at least 6 points, not 5/);
    expect(() => fitConvex(Float64Array.from({ length: 60 }, (_, at) => at))).toThrow(/one line/);
    expect(() => fitConvex(new Float64Array(60))).toThrow(/one line/);
  });
});
