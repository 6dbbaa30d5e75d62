import { expect, test } from 'vitest';
import { InputError } from '../../../src-core/errors';
import { createRegionField } from '../../../src-core/region/region-field';
import type { RegionHints } from '../../../src-core/region/types';
import { scanSolid } from '../../../src-core/volume/phantom';
import { ball } from '../../../src-core/volume/solids';
import type { Vec3 } from '../../../src-core/volume/vec3';
import { inflate, levelAt, ORIGIN, turnedGrid } from './support';

const solid = ball(ORIGIN, 12);
const volume = scanSolid(solid, turnedGrid(36));

test.each([
  ['no-seed', { seedsMm: [] }, /Mark a point/],
  ['seed-outside-scan', { seedsMm: [ORIGIN, [60, 0, 0]] }, /60,0,0 lies outside the scan.*LPS/],
  ['seed-outside-scan', { seedsMm: [[NaN, 0, 0]] }, /outside the scan/],
  ['seed-outside-box', { boxMm: { min: [1, -9, -9], max: [9, 9, 9] } }, /enlarge the box/],
  ['seed-in-barrier', { barriers: [{ kind: 'point', centreMm: [1, 0, 0], radiusMm: 2 }] }, /Move the seed/],
  ['seed-outside-range', { range: [0, 500] }, /is 1\d\d\d.*outside the range 0 to 500/],
  ['exclusion-outside-scan', { exclusionsMm: [[60, 0, 0]] }, /exclusion 60,0,0 lies outside the scan/],
  ['clicks-conflict', { exclusionsMm: [[0.2, 0, 0]] }, /within a voxel of a seed/],
  ['no-such-candidate', { candidate: 2 }, /only one reading/],
  ['bad-range', { range: [900, 800] }, /lower intensity first/],
  ['seed-too-narrow', { minRadiusMm: 15 }, /room for about 1[12] mm/],
] as [string, Partial<RegionHints>, RegExp][])('%s is refused for %j', (code, hints, message) => {
  const create = () => createRegionField(volume, { seedsMm: [ORIGIN], ...hints });
  expect(create).toThrow(InputError);
  expect(create).toThrow(expect.objectContaining({ code, message: expect.stringMatching(message) }));
});

test.each([11.2, 10.5, 9])('a seed %f mm from the middle of a ball of 12 finds the same ball', (radius) => {
  const seed: Vec3 = [0.6 * radius, 0, -0.8 * radius];
  for (const minRadiusMm of [undefined, 5]) {
    const { field, misplaced } = inflate(volume, { seedsMm: [seed], minRadiusMm });
    expect(levelAt(volume, field, seed)).toBeGreaterThan(0);
    expect(misplaced(solid)).toBe(0);
  }
});

test.each([
  [12, 0, 0],
  [0, -8.5, 8.5],
])('a seed on the edge, at %f, %f, %f, gets one of its two sides', (...seed) => {
  const { field, reaches } = inflate(volume, { seedsMm: [seed] });
  expect(levelAt(volume, field, seed)).toBeGreaterThan(0);
  expect(reaches(ORIGIN)).toBe(!reaches([0, 0, -16]));
});
