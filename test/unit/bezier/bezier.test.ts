import fc from 'fast-check';
import { expect, test } from 'vitest';
import { bernstein, powerBasisMatrix } from '../../../src-core/bezier/bernstein';
import { createNet, evaluateNet, NetSampler, transformNet } from '../../../src-core/bezier/bicubic';
import { interpolatePatch, interpolationMatrix, regularNodes } from '../../../src-core/bezier/interpolate';
import { deCasteljauPatch, derivativeAt } from '../../../src-core/bezier/patch';
import { evaluateByMatrix, normalAt } from '../../../src-core/bezier/patch';
import { subdivideBoth, subdivisionMatrices } from '../../../src-core/bezier/subdivide';
import { cross, distance, normalize, pointAt } from '../../../src-core/volume/vec3';

const coordinate = fc.integer({ min: -1000, max: 1000 }).map((n) => n / 100);
const parameter = fc.integer({ min: 0, max: 1000 }).map((n) => n / 1000);
const exactly = (item, count) => fc.array(item, { minLength: count, maxLength: count });
const patchOfDegrees = ([u, v]) => exactly(exactly(exactly(coordinate, 3), v + 1), u + 1);
const degree = fc.integer({ min: 1, max: 6 });
const anyPatch = fc.tuple(degree, degree).chain(patchOfDegrees);
const holds = (...parts) => fc.assert(fc.property(...parts), { seed: 1, numRuns: 60 });
// Rounding, with coordinates up to 10 and matrices whose entries reach about 100.
const expectSame = (a, b) => expect(distance(a, b)).toBeLessThan(1e-9);

test('the cubic matrices are those of the thesis, (5.1) to (5.3)', () => {
  expect(powerBasisMatrix(3).flat()).toEqual([1, 0, 0, 0, -3, 3, 0, 0, 3, -6, 3, 0, -1, 3, -3, 1]);
  const sixths = interpolationMatrix([0, 1 / 3, 2 / 3, 1]).flat();
  [6, 0, 0, 0, -5, 18, -9, 2, 2, -9, 18, -5, 0, 0, 0, 6].forEach((n, at) => expect(sixths[at]).toBeCloseTo(n / 6, 12));
  const eighths = subdivisionMatrices(3, 0.5).map((half) => half.flat().map((entry) => 8 * entry));
  expect(eighths[0]).toEqual([8, 0, 0, 0, 4, 4, 0, 0, 2, 4, 2, 0, 1, 3, 3, 1]);
  expect(eighths[1]).toEqual(eighths[0].toReversed());
});

test('Bernstein polynomials sum to 1 and reproduce t', () =>
  holds(degree, parameter, (d, t) => {
    expect(bernstein(d, t).reduce((sum, b) => sum + b)).toBeCloseTo(1, 12);
    expect(bernstein(d, t).reduce((sum, b, i) => sum + (b * i) / d, 0)).toBeCloseTo(t, 12);
  }));

test('de Casteljau and matrix evaluation agree at any degree', () =>
  holds(anyPatch, parameter, parameter, (patch, u, v) => {
    expectSame(evaluateByMatrix(patch, u, v), deCasteljauPatch(patch, u, v));
  }));

test('interpolating z = u² v gives its derivatives and normal', () => {
  const [us, vs] = [
    [0, 0.2, 1],
    [0.1, 0.9],
  ];
  const samples = us.map((u) => vs.map((v) => [u, v, u * u * v]));
  const patch = interpolatePatch(samples, us, vs);
  expectSame(derivativeAt(patch, 0.5, 0.3, 2, 0), [0, 0, 0.6]);
  expectSame(derivativeAt(patch, 0.5, 0.3, 1, 1), [0, 0, 1]);
  expectSame(derivativeAt(patch, 0.5, 0.3, 0, 2), [0, 0, 0]);
  expectSame(normalAt(patch, 0.5, 0.3), normalize([-0.3, -0.25, 1]));
});

test('repeated nodes cannot be interpolated', () => {
  expect(() => interpolationMatrix([0.5, 0.5])).toThrow('singular');
});

test('the four parts of a subdivision retrace the patch', () =>
  holds(anyPatch, exactly(parameter, 4), (patch, [cutU, cutV, u, v]) => {
    const within = (side, cut, t) => (side ? cut + t * (1 - cut) : t * cut);
    subdivideBoth(patch, cutU, cutV).forEach((pair, i) =>
      pair.forEach((part, j) =>
        expectSame(deCasteljauPatch(part, u, v), deCasteljauPatch(patch, within(i, cutU, u), within(j, cutV, v))),
      ),
    );
  }));

test('the bicubic fast path equals the general one', () =>
  holds(patchOfDegrees([3, 3]), parameter, parameter, (patch, u, v) => {
    const [net, point, sampler] = [Float64Array.from(patch.flat(2)), new Float64Array(3), new NetSampler([u, v])];
    evaluateNet(net, u, v, point, 0);
    sampler.sample(net);
    expectSame(pointAt(point, 0), deCasteljauPatch(patch, u, v));
    expectSame(pointAt(sampler.points, 1), deCasteljauPatch(patch, u, v));
    const areaNormal = cross(derivativeAt(patch, u, v, 1, 0), derivativeAt(patch, u, v, 0, 1));
    expectSame(pointAt(sampler.areaNormals, 1), areaNormal);
  }));

test('interpolating the samples of a patch gives it back, at any degree', () =>
  holds(anyPatch, (patch) => {
    const [us, vs] = [regularNodes(patch.length - 1), regularNodes(patch[0].length - 1)];
    const found = interpolatePatch(us.map((u) => vs.map((v) => deCasteljauPatch(patch, u, v)))).flat();
    patch.flat().forEach((point, at) => expectSame(found[at], point));
  }));

test('the fast path interpolates and subdivides as Algorithms 3 and 7 do', () =>
  holds(patchOfDegrees([3, 3]), parameter, parameter, (patch, u, v) => {
    const expectTransform = (alongU, alongV, reference) => {
      const [a, net, b, out] = [alongU, patch, alongV, createNet()].map((part) => Float64Array.from([...part].flat(2)));
      transformNet(a, net, b, out);
      reference.flat().forEach((point, at) => expectSame(pointAt(out, at), point));
    };
    const interpolation = interpolationMatrix(regularNodes(3));
    expectTransform(interpolation, interpolation, interpolatePatch(patch));
    expectTransform(subdivisionMatrices(3, u)[1], subdivisionMatrices(3, v)[0], subdivideBoth(patch, u, v)[1][0]);
  }));
