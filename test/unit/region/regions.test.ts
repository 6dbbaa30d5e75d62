import { describe, expect, test } from 'vitest';
import { createRegionField } from '../../../src-core/region/region-field';
import { centredGrid, scanSolid } from '../../../src-core/volume/phantom';
import { ball, box, capsule, union, without, type Solid } from '../../../src-core/volume/solids';
import { distance, type Vec3 } from '../../../src-core/volume/vec3';
import { createVolume, worldToVoxel } from '../../../src-core/volume/volume';
import { inflate, levelAt, ORIGIN, scanTissues, turnedGrid } from './support';

const branches = union([
  capsule([0, 0, -16], [0, 0, 0], 4),
  capsule([0, 0, 0], [10, 0, 10], 2.5),
  capsule([0, 0, 0], [-10, 4, 10], 2.5),
  capsule([10, 0, 10], [12, 12, 14], 1.5),
  capsule([-10, 4, 10], [-14, -10, 12], 1.5),
]);

describe('from one seed', () => {
  test('estimates the intensity, contrast and noise', () => {
    const volume = scanSolid(ball(ORIGIN, 14), turnedGrid(44), { inside: 300, outside: 900, noise: 0.05 });
    const { estimate, leaks } = createRegionField(volume, { seedsMm: [[6, 0, 3]] });
    expect(Math.abs(estimate.inside - 300)).toBeLessThan(10);
    expect(estimate.contrast / 600).toBeCloseTo(1, 1);
    expect(Math.abs(estimate.noise / 30 - 1)).toBeLessThan(0.2);
    expect([estimate.minRadiusMm, leaks]).toEqual([0, []]);
  });

  test.each([
    ['the trunk', [0, 0, -12], {}],
    ['a twig', [11, 6, 12], {}],
    ['the trunk, under shading', [0, 0, -12], { shading: 1 }],
    ['the trunk, in noise', [0, 0, -12], { noise: 0.1 }],
  ] as [string, Vec3, object][])('fills branches three voxels across from %s', (_, seed, options) => {
    const region = inflate(scanSolid(branches, turnedGrid(52), options), { seedsMm: [seed] });
    expect(region.misplaced(branches)).toBe(0);
  });

  test('leaves no speck or pinhole in heavy noise', () => {
    const solid = ball(ORIGIN, 19);
    expect(inflate(scanSolid(solid, turnedGrid(52), { noise: 0.35 }), { seedsMm: [ORIGIN] }).misplaced(solid)).toBe(0);
  });

  test('keeps obstacles three voxels across', () => {
    const solid = without(ball(ORIGIN, 17), union([ball([8, 0, 0], 1.6), capsule([-6, -30, 0], [-6, 30, 0], 1.5)]));
    const region = inflate(scanSolid(solid, turnedGrid(44)), { seedsMm: [ORIGIN] });
    expect(region.misplaced(solid)).toBe(0);
    expect([region.reaches([8, 0, 0]), region.reaches([-6, 3, 0])]).toEqual([false, false]);
  });

  test('follows shading of twice the contrast across the region', () => {
    const solid = capsule([-18, 0, 0], [18, 0, 0], 9);
    const volume = scanSolid(solid, centredGrid([72, 32, 32]), { shading: 2.7 });
    expect(inflate(volume, { seedsMm: [[-15, 2, 0]] }).misplaced(solid)).toBe(0);
  });

  test('fills a lattice of struts', () => {
    const toRod = (at: number) => Math.abs(at - 12 * Math.round(at / 12));
    const rods: Solid = (point) => {
      const [near, next] = point.map(toRod).sort((a, b) => a - b);
      return Math.max(Math.hypot(near, next) - 2, ball(ORIGIN, 28)(point));
    };
    const region = inflate(scanSolid(rods, centredGrid([60, 60, 60]), { noise: 0.08 }), { seedsMm: [ORIGIN] });
    expect(
      (
        [
          [24, 0, 0],
          [-12, -12, 12],
          [0, 12, -18],
        ] as Vec3[]
      ).map(region.reaches),
    ).toEqual([true, true, true]);
    expect(region.field.leaks).toEqual([]);
  });

  test('follows a vessel far beyond the first subvolume', () => {
    const solid = capsule([-150, 0, 0], [150, 3, -2], 3);
    expect(inflate(scanSolid(solid, centredGrid([320, 20, 20])), { seedsMm: [[-140, 0, 0]] }).misplaced(solid)).toBe(0);
  });

  test.each([0, 0.03])('takes the whole of a scan with no edge and noise %f', (noise) => {
    const everything = ball(ORIGIN, 99);
    expect(inflate(scanSolid(everything, turnedGrid(24), { noise }), { seedsMm: [ORIGIN] }).misplaced(everything)).toBe(
      0,
    );
  });

  test('works in a single slice', () => {
    const solid = ball(ORIGIN, 12);
    expect(inflate(scanSolid(solid, centredGrid([40, 40, 1])), { seedsMm: [[3, 1, 0]] }).misplaced(solid)).toBe(0);
  });

  test('does not depend on the unit of intensity or length, nor on the order of queries', () => {
    const volume = scanSolid(branches, turnedGrid(48), { noise: 0.08 });
    const rescaled = { ...volume, slope: -0.001, intercept: 7, affine: volume.affine.map((mm) => mm / 50) };
    const first = createRegionField(volume, { seedsMm: [[0, 0, -10]] });
    const second = createRegionField(rescaled, { seedsMm: [[0, 0, -0.2]] });
    const points = Array.from({ length: 400 }, (_, at): Vec3 => [(at * 7.3) % 48, (at * 3.1) % 48, 16 + (at % 17)]);
    const levels = points
      .toReversed()
      .map((point) => second.level(...point))
      .reverse();
    expect(levels.filter((level) => Math.abs(level) < 0.9).length).toBeGreaterThan(10);
    points.forEach((point, at) => expect(Math.abs(first.level(...point) - levels[at])).toBeLessThan(0.02));
  });
});

describe('leaks', () => {
  const chamber = ball([-13, 0, 0], 11);
  const dumbbell = scanSolid(
    union([chamber, ball([15, 0, 0], 11), capsule([-13, 0, 0], [15, 0, 0], 2)]),
    turnedGrid(56),
  );
  const seedsMm: Vec3[] = [[-13, 0, 0]];

  test('a clean narrow passage is followed, with no warning', () => {
    const { field, reaches } = inflate(dumbbell, { seedsMm });
    expect(reaches([15, 0, 0])).toBe(true);
    expect(field.leaks).toEqual([]);
  });

  test.each([undefined, [600, 1e30] as const])('a least radius shuts it, with range %j', (range) => {
    const { field, misplaced } = inflate(dumbbell, { seedsMm, range, minRadiusMm: 3.5 });
    expect(misplaced(chamber, 1.6)).toBe(0);
    expect(field.estimate.minRadiusMm).toBe(3.5);
    expect(field.leaks).toHaveLength(1);
    expect(distance(field.leaks[0].positionMm, [-1, 0, 0])).toBeLessThan(3);
    expect(field.limitAt(...worldToVoxel(dumbbell, [-1, 0, 0]))).toBe('opening');
    expect(field.limitAt(...worldToVoxel(dumbbell, [-24, 0, 0]))).toBe(range ? 'range' : 'edge');
  });

  test('a smaller radius lets it through', () => {
    expect(inflate(dumbbell, { seedsMm, minRadiusMm: 1.2 }).reaches([15, 0, 0])).toBe(true);
  });

  const organ = ball([-8, 0, 0], 12);
  const neighbours = scanTissues(turnedGrid(60), [
    [organ, 1],
    [without(box([14, 0, 0], [12, 20, 20]), organ), 0.8],
  ]);

  test('a neighbour of nearly the same intensity is left out where it touches', () => {
    const { field, misplaced } = inflate(neighbours, { seedsMm: [[-8, 0, 0]] });
    expect(misplaced(organ, 1.5)).toBe(0);
    expect(field.leaks).toEqual([]);
  });

  test('a least radius of 0 fences nothing off', () => {
    expect(inflate(neighbours, { seedsMm: [[-8, 0, 0]], minRadiusMm: 0 }).reaches([16, 8, 8])).toBe(true);
  });

  test('a second seed joins the neighbour on with no wall between', () => {
    const { field, reaches } = inflate(neighbours, {
      seedsMm: [
        [-8, 0, 0],
        [15, 0, 0],
      ],
    });
    expect(reaches([16, 15, -15])).toBe(true);
    for (let x = 0; x < 8; x += 0.25) expect(levelAt(neighbours, field, [x, 0, 0])).toBeGreaterThan(0);
  });
});

describe('several seeds', () => {
  test('each takes its own tissue, and no more', () => {
    const [bright, dark, other] = [ball([-12, 0, 0], 8), ball([12, 0, 0], 8), ball([0, 16, 0], 6)];
    const volume = scanTissues(
      turnedGrid(52),
      [
        [bright, 1],
        [dark, -0.5],
        [other, 1],
      ],
      0.02,
    );
    expect(
      inflate(volume, {
        seedsMm: [
          [-12, 0, 0],
          [12, 0, 0],
          [-10, 1, 1],
        ],
      }).misplaced(union([bright, dark])),
    ).toBe(0);
  });

  test('two tissues that touch become one region', () => {
    const [left, right] = [box([-7, 0, 0], [7, 9, 9]), box([7, 0, 0], [7, 9, 9])];
    const volume = scanTissues(turnedGrid(48), [
      [left, 2],
      [right, 1],
    ]);
    expect(
      inflate(volume, {
        seedsMm: [
          [-7, 0, 0],
          [7, 0, 0],
        ],
      }).misplaced(box(ORIGIN, [14, 9, 9]), 1.2),
    ).toBe(0);
  });
});

test('a range holds its ends, so a mask is cut half way between its values', () => {
  const mask = createVolume(centredGrid([24, 24, 24]), 'uint8');
  for (let k = 6; k < 18; k++) for (let j = 6; j < 18; j++) mask.slices[k].fill(1, 24 * j + 6, 24 * j + 18);
  for (const range of [
    [1, 255],
    [0.5, 1],
  ] as const) {
    const field = createRegionField(mask, { seedsMm: [ORIGIN], range });
    expect(field.boundaryOffset(16, 12, 12, 1, 0, 0, 3)).toBeCloseTo(1.5, 4);
  }
});

test('the search can be cancelled', () => {
  const cancel = () => {
    throw new Error('cancelled');
  };
  expect(() => createRegionField(scanSolid(ball(ORIGIN, 8), turnedGrid(24)), { seedsMm: [ORIGIN] }, cancel)).toThrow(
    'cancelled',
  );
});
