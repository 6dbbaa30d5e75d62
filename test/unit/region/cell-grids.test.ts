import fc from 'fast-check';
import { expect, test } from 'vitest';
import { distancesTo } from '../../../src-core/region/distance';
import { EdgeLocator } from '../../../src-core/region/edge-locator';
import { FieldKernels } from '../../../src-core/region/field-kernels';
import {
  cellCount,
  cellToVoxel,
  cellGridOver,
  resampleCells,
  sampleCells,
  cellImageOf,
} from '../../../src-core/region/cell-grid';
import { centredGrid } from '../../../src-core/volume/phantom';
import { seededRandom } from '../../../src-core/volume/random';
import type { Vec3 } from '../../../src-core/volume/vec3';
import { createVolume } from '../../../src-core/volume/volume';

test('distances equal those found by brute force', () => {
  const triple = (each: fc.Arbitrary<number>) => fc.tuple(each, each, each);
  const sides = triple(fc.double({ min: 0.2, max: 4, noNaN: true }));
  const agrees = fc.property(triple(fc.integer({ min: 1, max: 7 })), sides, fc.nat(), (size, sidesMm, seed) => {
    const cellGrid = { origin: [0, 0, 0] as Vec3, step: sidesMm, size, sidesMm, cellMm: 1 };
    const random = seededRandom(seed);
    const state = Uint8Array.from({ length: cellCount(cellGrid) }, () => Number(random() < (seed % 10) / 10));
    const points = Array.from(state, (_, cell) => cellToVoxel(cellGrid, cell));
    const sources = points.filter((_, cell) => state[cell]);
    distancesTo(cellGrid, state, 1).forEach((found, cell) => {
      const nearest = Math.min(
        ...sources.map((source) => Math.hypot(...source.map((at, axis) => at - points[cell][axis]))),
      );
      expect(found).toBeCloseTo(nearest, 4);
    });
  });
  fc.assert(agrees, { seed: 1, numRuns: 60 });
});

test.each([1e6, 2e4, 2500, 400])('a survey of at most %i cells keeps a ramp in its place', (mostCells) => {
  const volume = { ...createVolume(centredGrid([60, 50, 30], [1, 1, 2]), 'int16'), slope: 2, intercept: 5 };
  const ramp = ([i, j, k]: Vec3) => i + 3 * j - 7 * k;
  volume.slices.forEach((slice, k) => slice.forEach((_, at) => (slice[at] = ramp([at % 60, Math.floor(at / 60), k]))));
  const survey = cellImageOf(volume, cellGridOver(volume, { low: [2, 1, 0], high: [57, 49, 29] }, mostCells), 0);
  expect((survey.size[0] - 2) * (survey.size[1] - 2) * (survey.size[2] - 2)).toBeLessThanOrEqual(mostCells);
  const voxel: Vec3 = [27.3, 21.9, 13.4];
  // Three samples of an even number of voxels lie a sixth of a voxel off centre.
  const slack = Math.max(...survey.step) > 3 ? 2 * (11 / 6) : 1e-3;
  const found = sampleCells(survey, survey.values, ...voxel);
  expect(Math.abs(found - (2 * ramp(voxel) + 5))).toBeLessThan(slack);
  expect(
    resampleCells(survey, survey.values, { origin: [25.3, 21.9, 12.4], step: [1, 1, 1], size: [3, 1, 2] })[5],
  ).toBeCloseTo(found, 3);
});

test('bricks are computed once, until the oldest has to make room', () => {
  const volume = createVolume(centredGrid([100, 8, 40], [1, 1, 1]), 'int16');
  volume.slices.forEach((slice) => slice.forEach((_, at) => (slice[at] = at % 100)));
  const field = new FieldKernels();
  const edges = new EdgeLocator(volume, 0, field, 2);
  const [fill, computed] = [field.valueSource!, new Array<Vec3>()];
  field.valueSource = (voxels, target) => {
    computed.push(voxels.origin);
    fill(voxels, target);
  };
  for (const i of [0, 29, 30, 0, 62, 38, 0]) expect(edges.valueAt(i + 0.25, 3, 31)).toBeCloseTo(i + 0.25, 5);
  expect(computed).toEqual([-3, 29, 61, -3].map((i) => [i, -3, 29]));
});
