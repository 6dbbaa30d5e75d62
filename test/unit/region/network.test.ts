import fc from 'fast-check';
import { resolve } from 'node:path';
import { describe, expect, test } from 'vitest';
import { Backpropagation } from '../../../resources/training/learning/backpropagation';
import { canCompileKernels, compileKernels } from '../../../resources/training/learning/kernels';
import { VIEW_CELLS, VIEW_SIDE } from '../../../src-core/region/clicks/network/input';
import { withKernels } from '../../../src-core/kernels/scratch';
import { NETWORK_KERNELS } from '../../../src-core/region/clicks/network/kernels';
import { joinedTo, thicknessMmOf } from '../../../src-core/region/clicks/belief';
import { Inference, WEIGHT_UNIT } from '../../../src-core/region/clicks/network/inference';
import { inputsOf, LayerList, outputsOf } from '../../../src-core/region/clicks/network/layers';
import { cellMeans } from '../../../src-core/region/resample';
import { centredGrid } from '../../../src-core/volume/phantom';
import { seededRandom } from '../../../src-core/volume/random';
import { createVolume } from '../../../src-core/volume/volume';

const cube = (side) =>
  Array.from({ length: side ** 3 }, (_, at) => [at % side, Math.floor(at / side) % side, Math.floor(at / side ** 2)]);

describe('a small network with every kind of layer', () => {
  const list = new LayerList();
  const input = { side: 12, channels: 12, rim: 0 };
  const fine = list.convolve(input, 2, 16);
  const mixed = list.convolve(fine, 3, 16, fine);
  const outputs = [list.output(list.upsample(list.residual(list.convolve(mixed, 2, 32)), mixed))];
  const architecture = { input, layers: list.layers, outputs };
  const random = seededRandom(3);
  const signed = (most) => Math.round(most * (2 * random() - 1));
  // Few bits, which both kinds of arithmetic hold exactly.
  const weights = list.layers.map((layer) =>
    Array.from(
      { length: (inputsOf(layer) + 1) * outputsOf(layer) },
      () => signed(64 / Math.sqrt(inputsOf(layer))) / 32,
    ),
  );
  const examples = [0, 1].map(() => Int8Array.from({ length: 12 ** 4 }, () => signed(40)));

  function convolve(source, side, kernel, numbers) {
    const inputs = source[0].length;
    const width = numbers.length / (kernel ** 3 * inputs + 1);
    const taps = cube(kernel);
    return cube(kernel === 2 ? side / 2 : side).map((place) => {
      const sums = numbers.slice(-width);
      taps.forEach((tap, at) => {
        const [x, y, z] = place.map((index, axis) => (kernel === 2 ? 2 * index : index - (kernel >> 1)) + tap[axis]);
        if (Math.min(x, y, z) < 0 || Math.max(x, y, z) >= side) return;
        source[x + side * (y + side * z)].forEach((value, from) => {
          for (let to = 0; to < width; to++) sums[to] += value * numbers[(at * inputs + from) * width + to];
        });
      });
      return sums;
    });
  }

  function byDefinition(bytes, [a, b, c, d, e, f, g]) {
    const rectify = (tensor, skip?) =>
      tensor.map((place, at) => place.map((value, n) => value + (skip?.[at][n] ?? 0)).map((x) => Math.max(x, x / 8)));
    const cells = cube(12).map((_, at) => [...bytes.subarray(12 * at, 12 * at + 12)].map((byte) => byte / 32));
    const x0 = rectify(convolve(cells, 12, 2, a));
    const x1 = rectify(convolve(x0, 6, 3, b), x0);
    const x2 = rectify(convolve(x1, 6, 2, c));
    const split = convolve(rectify(convolve(rectify(convolve(x2, 3, 3, d)), 3, 3, e), x2), 3, 1, f);
    const spread = cube(6).map(([x, y, z]) => {
      const part = (x & 1) + 2 * (y & 1) + 4 * (z & 1);
      return split[(x >> 1) + 3 * ((y >> 1) + 3 * (z >> 1))].slice(16 * part, 16 * part + 16);
    });
    return convolve(rectify(spread, x1), 6, 1, g).flat();
  }

  const relativeError = (found, expected) =>
    Math.hypot(...expected.map((value, at) => value - found[at])) / Math.hypot(...expected);

  test('in integers it computes what the definition of a convolution gives', () => {
    const inference = new Inference(
      architecture,
      Int16Array.from(weights.flat(), (weight) => WEIGHT_UNIT * weight),
    );
    // Each of seven layers rounds to 1/256.
    for (const bytes of examples)
      expect(relativeError(inference.run(bytes)[0], byDefinition(bytes, weights))).toBeLessThan(0.01);
    expect(() => new Inference(architecture, new Int16Array(99_999))).toThrow('do not fit');
  });

  // Training needs a C compiler and the headers of Node.js, which the product does not.
  test.skipIf(!canCompileKernels())(
    'in training it computes the same, and the slope by the weights of each layer',
    () => {
      const network = new Backpropagation(
        architecture,
        compileKernels(resolve('resources/training/learning/kernels.c')),
      );
      network.parameters.forEach((parameters, layer) => parameters.weights.set(weights[layer]));
      network.reload();
      const found = network.forward(examples);
      examples.forEach((bytes, at) =>
        expect(relativeError(found[at][0], byDefinition(bytes, weights))).toBeLessThan(0.01),
      );

      const slopes = found.map(([values]) => [values.map(() => signed(8) / 8)]);
      const lossWith = (changed) =>
        examples.reduce(
          (sum, bytes, at) => byDefinition(bytes, changed).reduce((s, x, n) => s + x * slopes[at][0][n], sum),
          0,
        );
      network.backward(slopes);
      const loss = lossWith(weights);
      network.parameters.forEach(({ gradient }, layer) => {
        // Along its own direction the slope is the gradient's length, which a wrong direction would not reach.
        const length = Math.sqrt(gradient.reduce((sum, value) => sum + value * value, 0));
        const moved = weights[layer].map((weight, at) => weight + (1e-5 * gradient[at]) / length);
        expect((lossWith(weights.with(layer, moved)) - loss) / 1e-5 / length).toBeCloseTo(1, 1);
      });
    },
  );
});

test('a flood level is the height of the lowest pass from a source', () => {
  const heights = new Uint8Array(VIEW_CELLS).fill(7);
  const cellAt = (x, y, z) => x + VIEW_SIDE * (y + VIEW_SIDE * z);
  for (const [x, y, z] of cube(VIEW_SIDE)) if (x === 20 || x === 40) heights[cellAt(x, y, z)] = x === 20 ? 90 : 255;
  heights[cellAt(20, 47, 0)] = 30;
  const levels = withKernels(NETWORK_KERNELS, ({ floodLevels }, scratch) =>
    scratch.take(Uint8Array, floodLevels(scratch.place(heights), scratch.place(Int32Array.of(cellAt(0, 5, 47))))),
  );
  expect([10, 20, 30, 47].map((x) => levels[cellAt(x, 5, 9)])).toEqual([7, 90, 30, 255]);
});

test('a geodesic distance adds the steps to the changes beyond the tolerance', () => {
  const values = Float32Array.from(cube(8), ([x]) => (x < 4 ? 0 : 2));
  const distances = withKernels(NETWORK_KERNELS, ({ geodesicDistances }, scratch) => {
    const blocks = [values, Int32Array.of(7 + 8 * 7)].map((each) => scratch.place(each));
    return scratch.take(Float32Array, geodesicDistances(8, ...blocks, 0.25, 0.5));
  });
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

test('the cells joined to a source are those that a plain search finds', () => {
  const grid = { size: [7, 5, 4] };
  fc.assert(
    fc.property(fc.array(fc.boolean(), { minLength: 140, maxLength: 140 }), fc.nat(139), (open, source) => {
      const values = Float32Array.from(open.with(source, true), Number);
      const placeOf = (cell) => [cell % 7, Math.floor(cell / 7) % 5, Math.floor(cell / 35)];
      const touch = (a, b) => Math.hypot(...placeOf(a).map((index, axis) => index - placeOf(b)[axis])) === 1;
      const found = new Set([source]);
      for (const cell of found) values.forEach((value, other) => value && touch(cell, other) && found.add(other));
      expect([...joinedTo(grid, values, 0, [source])]).toEqual(open.map((_, cell) => +found.has(cell)));
    }),
    { seed: 8, numRuns: 60 },
  );
});

test('the thickness of a plate is its own, and that of a tube its radius', () => {
  const grid = { size: [40, 40, 40], sidesMm: [0.5, 0.5, 0.5] };
  const thicknessOf = (depthAt) =>
    thicknessMmOf({
      grid,
      values: Float32Array.from(cube(40), (cell) => depthAt(cell.map((index) => index / 2 - 10))),
    });
  // The cells' faces overstate an area by 1 to 1.73 times, according to its slope, and 1.5 is allowed for.
  expect(thicknessOf(([x, y]) => 2 - Math.hypot(x, y)) / 2).toBeCloseTo(1.5 / (4 / Math.PI), 0);
  expect(thicknessOf(([x, y, z]) => 1 - Math.abs(x + y + z) / Math.sqrt(3)) / 2).toBeCloseTo(1.5 / Math.sqrt(3), 1);
});
