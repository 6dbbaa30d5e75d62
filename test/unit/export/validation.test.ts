import { mkdtempSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { exportRegions } from '../../../src-core/formats/export/export-regions';
import { patchRegion } from '../../../src-core/formats/export/region';
import { exportWarnings } from '../../../src-core/formats/export/warnings';
import { checkMesh } from '../../../src-core/mesh/check-mesh';
import { findCrossings } from '../../../src-core/mesh/crossings';
import { findBodies } from '../../../src-core/surface/bodies';
import { tessellateChecked } from '../../../src-core/surface/checked-tessellation';
import { tessellate } from '../../../src-core/surface/tessellate';
import { verticesOf } from '../../support/balloon';
import { exportedBytes } from '../../support/exported-bytes';
import { hollowBall, insideOut, together } from '../../support/shells';
import { sphereSurface } from '../../support/surfaces';
import { scratchFolder } from '../../support/voxform';

const scratch = scratchFolder();
const ball = (x, radius, splits = 1) => sphereSurface([x, 0, 0], radius, splits);
const sound = patchRegion(ball(0, 5), 0.05);

test.each([
  ['is not closed', { pointsMm: ball(0, 5).pointsMm, patches: ball(0, 5).patches.slice(16) }],
  ['has a shell that is inside out', insideOut(ball(0, 5))],
  ['has a shell that is inside out', together(ball(0, 5), ball(0, 2))],
  ['has a shell that is inside out', together(ball(0, 5), insideOut(ball(9, 2)))],
  ['crosses itself near 3.', together(ball(0, 5), ball(7, 5))],
])('refuses a surface that %s', (fault, surface) => {
  expect(() => exportedBytes('a.step', [patchRegion(surface, 0.1)])).toThrow(
    `Cannot write a.step: the surface of Region 1 ${fault}`,
  );
});

test('judges the float32 coordinates that are written', () => {
  // At 1e6 mm, float32 has steps of 0.06 mm.
  const far = tessellate(sphereSurface([1e6, 1e6, 1e6], 0.2, 1), 0.002);
  expect(findCrossings(far)).toHaveLength(0);
  expect(checkMesh(far, true).check.valid).toBe(false);
});

test('divides patches further where coarse triangles would cross a thin wall', () => {
  const thin = together(ball(0, 10), insideOut(ball(0, 9.9, 2)));
  expect(findCrossings(tessellate(thin, 1)).length).toBeGreaterThan(0);
  expect(tessellateChecked(thin, 1).check).toMatchObject({ valid: true, shells: 2 });
});

test('smooths out a pleat that only a fine mesh shows, and moves nothing else', () => {
  const pleated = ball(0, 10, 3);
  const { pointsMm: p, patches } = pleated;
  // Inner control points that have changed places, and gone beyond, make a loop in the middle of the first patch.
  for (const [near, far, height] of [
    [5, 9, 1.003],
    [6, 10, 0.997],
  ]) {
    for (let c = 0; c < 3; c++) {
      const [a, b] = [3 * patches[near] + c, 3 * patches[far] + c];
      [p[a], p[b]] = [height * (p[a] + 4 * (p[b] - p[a])), height * (p[b] + 4 * (p[a] - p[b]))];
    }
  }
  expect(tessellateChecked(pleated, 0.002).check.crossings).toBeGreaterThan(0);
  const { surface, mesh } = patchRegion(pleated, 0.002);
  expect(checkMesh(mesh).check).toMatchObject({ valid: true, shells: 1, genus: 0 });
  expect(surface.pointsMm.filter((value, at) => value !== p[at]).length).toBeLessThanOrEqual(3 * 100);
  for (const vertex of verticesOf(mesh)) expect(Math.abs(Math.hypot(...vertex) - 10)).toBeLessThan(0.1);
});

test('refuses a chord that would exhaust the memory', () => {
  expect(() => tessellateChecked(ball(0, 10, 3), 1e-9)).toThrow('Give a larger chord');
});

test('gives each cavity to the body right around it', () => {
  const nested = together(hollowBall([0, 0, 0], 4, 2), ball(30, 3), hollowBall([0, 0, 0], 10, 7));
  const firstPatches = findBodies(tessellate(nested, 0.1)).map(({ outer, cavities }) =>
    [outer, ...cavities].map(([patch]) => patch / 24),
  );
  expect(firstPatches).toEqual([[0, 1], [2], [3, 4]]);
});

test('warns of regions that cross one another', () => {
  expect(exportWarnings([sound, patchRegion(ball(11, 5), 0.05)])).toEqual([]);
  expect(exportWarnings([sound, patchRegion(ball(7, 5), 0.05)])).toEqual([
    expect.stringContaining('cross one another'),
  ]);
});

test('an export that is cancelled at its second file leaves the first untouched', () => {
  const folder = mkdtempSync(join(scratch, 'cancel-'));
  const paths = ['a.stl', 'b.step'].map((name) => join(folder, name));
  writeFileSync(paths[0], 'earlier');
  const progress = (_, fraction) => {
    if (fraction > 0) throw new Error('cancelled');
  };
  expect(() => exportRegions(paths, [sound], { progress })).toThrow('cancelled');
  expect(readdirSync(folder)).toEqual(['a.stl']);
  expect(readFileSync(paths[0], 'utf8')).toBe('earlier');
});
