import fc from 'fast-check';
import { expect, test } from 'vitest';
import { replacingClick, withSettingChanges } from '../../../renderer/clicks/click-settings';
import { cutRegion } from '../../../renderer/clicks/cut-region';
import { carryOver } from '../../../renderer/stores/carry-over';
import { clickHints, clicksOf } from '../../../src-core/host/protocol/clicks';
import { sketch } from '../../../src-core/host/tasks/readings';
import { roughRegionOf } from '../../../src-core/host/viewer/rough-region';
import { cellCount, cellToVoxel } from '../../../src-core/region/cell-grid';
import { affineFromAxes } from '../../../src-core/volume/affine';
import { centredGrid } from '../../../src-core/volume/phantom';
import { cross, distance, dot, length, normalize } from '../../../src-core/volume/vec3';
import { voxelToWorld } from '../../../src-core/volume/volume';
import { CLICKED, clickedScan } from '../../support/clicked-scan';

/** Turned, mirrored and with thick slices. */
const SCAN = { size: [60, 50, 30], affine: affineFromAxes([0.6, 0.8, 0], [0.8, -0.6, 0], [0, 0, 2], [10, -20, 5]) };
const CELLS = {
  origin: [-3.5, -2, -1],
  step: [1.5, 1.5, 0.75],
  size: [44, 40, 44],
  sidesMm: [1.5, 1.5, 1.5],
  cellMm: 1.5,
};
const CENTRE_MM = voxelToWorld(SCAN, [30, 24, 14]);
const AXIAL = { right: [1, 0, 0], down: [0, 1, 0], inward: [0, 0, 1] };

function ballPiece(centreMm, radiusMm) {
  const depth = (_, cell) => radiusMm - distance(voxelToWorld(SCAN, cellToVoxel(CELLS, cell)), centreMm);
  return { grid: CELLS, values: Float32Array.from({ length: cellCount(CELLS) }, depth) };
}

test('any plane cuts the rough region of a ball in one closed circle', () => {
  const region = roughRegionOf(SCAN, { seedsMm: [CENTRE_MM] }, [ballPiece(CENTRE_MM, 15)]);
  expect(region.volumeMm3 / ((4 / 3) * Math.PI * 15 ** 3)).toBeCloseTo(1, 1);
  const part = fc.integer({ min: -9, max: 9 });
  const directions = fc.tuple(fc.tuple(part, part, part), fc.tuple(part, part, part));
  const spanning = directions.filter(([a, b]) => length(cross(a, b)) > 0);
  fc.assert(
    fc.property(spanning, part, ([a, b], offsetMm) => {
      const [right, inward] = [normalize(a), normalize(cross(a, b))];
      const depthMm = dot(CENTRE_MM, inward) + offsetMm;
      const lines = cutRegion(region, { right, down: cross(inward, right), inward, depthMm });
      expect(lines).toHaveLength(1);
      expect(lines[0].at(-1)).toEqual(lines[0][0]);
      // Rounding to bytes and interpolating twice must stay within a tenth of a cell.
      expect(Math.max(...lines[0].map((point) => Math.abs(distance(point, CENTRE_MM) - 15)))).toBeLessThan(0.15);
      expect(Math.max(...lines[0].map((point) => Math.abs(dot(point, inward) - depthMm)))).toBeLessThan(1e-6);
    }),
    { seed: 1, numRuns: 25 },
  );
  expect(cutRegion(region, { ...AXIAL, depthMm: CENTRE_MM[2] + 16 })).toEqual([]);
});

test('overlapping pieces have one outline, which ends at a wall and at the border of the scan', () => {
  const [x, y, z] = CENTRE_MM;
  const barriers = [{ kind: 'plane', pointMm: [x + 12, y, z], normal: [1, 0, 0] }];
  const pieces = [ballPiece(CENTRE_MM, 8), ballPiece([x + 10, y, z], 8)];
  const lines = cutRegion(roughRegionOf(SCAN, { seedsMm: [CENTRE_MM], barriers }, pieces), { ...AXIAL, depthMm: z });
  expect(lines).toHaveLength(1);
  expect(Math.min(...lines[0].map((point) => point[0] - x))).toBeCloseTo(-8, 0);
  expect(Math.max(...lines[0].map((point) => point[0] - x))).toBeCloseTo(12, 0);

  const everything = { grid: CELLS, values: new Float32Array(cellCount(CELLS)).fill(8) };
  const coronal = { right: [1, 0, 0], down: [0, 0, -1], inward: [0, 1, 0], depthMm: y };
  const [border] = cutRegion(roughRegionOf(SCAN, { seedsMm: [CENTRE_MM] }, [everything]), coronal);
  expect(Math.abs(Math.min(...border.map((point) => point[2])) - 4)).toBeLessThan(0.75);
});

test('the host sketches a click, and answers for a reading that is lacking and for hints that are refused', () => {
  const context = { volume: clickedScan(), progress() {} };
  const hints = { seedsMm: [CLICKED.islandMm], range: [600, 2000] };
  expect(Math.abs(sketch({ hints }, context).region.volumeMm3 / CLICKED.islandMm3 - 1)).toBeLessThan(0.25);
  expect(sketch({ hints: { ...hints, candidate: 2 } }, context)).toEqual({});
  expect(sketch({ hints: { seedsMm: [[900, 0, 0]] } }, context).refusal).toMatch(/outside the scan/);
});

test('deleting or moving any click keeps the order of the others', () => {
  const kinds = fc.array(fc.boolean(), { minLength: 1, maxLength: 7 });
  fc.assert(
    fc.property(kinds, fc.nat(), (insides, pick) => {
      const clicks = [true, ...insides].map((inside, at) => ({ inside, pointMm: [at, 0, 0] }));
      expect(clicksOf(clickHints(clicks))).toEqual(clicks);
      const at = 1 + (pick % insides.length);
      expect(clicksOf(replacingClick(clicks, at))).toEqual(clicks.toSpliced(at, 1));
      const moved = { ...clicks[at], pointMm: [0, 9, 9] };
      expect(clicksOf(replacingClick(clicks, at, moved))).toEqual(clicks.with(at, moved));
    }),
    { seed: 1 },
  );
});

test('a chosen reading outlasts corrections, but not a change of the first seed or of a cue of size', () => {
  const clicks = [true, false, true].map((inside, at) => ({ inside, pointMm: [at, 0, 0] }));
  const settings = { ...clickHints(clicks), candidate: 3, roughRadiusMm: 5 };
  const after = (changes) => withSettingChanges(settings, changes);
  expect(after(replacingClick(clicks, 1))).toMatchObject({ candidate: 3, roughRadiusMm: 5, clickOrder: undefined });
  expect(after({ fillCavities: true }).candidate).toBe(3);
  const moved = { inside: true, pointMm: [0, 1, 0] };
  expect(after(replacingClick(clicks, 0, moved))).toMatchObject({ candidate: undefined, roughRadiusMm: 5 });
  expect(after(replacingClick(clicks, 0))).toMatchObject({ candidate: undefined, roughRadiusMm: undefined });
  for (const changes of [{ roughRadiusMm: 6 }, { range: [0, 1] }, { stopAt: 'edges' }])
    expect(after(changes).candidate).toBeUndefined();
});

test('under a new spacing an exclusion stays on its voxel and in its turn', () => {
  const settings = { seedsMm: [[1, 1, 1]], exclusionsMm: [[2, 2, 2]], clickOrder: ['seed', 'exclusion'], candidate: 2 };
  const respacing = { from: centredGrid([9, 9, 9]), to: centredGrid([9, 9, 9], [1, 1, 2]) };
  const { surfaces } = carryOver({ measurements: [], surfaces: [{ settings }] }, 'first', respacing);
  expect(surfaces[0].settings).toEqual({
    seedsMm: [[1, 1, 2]],
    exclusionsMm: [[2, 2, 4]],
    clickOrder: settings.clickOrder,
  });
});
