import { describe, expect, test } from 'vitest';
import { FreeSpace } from '../../../src-core/freespace/free-space';
import { explainBlockage, planPath } from '../../../src-core/freespace/plan-path';
import { TriangleTree } from '../../../src-core/mesh/triangle-tree';
import { cageToSurface } from '../../../src-core/surface/cage';
import { tessellate } from '../../../src-core/surface/tessellate';
import { seededRandom } from '../../../src-core/volume/random';
import { add, distance, length, normalize, pointAt, scale, subtract } from '../../../src-core/volume/vec3';
import { reshaped, sphereSurface, torusCage } from '../../support/surfaces';

const CHORD = 0.005;

function joined(first, second) {
  const shifted = second.triangles.map((vertex) => vertex + first.positionsMm.length / 3);
  return {
    positionsMm: Float64Array.from([...first.positionsMm, ...second.positionsMm]),
    triangles: Uint32Array.from([...first.triangles, ...shifted]),
  };
}
const ballMesh = (centre, radius) => tessellate(sphereSurface(centre, radius, 3), CHORD);

/** A ring of radius 20 about z whose tube has this radius at each angle. */
function ring(tubeAt) {
  const place = (point) => {
    const centre = scale(normalize([point[0], point[1], 0]), 20);
    return add(centre, scale(normalize(subtract(point, centre)), tubeAt(Math.atan2(point[1], point[0]))));
  };
  return new FreeSpace(tessellate(reshaped(cageToSurface(torusCage(20, 5, 48, 12)), place), CHORD));
}
const onRing = (degrees) => [20 * Math.cos((degrees * Math.PI) / 180), 20 * Math.sin((degrees * Math.PI) / 180), 0];

/** Points all along a path, not only its stations. */
const denseAlong = ({ stations }) =>
  stations.slice(1).flatMap(({ positionMm }, at) =>
    [0, 0.25, 0.5, 0.75].map((share) => add(positionMm, scale(subtract(stations[at].positionMm, positionMm), share))),
  ); // prettier-ignore

test('the nearest point agrees with a search of every triangle', () => {
  const random = seededRandom(2);
  const positionsMm = Float64Array.from(
    { length: 360 },
    (_, at) => 10 * Math.sin((at % 3) + 7 * Math.floor(at / 9) * (1 + (at % 3))) + 3 * random(),
  );
  const nearest = new TriangleTree({ positionsMm, triangles: Uint32Array.from(Array(120).keys()) });
  const grid = [];
  for (let vertex = 0; vertex < 120; vertex += 3) {
    const [a, b, c] = [0, 1, 2].map((corner) => pointAt(positionsMm, vertex + corner));
    for (let s = 0; s <= 30; s++)
      for (let t = 0; s + t <= 30; t++)
        grid.push(add(a, add(scale(subtract(b, a), s / 30), scale(subtract(c, a), t / 30))));
  }
  for (let trial = 0; trial < 60; trial++) {
    const point = [0, 0, 0].map(() => 24 * random() - 12);
    const sampled = grid.reduce((least, other) => Math.min(least, distance(point, other)), Infinity);
    const found = nearest.distanceFrom(point);
    expect(found).toBeLessThanOrEqual(sampled + 1e-12);
    // The grid's points lie up to about 0.1 apart.
    expect(found).toBeGreaterThan(Math.sqrt(Math.max(sampled ** 2 - 0.01, 0)));
    expect(distance(point, pointAt(nearest.pointMm, 0))).toBeCloseTo(found, 9);
    expect(nearest.distanceFrom(point, found / 2)).toBe(found / 2);
  }
});

describe('a ball of radius 5 inside one of radius 20', () => {
  const obstacle = ballMesh([0, 0, 0], 5);
  const space = new FreeSpace(
    joined(ballMesh([0, 0, 0], 20), { ...obstacle, triangles: obstacle.triangles.toReversed() }),
  );
  const request = { fromMm: [-12, 0, 0], toMm: [12, 0, 0], radiusMm: 2 };

  test.each([[[0, 8, 0], 3], [[0, 0, 16], 4], [[1, 0, 0], -4], [[0, 23, 0], -3]])('the clearance at %j is %d', (point, expected) => {
    expect(Math.abs(space.clearanceAt(point).clearanceMm - expected)).toBeLessThan(2 * CHORD);
  }); // prettier-ignore

  test.each([2, 0.5, 6])('a ball of radius %d takes two tangents and an arc', (radiusMm) => {
    const plan = planPath(space, { ...request, radiusMm }, 1);
    // The margin is a fifth of a voxel.
    const reach = 5 + radiusMm + 0.2;
    const shortest = 2 * Math.sqrt(144 - reach ** 2) + reach * (Math.PI - 2 * Math.acos(reach / 12));
    expect(plan.found).toBe(true);
    expect([plan.stations[0].positionMm, plan.stations.at(-1).positionMm]).toEqual([request.fromMm, request.toMm]);
    expect(plan.lengthMm / shortest).toBeGreaterThan(0.999);
    expect(plan.lengthMm / shortest).toBeLessThan(1.01);
    expect(Math.min(...denseAlong(plan).map(length))).toBeGreaterThan(reach - 2 * CHORD);
    const headings = plan.stations
      .slice(1)
      .map(({ positionMm }, at) => normalize(subtract(positionMm, plan.stations[at].positionMm)));
    // Stations lie half a millimetre apart on an arc of radius 5 or more: under 6° each.
    expect(Math.max(...headings.slice(1).map((heading, at) => distance(heading, headings[at])))).toBeLessThan(0.15);
  });

  test('a clear line stays straight, and a path may have no length', () => {
    expect(planPath(space, { ...request, toMm: [-8, 10, 3] }, 1).lengthMm).toBeCloseTo(Math.hypot(4, 10, 3), 9);
    expect(planPath(space, { ...request, toMm: request.fromMm }, 1)).toMatchObject({ found: true, lengthMm: 0 });
  });

  test('a goal inside the obstacle is refused, and one too near it is named', () => {
    expect(() => planPath(space, { ...request, toMm: [2, 0, 0] }, 1)).toThrow(/goal lies 3.00 mm outside/);
    const plan = planPath(space, { ...request, toMm: [6, 0, 0] }, 1);
    expect(plan.passingRadiusMm).toBeCloseTo(1, 1);
    expect(explainBlockage(plan, 2)).toMatch(/narrowest at the goal/);
  });
});

describe('a ring with a neck of radius 1.5 on one side and of 3 on the other', () => {
  const dip = (angle, at) => Math.exp(-(((angle - at) / 0.4) ** 2));
  const space = ring((angle) => 5 - 3.5 * dip(angle, Math.PI / 2) - 2 * dip(angle, -Math.PI / 2));
  const plan = (radiusMm) => planPath(space, { fromMm: onRing(25), toMm: onRing(160), radiusMm }, 1);
  const sideOf = ({ stations }) => Math.sign(stations[stations.length >> 1].positionMm[1]);

  test.each([[0, 1], [1.45, 1], [1.55, -1], [2.95, -1]])('a ball of radius %d takes the shorter side that it fits', (radiusMm, side) => {
    const found = plan(radiusMm);
    expect([found.found, sideOf(found)]).toEqual([true, side]);
    expect(Math.min(...denseAlong(found).map((point) => space.wallDistance(point)))).toBeGreaterThan(0.999 * radiusMm);
  }); // prettier-ignore

  test('a larger one is told where the way is narrowest, and a radius that does pass', () => {
    const blocked = plan(3.5);
    expect(blocked.found).toBe(false);
    expect(blocked.passingRadiusMm).toBeGreaterThan(2.95);
    expect(blocked.passingRadiusMm).toBeLessThanOrEqual(3);
    expect(distance(blocked.narrowest.positionMm, onRing(-90))).toBeLessThan(1.5);
    expect(plan(blocked.passingRadiusMm).found).toBe(true);
  });
});

test('a thin wall between two regions is not jumped', () => {
  const space = new FreeSpace(joined(ballMesh([-5, 0, 0], 5), ballMesh([5.05, 0, 0], 5)));
  const plan = planPath(space, { fromMm: [-5.5, 0, 0], toMm: [5, 0, 0], radiusMm: 0 }, 1);
  expect(plan.found).toBe(false);
  expect(explainBlockage(plan, 0)).toMatch(/separate regions/);
});
