import { describe, expect, test } from 'vitest';
import { createRegionField } from '../../../src-core/region/region-field';
import { centredGrid, scanSolid } from '../../../src-core/volume/phantom';
import { seededRandom, standardNormal } from '../../../src-core/volume/random';
import { ball, capsule } from '../../../src-core/volume/solids';
import { normalize, scale, type Vec3 } from '../../../src-core/volume/vec3';
import { createVolume, worldToVoxel } from '../../../src-core/volume/volume';
import { boundaryErrors, levelAt, offsetAt, ORIGIN, turnedGrid } from './support';

const random = seededRandom(3);
const directions = Array.from({ length: 1000 }, () =>
  normalize([standardNormal(random), standardNormal(random), standardNormal(random)]),
);
const around = (radius: number) => directions.map((direction) => scale(direction, radius));

describe('the sub-voxel boundary', () => {
  // The gradient's peak would lie σ²/r inside these, with σ² about 1.2: by 0.24 mm and 0.17 mm.
  test.each([
    ['ball', ball([0.2, -0.3, 0.1], 5), around(5)],
    ['tube', capsule([-7, 0, 0], [7, 0, 0], 3.5), around(3.5)],
  ])('is not pulled into a small %s by blur', (_, solid, points) => {
    const volume = scanSolid(solid, turnedGrid(28), { noise: 0 });
    const { bias, rms } = boundaryErrors(volume, createRegionField(volume, { seedsMm: [ORIGIN] }), solid, points);
    expect(Math.abs(bias)).toBeLessThan(0.03);
    expect(rms).toBeLessThan(0.04);
  });

  test.each([
    ['a clean scan', {}, undefined, 0.05],
    ['a dark region', { inside: -1000, outside: 40 }, undefined, 0.05],
    ['shading', { shading: 1.5 }, undefined, 0.05],
    ['heavy noise', { noise: 0.25 }, undefined, 0.15],
    ['thick slices', {}, [0.7, 0.7, 2.2] as Vec3, 0.2],
  ])('is unbiased, and as noisy as it says, in %s', (_, options, spacing, mostRms) => {
    const solid = ball(ORIGIN, 16);
    const volume = scanSolid(solid, turnedGrid(48, spacing), options);
    const field = createRegionField(volume, { seedsMm: [[3, -2, 4]] });
    const { bias, rms } = boundaryErrors(volume, field, solid, around(16));
    expect(Math.abs(bias)).toBeLessThan(0.03);
    expect(rms).toBeLessThan(mostRms);
    expect(field.estimate.boundaryNoiseMm / rms).toBeGreaterThan(0.55);
    expect(field.estimate.boundaryNoiseMm / rms).toBeLessThan(1.8);
  });

  test('lies at the limit of a given range', () => {
    // On a ramp the limit's place is known, and no blur moves it.
    const volume = createVolume(centredGrid([30, 20, 20], [0.5, 1, 2]), 'float32');
    volume.slices.forEach((slice) => slice.forEach((_, at) => (slice[at] = 10 * (at % 30))));
    const field = createRegionField(volume, { seedsMm: [ORIGIN], range: [103, 188] });
    expect(offsetAt(volume, field, [1, 0, 0], [1, 0, 0])).toBeCloseTo((18.8 - 14.5) / 2 - 1, 3);
    expect(offsetAt(volume, field, [-3, 0, 0], [-1, 0, 0])).toBeCloseTo((14.5 - 10.3) / 2 - 3, 3);
    expect(field.limitAt(18.8, 10, 10)).toBe('range');
  });

  test.each([1, 3, 40])('lies at the limit of a range on an edge %i times as high as the usual one', (height) => {
    const volume = createVolume(centredGrid([40, 24, 24]), 'float32');
    const valueAt = (i, j, k) =>
      (i < 8 ? 0 : Math.hypot(j - 12, k - 12) < 5 && i > 20 ? 100 * height : 100) * Math.max(Math.min(31 - i, 1), -1);
    volume.slices.forEach((slice, k) =>
      slice.forEach((_, at) => (slice[at] = valueAt(at % 40, Math.floor(at / 40), k))),
    );
    const field = createRegionField(volume, { seedsMm: [ORIGIN], range: [30, 1e6], sigmaMm: 0 });
    // Without blur the value falls evenly from voxel 30 to voxel 32.
    expect(field.boundaryOffset(29.2, 12, 12, 1, 0, 0, 3)).toBeCloseTo(31 - 0.3 / height - 29.2, 2);
  });
});

describe('walls', () => {
  const volume = scanSolid(ball(ORIGIN, 24), centredGrid([56, 56, 16], [1, 1, 2.5]));
  const field = createRegionField(volume, {
    seedsMm: [ORIGIN],
    boxMm: { min: [-10.3, -99, -99], max: [99, 99, 99] },
    barriers: [
      { kind: 'point', centreMm: [12, 0, 0], radiusMm: 4.2 },
      { kind: 'plane', pointMm: [0, 9.7, 0], normal: [0, 3, 0] },
      { kind: 'plane', pointMm: [0, -8.4, 0], normal: [0, 1, 0], radiusMm: 5 },
    ],
  });

  test.each([
    ['border', [0, 0, 20], [0, 0, 1]],
    ['border', [1, 2, -20], [0, 0, -1]],
    ['box', [-10.3, 0, 0], [-1, 0, 0]],
    ['barrier', [7.8, 0, 0], [1, 0, 0]],
    ['barrier', [0, 9.7, 0], [0, 1, 0]],
    ['barrier', [0, -8.4, 0], [0, -1, 0]],
  ] as [string, Vec3, Vec3][])('put the boundary exactly on the %s at %j', (limit, point, normal) => {
    const beyond = (mm: number): Vec3 => [
      point[0] + mm * normal[0],
      point[1] + mm * normal[1],
      point[2] + mm * normal[2],
    ];
    expect(offsetAt(volume, field, beyond(-1.1), normal)).toBeCloseTo(1.1, 6);
    expect(offsetAt(volume, field, beyond(0.6), normal)).toBeCloseTo(-0.6, 6);
    expect(levelAt(volume, field, beyond(-0.5))).toBeGreaterThan(0);
    expect(levelAt(volume, field, beyond(0.5))).toBeLessThan(0);
    expect(field.limitAt(...worldToVoxel(volume, point))).toBe(limit);
  });

  test('leave open what lies beside and behind a disc', () => {
    expect(levelAt(volume, field, [8, -10, 0])).toBeGreaterThan(0);
    expect(levelAt(volume, field, [0, -17, 0])).toBeGreaterThan(0);
  });

  test('give no offset beyond the reach, and shut all space outside the scan', () => {
    expect(offsetAt(volume, field, ORIGIN, [0, 0, 1])).toBeNaN();
    expect([field.level(-50, 3, 3), field.level(28, 28, 1e9), field.level(NaN, 0, 0)]).toEqual([-1, -1, -1]);
  });
});
