import fc from 'fast-check';
import { expect, test } from 'vitest';
import { smoothBox } from '../../../src-core/edges/smooth-box';
import { valueAt, VOXEL_ARRAYS, type VoxelType } from '../../../src-core/volume/volume';
import { noiseVolume, voxelsOf } from './noise-volume';
import { plainSmooth } from './plain-canny';

const triple = (min: number, max: number) => fc.tuple(...[0, 1, 2].map(() => fc.integer({ min, max })));

test.each(Object.keys(VOXEL_ARRAYS))('smooths %s voxels as plain TypeScript does, also beyond the scan', (type) => {
  const volume = { ...noiseVolume([17, 6, 5], [0.5, 0.8, 2], type as VoxelType), slope: -2.5, intercept: 40 };
  const plain = plainSmooth(volume, 0.9);
  const smoothed = smoothBox(volume, [-3, -2, -1], [23, 10, 8], 0.9);
  const errors = voxelsOf([-3, -2, -1], [23, 10, 8]).map((voxel, at) => Math.abs(smoothed[at] - plain(...voxel)));
  // Float32 keeps 7 digits of values up to 210.
  expect(Math.max(...errors)).toBeLessThan(1e-4);
});

test('gives a voxel the same bits in every box', () => {
  const volume = noiseVolume([20, 20, 20], [1, 0.7, 1.6]);
  const whole = smoothBox(volume, [-30, -30, -30], [85, 85, 85], 1.3);
  fc.assert(
    fc.property(triple(-30, 30), triple(1, 21), (origin, size) => {
      const expected = voxelsOf(origin, size).map(([i, j, k]) => whole[i + 30 + 85 * (j + 30 + 85 * (k + 30))]);
      expect(smoothBox(volume, origin, size, 1.3)).toEqual(Float32Array.from(expected));
    }),
    { seed: 1, numRuns: 60 },
  );
});

test('leaves the values alone at a sigma of 0', () => {
  const volume = noiseVolume([5, 4, 3], [1, 1, 1]);
  const expected = voxelsOf([0, 0, 0], volume.size).map((voxel) => valueAt(volume, ...voxel));
  expect([...smoothBox(volume, [0, 0, 0], volume.size, 0)]).toEqual(expected);
});
