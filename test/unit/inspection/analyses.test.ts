import { describe, expect, test } from 'vitest';
import { rotationAbout } from '../../../src-core/inspection/deviation/icp';
import { relateGauges } from '../../../src-core/inspection/gauges/relations';
import { SignedDistance } from '../../../src-core/mesh/signed-distance';
import { Inspector } from '../../../src-core/pipeline/inspection/inspector';
import { segmentVolume } from '../../../src-core/pipeline/segment';
import { applyAffine, composeAffines, transformPoints } from '../../../src-core/volume/affine';
import { centredGrid } from '../../../src-core/volume/phantom';
import { seededRandom } from '../../../src-core/volume/random';
import { ball, box, capsule, union, without } from '../../../src-core/volume/solids';
import { distance } from '../../../src-core/volume/vec3';
import { boxMesh, PLATE, scanPlate } from '../../support/inspected-part';
import { ballVolume } from '../../support/shells';
import { simulateCt } from '../../support/simulated-ct';

const expectNear = (found, wanted, allowed) => expect(Math.abs(found - wanted)).toBeLessThan(allowed);

function inspectorOf(volume, seedMm, hints = {}) {
  const { region } = segmentVolume(volume, { seedsMm: [seedMm], ...hints });
  const inspector = new Inspector({ volume, spacingAssumed: false }, region);
  return Object.assign((request) => inspector.run(request).figures, { mesh: region.mesh });
}

test('the signed distance to a box is exact beside its faces, edges and corners', () => {
  const [field, solid, random] = [new SignedDistance(boxMesh([4, 2, 6])), box([2, 1, 3], [2, 1, 3]), seededRandom(1)];
  for (let trial = 0; trial < 500; trial++) {
    const point = [8 * random() - 2, 6 * random() - 2, 10 * random() - 2];
    expect(field.at(point)).toBeCloseTo(solid(point), 6);
  }
});

test('a tube that leaves the scan has the walls of its off-centre bore, and its cut ends are not measured', () => {
  const tube = without(capsule([0, 0, -50], [0, 0, 50], 13), capsule([1.5, 0, -50], [1.5, 0, 50], 7));
  const inspect = inspectorOf(simulateCt(tube, centredGrid([38, 38, 16]), { noise: 0.01 }), [-9, 0, 0], {
    range: [600, 2000],
  });
  const { thickness } = inspect({ thickness: { limitMm: 6 } });
  expectNear(thickness.minMm, 4.5, 0.2);
  expectNear(thickness.maxMm, 7.5, 0.2);
  expect(thickness.thinnestAtMm[0]).toBeGreaterThan(7);
  expectNear(distance(thickness.thinnestAtMm, thickness.thinnestToMm), thickness.minMm, 1e-5);
  expectNear(thickness.areaUnderLimitMm2 / thickness.measuredAreaMm2, 0.5, 0.06);
  expectNear(thickness.histogram.areasMm2.reduce((sum, area) => sum + area), thickness.measuredAreaMm2, 1e-6); // prettier-ignore
  expect(thickness.unmeasuredAreaMm2).toBeGreaterThan(2 * Math.PI * (13 ** 2 - 7 ** 2));
});

describe('a plate with a ball, a bore and two pores', () => {
  const inspect = inspectorOf(scanPlate(), PLATE.seedMm);

  test('pores under a thin skin have their place, volume and depth', () => {
    const { list, inclusions } = inspect({ pores: true }).pores;
    expect([list.length, inclusions.length]).toEqual([2, 0]);
    PLATE.pores.forEach(({ centreMm, diameterMm }, at) => {
      expect(distance(list[at].centreMm, centreMm)).toBeLessThan(0.15);
      expectNear(list[at].volumeMm3 / ballVolume(diameterMm / 2), 1, 0.08);
      expectNear(list[at].surfaceDistanceMm, 4 - Math.abs(centreMm[2]) - diameterMm / 2, 0.25);
      expect(list[at].sphericity).toBeGreaterThan(0.95);
    });
  });

  test('gauges take whole faces, and give their sizes and relations', () => {
    const picks = [['sphere', [-9, 4, 15]], ['cylinder', [16, 3, 0]], ['plane', [5, 9, 4]], ['plane', [0, 0, -4.5]]]; // prettier-ignore
    const { gauges, gaugeRelations, warnings } = inspect({
      gauges: picks.map(([kind, pointMm]) => ({ kind, pointMm })),
    });
    expect(warnings).toEqual([]);
    [PLATE.ball, PLATE.bore].forEach(({ centreMm, diameterMm }, at) => {
      expectNear(gauges[at].diameterMm, diameterMm, 0.08);
      expectNear(gauges[at].centreMm[0], centreMm[0], 0.05);
    });
    expect([gauges[0].hollow, gauges[1].hollow, gauges[3].normal[2] < -0.9999]).toEqual([false, true, true]);
    expect(gauges[3].areaMm2).toBeGreaterThan(500);
    expectNear(gaugeRelations.at(-1).distanceMm, 8, 0.05);
    expectNear(gaugeRelations[0].distanceMm, Math.hypot(21, 1), 0.15);
  });

  test('a gauge of the wrong kind is doubted, and one in the air is refused', () => {
    expect(inspect({ gauges: [{ kind: 'sphere', pointMm: [0, 0, -4] }] }).warnings).toEqual([
      expect.stringContaining('small part'),
    ]);
    expect(() => inspect({ gauges: [{ kind: 'plane', pointMm: [0, 0, -40] }] })).toThrow(/Gauge 1.* from the surface/);
  });

  test('its own surface is found again from any pose, and the pores are no deviation from a solid nominal', () => {
    const pose = rotationAbout([80, -30, 5], [2, -1, 1.5]);
    const { positionsMm, triangles } = inspect.mesh;
    const own = inspect({
      deviation: { nominal: { mesh: { positionsMm: transformPoints(pose, positionsMm), triangles } } },
    });
    const roundTrip = composeAffines(Float64Array.from(own.deviation.nominalToScan.flat()), pose);
    expect(distance(applyAffine(roundTrip, [20, 14, 4]), [20, 14, 4])).toBeLessThan(0.02);
    expect([own.deviation.ambiguous, own.deviation.shareWithinTolerance, own.warnings]).toEqual([false, 1, []]);

    const { deviation, warnings } = inspect({ deviation: { nominal: { mesh: boxMesh([8, 40, 28]) } } });
    expect(warnings).toEqual([expect.stringContaining('symmetry')]);
    expectNear(deviation.maxMm, 11, 0.15);
    // The bore's wall lies at most 4 mm within the box.
    expectNear(deviation.minMm, -4, 0.5);
    expectNear(deviation.medianMm, 0, 0.05);
  });

  test('a nominal in inches is recognised, and one that is left in place stays there', () => {
    const mesh = boxMesh([40, 28, 8].map((side) => side / 25.4));
    expect(inspect({ deviation: { nominal: { mesh }, alignment: 'none' } }).warnings[0]).toContain('inches');
    const { deviation } = inspect({ deviation: { nominal: { mesh }, alignment: 'none', unit: 'in' } });
    expect(deviation.nominalToScan[0]).toEqual([25.4, 0, 0, 0]);
    expectNear(deviation.maxMm, Math.hypot(20, 14, 4), 0.7);
  });
});

test('in a dark, shaded part on thick slices, close pores stay apart, and a crack and an inclusion are told from them', () => {
  const voids = union([ball([-9, -4, 0], 3), ball([-1.5, -4, 0], 2), capsule([-9, 6, 0], [5, 6, 0], 1.4)]);
  const grid = centredGrid([56, 44, 22], [0.8, 0.8, 1.4]);
  const scanner = { noise: 0.03, shading: 0.3, levels: [1000, 0] };
  const volume = simulateCt(without(box([0, 0, 0], [17, 12, 9]), voids), grid, scanner);
  const dense = simulateCt(ball([9, -4, 0], 2), grid, { noise: 0, levels: [0, -1000] });
  volume.slices.forEach((slice, k) => slice.forEach((value, at) => (slice[at] = value + dense.slices[k][at])));
  const { list, inclusions, porosity } = inspectorOf(volume, [11, 5, 3])({ pores: true }).pores;
  const volumes = [ballVolume(3), ballVolume(1.4) + 14 * Math.PI * 1.4 ** 2, ballVolume(2)];
  expect(list).toHaveLength(3);
  volumes.forEach((wanted, at) => expectNear(list[at].volumeMm3 / wanted, 1, 0.08));
  expectNear((porosity * 34 * 24 * 18) / volumes.reduce((sum, each) => sum + each), 1, 0.04);
  expect(list[1].sphericity).toBeLessThan(0.8);
  expect(inclusions).toHaveLength(1);
  expectNear(inclusions[0].diameterMm, 4, 0.3);
});

test('relations follow the kinds of the two gauges', () => {
  const plane = { centreMm: [0, 0, 0], normal: [0, 0, 1] };
  const lying = { centreMm: [5, 5, 3], axis: [1, 0, 0] };
  const skew = { centreMm: [9, 0, 7], axis: [0.6, 0.8, 0] };
  const upright = { centreMm: [0, 1, 0], axis: [0, 0, 1] };
  const [toLying, , toUpright, betweenAxes] = relateGauges([plane, lying, skew, upright]);
  expect(toLying).toEqual({ between: [1, 2], distanceMm: 3, angleDegrees: 0 });
  expect(toUpright).toEqual({ between: [1, 4], angleDegrees: 90 });
  expect(betweenAxes).toMatchObject({ distanceMm: 4, angleDegrees: expect.closeTo(53.13) });
});
