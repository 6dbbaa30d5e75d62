import { copyFileSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readProject, writeProject } from '../../../src-core/host/project/project-file';
import { reproduceProject } from '../../../src-core/host/project/reproduce';
import { frame, model } from '../../../src-core/host/tasks/evolution';
import { measureSurface } from '../../../src-core/surface/measure';
import { placeSavedProject, SAVED_PROJECT } from '../../support/saved-project';
import { ROOT, scratchFolder } from '../../support/voxform';

const folder = scratchFolder();

test('the window gets a surface of version 1 as it is stored, without a replay, whatever the view asks for', () => {
  const { project, results } = readProject(SAVED_PROJECT);
  const [{ id, run }] = project.surfaces;
  const surface = { id, recipe: run, step: run.step, storedStep: run.storedStep };
  // A replay would need the scan.
  const context = { stored: results };
  const plain = frame({ surface, options: {} }, context);
  expect(plain).toMatchObject({ departs: false, earlierMethod: true });
  expect(frame({ surface, options: { forces: true, quantity: 'speed' } }, context)).toEqual(plain);
  expect(model({ surface }, context)).toBeUndefined();
});

test('a script that asks for every step of version 1 gets today’s, beside the stored surface', async () => {
  const path = placeSavedProject(join(folder, 'steps'));
  const [stored] = (await reproduceProject(path)).surfaces;
  const [{ region, history, evolution }] = (await reproduceProject(path, { everyStep: true })).surfaces;
  expect(stored.evolution).toBeUndefined();
  expect(evolution.finished).toBe(true);
  expect(region.surface).toEqual(stored.region.surface);
  expect(history.warnings).toEqual([expect.stringMatching(/earlier release/)]);
});

function placeVersion2(name: string) {
  const home = join(folder, name);
  const path = placeSavedProject(home);
  copyFileSync(join(ROOT, 'test/saved/project-v2.voxform'), path);
  return { home, path, saved: JSON.parse(readFileSync(path, 'utf8')) };
}

test('version 2 is read whole, and written back the same', () => {
  const { home, path, saved } = placeVersion2('whole');
  const { project, results } = readProject(path);
  writeProject(path, project, results);
  for (const scan of [saved.scan, ...saved.otherScans]) scan.path = join(home, 'ball.nrrd');
  expect(JSON.parse(readFileSync(path, 'utf8'))).toEqual(saved);
});

test('version 2 gives the surfaces that it was saved with, whether or not a replay arrives at them', async () => {
  const { path, saved } = placeVersion2('surfaces');
  const { surfaces } = await reproduceProject(path);
  expect(surfaces.map(({ region }) => region.name)).toEqual(saved.surfaces.map(({ name }) => name));
  saved.surfaces.forEach(({ run }, at) => {
    const savedMm3 = run.result.history.steps[run.step].volumeMm3;
    expect(measureSurface(surfaces[at].region.surface).volumeMm3 / savedMm3).toBeCloseTo(1, 2);
  });
});
