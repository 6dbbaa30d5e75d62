import { expect, test } from 'vitest';
import { occupancyVolume, planOccupancy } from '../../../src-core/volume/occupancy';
import { seededRandom } from '../../../src-core/volume/random';
import { sampleLinear } from '../../../src-core/volume/sample';
import { worldToVoxel } from '../../../src-core/volume/volume';

const random = seededRandom(6);
const wallOf = (place) => Float64Array.from(Array.from({ length: 3600 }, (_, at) => [...place(at), 500]).flat());
const even = wallOf((at) => [at % 60, Math.floor(at / 60)]);

test.each([
  ['an even grid', even, undefined, 1.01],
  ['random points', wallOf(() => [60 * random(), 60 * random()]), undefined, 2.4],
  ['a grid at a given spacing', even, [0.5, 0.7, 1], 1.51],
])('%s makes a closed wall, as thick as its balls', (_, points, spacing, mostMm) => {
  const plan = planOccupancy(points, 'wall', spacing);
  const volume = occupancyVolume(points, plan);
  const valueAt = (...point) => sampleLinear(volume, ...worldToVoxel(volume, point));
  expect(plan.ballMm).toBeLessThan(mostMm);
  for (let probe = 0; probe < 300; probe++) {
    const [x, y] = [5 + 50 * random(), 5 + 50 * random()];
    expect(valueAt(x, y, 500)).toBeGreaterThan(128);
    expect(valueAt(x, y, 500 + 1.1 * plan.ballMm)).toBeLessThan(128);
  }
});

test('refuses a cloud of a few repeated points, and a spacing that needs too many voxels', () => {
  expect(() => planOccupancy(new Float64Array(300), 'a.xyz')).toThrow(/a\.xyz holds too few distinct points/);
  expect(() => planOccupancy(even, 'a.xyz', [0.001, 0.001, 0.001])).toThrow(/Give a larger one/);
});
