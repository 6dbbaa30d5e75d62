import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { normalAt } from '../../../src-core/bezier/patch';
import { checkMesh } from '../../../src-core/mesh/check-mesh';
import { oppositeHalfEdges } from '../../../src-core/mesh/half-edges';
import { TriangleTree } from '../../../src-core/mesh/triangle-tree';
import { cageToSurface } from '../../../src-core/surface/cage';
import { tessellateChecked } from '../../../src-core/surface/checked-tessellation';
import { patchOf, surfaceToQuads } from '../../../src-core/surface/layout';
import { refit } from '../../../src-core/surface/refit/refit';
import { tessellate } from '../../../src-core/surface/tessellate';
import { dot, length, pointAt, scale } from '../../../src-core/volume/vec3';
import { hollowBall } from '../../support/shells';
import { reshaped, sphereSurface, torusCage } from '../../support/surfaces';

vi.mock('node:worker_threads', async (original) =>
  (await import('../../support/built-workers')).withBuiltWorkers(await original()),
);

/** The Hausdorff distance between fine meshes of the two, by a search that shares nothing with the refit's own. */
function hausdorff(first, second, chordMm) {
  const meshes = [first, second].map((surface) => tessellate(surface, chordMm));
  let largest = 0;
  meshes.forEach(({ positionsMm }, at) => {
    const other = new TriangleTree(meshes[1 - at]);
    for (let vertex = 0; vertex < positionsMm.length / 3; vertex++) {
      largest = Math.max(largest, other.distanceFrom(pointAt(positionsMm, vertex)));
    }
  });
  return largest;
}

function largestSeamDegrees(surface) {
  const { corners, positionsMm } = surfaceToQuads(surface);
  const normalOn = (side, t) => {
    const [u, v] = [
      [t, 0],
      [1, t],
      [1 - t, 1],
      [0, 1 - t],
    ][side & 3];
    return normalAt(patchOf(surface, side >> 2), u, v);
  };
  const cosines = [...oppositeHalfEdges(corners, positionsMm.length / 3)].flatMap((other, side) =>
    side < other ? [0, 0.15, 0.33, 0.5, 0.67, 0.85, 1].map((t) => dot(normalOn(side, t), normalOn(other, 1 - t))) : [],
  );
  return (180 / Math.PI) * Math.acos(Math.min(1, ...cosines));
}

/** Refits, and checks all that is promised of any result. */
function soundRefit(surface, toleranceMm, options = {}) {
  const result = refit(surface, toleranceMm, options);
  const { shells, genus } = tessellateChecked(surface, toleranceMm / 10).check;
  const chordMm = toleranceMm / 30;
  expect(checkMesh(tessellate(result.surface, chordMm)).check).toMatchObject({ valid: true, shells, genus });
  // The mesh that is measured against may itself be a chord off.
  const found = hausdorff(surface, result.surface, chordMm);
  expect(found).toBeLessThan(toleranceMm + chordMm);
  expect(Math.abs(result.report.largestDeviationMm - found)).toBeLessThan(0.1 * toleranceMm);
  return result;
}

const sphere = sphereSurface([0, 0, 0], 20, 3);

test('a sphere takes a few smooth patches, and its deviations are those from the true sphere', () => {
  const { surface, report, deviationAt } = soundRefit(sphere, 0.1);
  expect(report).toMatchObject({ originalPatches: 384, patches: surface.patches.length / 16 });
  expect(report.patches).toBeLessThan(40);
  expect(largestSeamDegrees(surface)).toBeLessThan(1);
  expect(report.largestSeamDegrees).toBeCloseTo(largestSeamDegrees(surface), 1);

  const mesh = tessellate(surface, 0.02);
  const heights = Array.from(mesh.patchOfVertex, (patch, vertex) => {
    const height = length(pointAt(mesh.positionsMm, vertex)) - 20;
    const [u, v] = mesh.uvOfVertex.subarray(2 * vertex);
    expect(Math.abs(deviationAt({ patch, u, v }) - height)).toBeLessThan(0.004);
    return Math.abs(height);
  });
  // Vertices are spread only roughly by area.
  expect(
    Math.abs(report.meanDeviationMm / (heights.reduce((sum, height) => sum + height) / heights.length) - 1),
  ).toBeLessThan(0.25);
});

test('a ring keeps its hole, with smooth seams', () => {
  const { surface, report } = soundRefit(cageToSurface(torusCage(17, 6, 48, 20)), 0.15);
  expect(report.patches).toBeLessThan(120);
  expect(largestSeamDegrees(surface)).toBeLessThan(1);
});

test('patches are small at a bump and large away from it', () => {
  const bumped = reshaped(sphereSurface([0, 0, 0], 20, 4), (point) =>
    scale(point, 1 + 0.2 * Math.exp((point[2] - 20) / 0.4)),
  );
  const { surface } = soundRefit(bumped, 0.1);
  const heights = surfaceToQuads(surface).positionsMm.filter((_, at) => at % 3 === 2);
  // The cap above 17 mm is 7.5% of the sphere, and should have at least twice its share of the corners.
  expect(heights.filter((z) => z > 17).length).toBeGreaterThan(0.15 * heights.length);
});

test('the two sides of a wall far thinner than the tolerance stay apart', () => {
  expect(soundRefit(hollowBall([0, 0, 0], 10, 9.95, 3), 0.4).report.patches).toBeLessThan(200);
});

test('lumpy, flattened shapes of any size and place give sound refits', () => {
  const between = (min, max) => fc.integer({ min: 100 * min, max: 100 * max }).map((value) => value / 100);
  const shapes = fc.record({
    waves: fc.tuple(between(2, 6), between(2, 6), between(2, 6)),
    thickness: between(0.1, 1),
    unit: fc.constantFrom(0.02, 30),
    share: between(0.01, 0.06),
  });
  const property = fc.property(shapes, ({ waves, thickness, unit, share }) => {
    const lumpy = reshaped(sphereSurface([0, 0, 0], 1, 3), ([x, y, z]) => {
      const radius =
        unit * (1 + 0.25 * Math.sin(waves[0] * x + 1) * Math.sin(waves[1] * y + 2) * Math.cos(waves[2] * z));
      return [radius * x + 50 * unit, radius * y, radius * z * thickness];
    });
    expect(soundRefit(lumpy, share * unit).report.patches).toBeLessThan(192);
  });
  fc.assert(property, { seed: 6, numRuns: 4, endOnFailure: true });
});

const ridged = reshaped(sphereSurface([0, 0, 0], 20, 5), (point) =>
  scale(point, 1 + 0.06 * Math.sin(0.7 * point[0]) * Math.sin(0.6 * point[1] + 1) * Math.cos(0.5 * point[2])),
);

test('a surface of several zones is sound, and the same on any number of threads', () => {
  const { surface, report } = soundRefit(ridged, 0.05, { threads: 3 });
  expect(report.patches).toBeGreaterThan(400);
  expect(largestSeamDegrees(surface)).toBeLessThan(1);
  expect(refit(ridged, 0.05, { threads: 1 }).surface).toEqual(surface);
});

test('progress rises from 0 to 1 through the stages, and can cancel', () => {
  const reports: [string, number][] = [];
  refit(sphere, 0.1, { progress: (...report) => reports.push(report) });
  const fractions = reports.map(([, fraction]) => fraction);
  expect(fractions).toEqual(fractions.toSorted((a, b) => a - b));
  expect([fractions[0], fractions.at(-1)]).toEqual([0, 1]);
  expect(new Set(fractions).size).toBeGreaterThan(20);
  const cancel = (stage: string) => {
    if (stage === 'Fitting patches') throw new Error('Cancelled');
  };
  expect(() => refit(ridged, 0.05, { threads: 2, progress: cancel })).toThrow('Cancelled');
});

test('a part far from the origin is refitted as closely as one at it', () => {
  expect(
    soundRefit(
      reshaped(sphere, ([x, y, z]) => [x + 30_000, y, z]),
      0.1,
    ).report.patches,
  ).toBeLessThan(40);
});

// The second is also finer than the kernels' floats.
test.each([1e-3, 1e-6])('a tolerance of %f, which nothing smaller can meet, returns the original', (toleranceMm) => {
  const coarse = sphereSurface([0, 0, 0], 20, 1);
  const { surface, report } = refit(coarse, toleranceMm, { chordMm: 0.05 });
  expect(surface).toBe(coarse);
  expect(report).toMatchObject({ patches: 24, largestDeviationMm: 0 });
});

test('a tolerance larger than the shape still gives a solid, the same every time', () => {
  const [first, second] = [0, 1].map(() => refit(sphere, 100, { chordMm: 0.1 }));
  expect(first.mesh.check).toMatchObject({ valid: true, shells: 1, genus: 0 });
  expect(first.report.patches).toBeLessThan(40);
  expect(second.surface).toEqual(first.surface);
});

test.each([0, -1, NaN, Infinity])('refuses a tolerance of %f', (toleranceMm) => {
  expect(() => refit(sphere, toleranceMm)).toThrow('Give a distance above 0');
});
