import { expect, test } from 'vitest';
import { meanCurvatures } from '../../../src-core/host/debugger/curvature';
import { displayMesh } from '../../../src-core/host/debugger/display-mesh';
import { checkMesh } from '../../../src-core/mesh/check-mesh';
import { evolve } from '../../../src-core/pipeline/evolution';
import { Replay } from '../../../src-core/pipeline/replay';
import { cageToSurface } from '../../../src-core/surface/cage';
import { centredGrid, scanSolid } from '../../../src-core/volume/phantom';
import { capsule } from '../../../src-core/volume/solids';
import { sphereSurface, torusCage } from '../../support/surfaces';

test.each([
  [8, 6],
  [120, 60],
  [260, 130],
])('the display mesh of a torus of %i x %i patches is a closed torus', (around, across) => {
  const mesh = displayMesh(cageToSurface(torusCage(10, 3, around, across)));
  const { check } = checkMesh({ ...mesh, positionsMm: Float64Array.from(mesh.positionsMm) }, true);
  expect(check).toMatchObject({ valid: true, shells: 1, genus: 1 });
  expect(mesh.triangles).toHaveLength(6 * mesh.divisions ** 2 * around * across);
});

test('the mean curvature of a sphere is one over its radius', () => {
  const curvatures = meanCurvatures(displayMesh(sphereSurface([3, 2, 1], 5, 3)));
  // Bicubic patches follow a sphere's second derivatives to a few percent.
  expect(Math.max(...curvatures.map((curvature) => Math.abs(5 * curvature - 1)))).toBeLessThan(0.05);
});

test('a replay reaches each recipe as a fresh evolution would, whatever it held before', () => {
  const volume = scanSolid(capsule([-7, 0, 0], [7, 0, 0], 4), centredGrid([28, 14, 14]));
  const settings = { seedsMm: [[-7, 0, 0]] };
  const wall = (afterStep, x) => ({
    afterStep,
    settings: { ...settings, barriers: [{ kind: 'plane', pointMm: [x, 0, 0], normal: [1, 0, 0] }] },
  });
  const replay = new Replay();
  for (const amendments of [[], [wall(2, 0)], [wall(2, 0), wall(4, 5)], [wall(2, 0)], [wall(1, 3)], [wall(3, 3)], []]) {
    const reached = replay.reach(volume, { settings, amendments }, Infinity, () => {});
    const fresh = evolve(volume, settings, { amendments });
    expect(reached.steps).toEqual(fresh.steps);
    expect(reached.surfaceAt(fresh.steps.length - 1)).toEqual(fresh.surfaceAt(fresh.steps.length - 1));
  }
});

test('going back to an earlier recipe computes nothing', () => {
  const volume = scanSolid(capsule([-7, 0, 0], [7, 0, 0], 4), centredGrid([28, 14, 14]));
  const [first, other] = [-7, 7].map((x) => ({ settings: { seedsMm: [[x, 0, 0]] }, amendments: [] }));
  const amended = { ...first, amendments: [{ afterStep: 3, settings: other.settings }] };
  const replay = new Replay();
  const reached = [first, amended, other].map((recipe) => replay.reach(volume, recipe, Infinity, () => {}));
  const refuse = () => expect.unreachable('Work was done again.');
  expect(replay.reach(volume, amended, Infinity, refuse)).toBe(reached[1]);
  expect(replay.reach(volume, first, Infinity, refuse)).toBe(reached[0]);
});
