import fc from 'fast-check';
import { expect, test } from 'vitest';
import { VIEW_CELLS, VIEW_SIDE } from '../../../src-core/region/clicks/field-of-view';
import { floodLevels, geodesicDistances } from '../../../src-core/region/clicks/geodesic';
import { Layers } from '../../../src-core/region/clicks/layers';
import { cellMeans } from '../../../src-core/region/resample';
import { centredGrid } from '../../../src-core/volume/phantom';
import { seededRandom } from '../../../src-core/volume/random';
import { createVolume } from '../../../src-core/volume/volume';

const cube = (side) =>
  Array.from({ length: side ** 3 }, (_, at) => [at % side, Math.floor(at / side) % side, Math.floor(at / side ** 2)]);

test('the layers compute what the definition of a convolution gives', () => {
  const random = seededRandom(3);
  // Sign, exponent 11 or 12 and any fraction: sizes from 1/16 to 1/4.
  const bits = new Uint16Array(8000).map(() => (random() < 0.5 ? 0x8000 : 0) + (11 << 10) + 2048 * random());
  const numbers = [...bits].map((b) => (b >> 15 ? -1 : 1) * 2 ** (((b >> 10) & 31) - 15) * (1 + (b & 1023) / 1024));
  const layers = new Layers(bits);
  const input = layers.planar(12, 2);
  const fine = layers.convolve(input, 2, 8);
  const output = layers.upsample(layers.residual(layers.convolve(fine, 2, 8)), fine);
  const values = layers.workspace.floatsAt(input.address, 2 * 12 ** 3);
  values.forEach((_, at) => (values[at] = 2 * random() - 1));
  layers.compile()();

  const convolve = (source, side, kernel, outputs) => {
    const weights = numbers.splice(0, kernel ** 3 * source[0].length * outputs);
    const biases = numbers.splice(0, outputs);
    return cube(kernel === 2 ? side / 2 : side).map((place) =>
      biases.map((bias, to) =>
        cube(kernel).reduce((sum, tap, at) => {
          const [x, y, z] = place.map((index, axis) => (kernel === 2 ? 2 * index : index - (kernel >> 1)) + tap[axis]);
          if (Math.min(x, y, z) < 0 || Math.max(x, y, z) >= side) return sum;
          const inputs = source[x + side * (y + side * z)];
          return inputs.reduce(
            (s, value, from) => s + value * weights[(at * inputs.length + from) * outputs + to],
            sum,
          );
        }, bias),
      ),
    );
  };
  const rectify = (tensor, skip?) =>
    tensor.map((place, at) =>
      place.map((value, c) => value + (skip?.[at][c] ?? 0)).map((sum) => Math.max(sum, 0.1 * sum)),
    );
  const planes = cube(12).map((_, at) => [values[at], values[at + 12 ** 3]]);
  const x1 = rectify(convolve(planes, 12, 2, 8));
  const x2 = rectify(convolve(x1, 6, 2, 8));
  const split = convolve(rectify(convolve(rectify(convolve(x2, 3, 3, 8)), 3, 3, 8), x2), 3, 1, 64);
  const spread = cube(6).map(([x, y, z]) => {
    const part = (x & 1) + 2 * (y & 1) + 4 * (z & 1);
    return split[(x >> 1) + 3 * ((y >> 1) + 3 * (z >> 1))].slice(8 * part, 8 * part + 8);
  });
  const expected = rectify(spread, x1).flat();
  const found = cube(6).flatMap((place) => {
    const offset = place.reduce((sum, index, axis) => sum + index * output.placeStrides[axis], 0);
    return [...layers.workspace.floatsAt(output.address + offset, 8)];
  });
  expect(expected.filter((value) => value > 0.1).length).toBeGreaterThan(300);
  // Single precision, over sums of some hundred terms near 1.
  expect(Math.max(...found.map((value, at) => Math.abs(value - expected[at])))).toBeLessThan(1e-4);
  expect(layers.unusedWeights).toBe(numbers.length);
});

test('a flood level is the height of the lowest pass from a source', () => {
  const heights = new Uint8Array(VIEW_CELLS).fill(7);
  const cellAt = (x, y, z) => x + VIEW_SIDE * (y + VIEW_SIDE * z);
  for (const [x, y, z] of cube(VIEW_SIDE)) if (x === 20 || x === 40) heights[cellAt(x, y, z)] = x === 20 ? 90 : 255;
  heights[cellAt(20, 47, 0)] = 30;
  const levels = floodLevels(heights, [cellAt(0, 5, 47)]);
  expect([10, 20, 30, 47].map((x) => levels[cellAt(x, 5, 9)])).toEqual([7, 90, 30, 255]);
});

test('a geodesic distance adds the steps to the changes beyond the tolerance', () => {
  const values = Float32Array.from(cube(8), ([x]) => (x < 4 ? 0 : 2));
  const distances = geodesicDistances(8, values, [7 + 8 * 7], 0.25, 0.5);
  expect(distances[64 * 7]).toBe(21 * 0.25 + 1.5);
});

test('the means of a ramp over cells of any size lie on the ramp', () => {
  const volume = createVolume(centredGrid([60, 50, 40]), 'int16');
  volume.slices.forEach((slice, k) => slice.forEach((_, at) => (slice[at] = (at % 60) + 2 * Math.floor(at / 60) - k)));
  const triple = (min, max) => fc.array(fc.double({ min, max, noNaN: true }), { minLength: 3, maxLength: 3 });
  fc.assert(
    fc.property(triple(6, 10), triple(0.3, 9), (origin, step) => {
      const means = cellMeans({ ...volume, slope: 0.5, intercept: 3 }, { origin, step, size: [3, 3, 3] });
      cube(3).forEach((cell, at) => {
        const [i, j, k] = cell.map((index, axis) => origin[axis] + index * step[axis]);
        // A large cell reads whole voxels, each at most half a voxel from its place.
        const tolerance = Math.max(...step) > 3 ? 1 : Math.max(...step) > 1 ? 0.2 : 1e-4;
        expect(Math.abs(means[at] - (0.5 * (i + 2 * j - k) + 3))).toBeLessThan(tolerance);
      });
    }),
    { seed: 5, numRuns: 60 },
  );
});
