import { cpSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { openScan } from '../../../src-core/formats/open-scan';
import { writeVolume } from '../../../src-core/formats/write-volume';
import { fingerprintOf } from '../../../src-core/host/project/fingerprint';
import { readProject, writeProject } from '../../../src-core/host/project/project-file';
import { surfaceOf } from '../../../src-core/host/project/result';
import { writeBallScan } from '../../support/ball-scan';
import { placeSavedProject, SAVED_PROJECT, SCANNED_MM3, STORED_MM3 } from '../../support/saved-project';
import { scratchFolder, voxform } from '../../support/voxform';
import { connect } from './connect';

const folder = scratchFolder();
const placeSample = (name: string) => ({ home: join(folder, name), path: placeSavedProject(join(folder, name)) });

function rewrite(path: string): void {
  const { project, results } = readProject(path);
  writeProject(path, project, results);
}

test('version 1 is read whole, and written back as version 2 with the method of its stored surface', () => {
  const { home, path } = placeSample('whole');
  rewrite(path);
  const expected = JSON.parse(readFileSync(SAVED_PROJECT, 'utf8'));
  expected.version = 2;
  expected.scan.path = join(home, 'ball.nrrd');
  expected.surfaces[0].run.result.method = 1;
  expect(JSON.parse(readFileSync(path, 'utf8'))).toEqual(expected);
});

test('a project finds its scan after both have moved, and prefers the copy beside it', () => {
  const { home, path } = placeSample('first');
  rewrite(path);
  cpSync(home, join(folder, 'copy'), { recursive: true });
  renameSync(join(folder, 'copy'), join(folder, 'moved'));
  expect(readProject(join(folder, 'moved/work.voxform')).project.scan.path).toBe(join(folder, 'moved/ball.nrrd'));
});

test('the command takes the stored surface of version 1 without a word, and runs one that was never run', () => {
  const { surfaces, warnings, volumeMm3 } = JSON.parse(
    voxform('segment', placeSample('command').path, '--json').stdout,
  );
  expect(surfaces.map(({ name }) => name)).toEqual(['Stored', 'Ball']);
  expect(surfaces[0].volumeMm3 / STORED_MM3).toBeCloseTo(1, 2);
  // Its range is met under a blur, which draws a ball in by some percent.
  expect(Math.abs(surfaces[1].volumeMm3 / SCANNED_MM3 - 1)).toBeLessThan(0.1);
  expect(volumeMm3).toBe(surfaces[0].volumeMm3 + surfaces[1].volumeMm3);
  expect(warnings).toEqual([]);
});

test('a stored surface of today’s method is replayed, and taken with a warning where the replay goes another way', () => {
  const { path } = placeSample('departing');
  writeFileSync(path, readFileSync(path, 'utf8').replace('"version": 1', '"version": 2'));
  const { surfaces, warnings } = JSON.parse(voxform('segment', path, '--json').stdout);
  expect(surfaces[0].volumeMm3 / STORED_MM3).toBeCloseTo(1, 2);
  expect(warnings).toEqual([expect.stringMatching(/^Stored: A replay does not arrive/)]);
});

test("the command refits each of a project's surfaces to a tolerance", () => {
  const { surfaces } = JSON.parse(voxform('segment', placeSample('refit').path, '--tolerance', '0.3', '--json').stdout);
  expect(surfaces.map(({ refit }) => refit.largestDeviationMm <= 0.3)).toEqual([true, true]);
  expect(surfaces[1].patches).toBeLessThan(surfaces[1].refit.originalPatches);
});

test('saving keeps a stored surface bit for bit, and stores a new one that the command arrives at', async () => {
  const { path } = placeSample('saved again');
  const { host, request } = connect(join(folder, 'state'));
  const { project } = await request('project.read', { path });
  await request('scan.open', project.scan);
  const [stored, fresh] = project.surfaces;
  const run = { settings: fresh.settings, amendments: [], step: 3 };
  await request('project.save', { path, project: { ...project, surfaces: [stored, { ...fresh, run }] } });
  await host.close();

  expect(readProject(path).results.get(stored.id)).toEqual(readProject(SAVED_PROJECT).results.get(stored.id));
  expect(readProject(path).results.has(fresh.id)).toBe(true);
  expect(JSON.parse(voxform('segment', path, '--json').stdout).surfaces[1]).toMatchObject({ steps: 3, warnings: [] });
});

test.each(['pointsMm', 'patches'])('refuses a stored surface whose %s are cut short', (field) => {
  const result = readProject(SAVED_PROJECT).results.get('a');
  expect(() => surfaceOf({ ...result, [field]: result[field].slice(0, -12) })).toThrow(/damaged/);
});

test('the command refuses a moved scan, another scan, and flags that cannot apply', () => {
  const { home, path } = placeSample('refusals');
  const refusal = (pattern, ...flags) =>
    expect(voxform('segment', path, ...flags)).toMatchObject({ status: 2, stderr: expect.stringMatching(pattern) });
  refusal(/--seed cannot apply/, '--seed', '0,0,0');
  refusal(/ball.nrrd/, '-o', join(home, 'ball.nrrd'));
  writeBallScan(join(home, 'ball.nrrd'), 6);
  refusal(/is not the scan that this project was made on/);
  rmSync(join(home, 'ball.nrrd'));
  refusal(/is no longer at/);
});

test.each([
  ['a newer version', (text) => text.replace('"version": 1', '"version": 3'), /newer Voxform/],
  ['a file cut short', (text) => text.slice(0, 300), /not a Voxform project, or is cut short/],
  ['other JSON', () => '{"patches": []}', /not a Voxform project/],
  ['a bad colour', (text) => text.replace('#ff8a3d', 'url(x)'), /damaged at surfaces.0.colour/],
  ['a misspelt hint', (text) => text.replace('minRadiusMm', 'minRadius'), /damaged at surfaces.\d.settings/],
])('refuses %s', (_, spoil, message) => {
  writeFileSync(join(folder, 'spoilt.voxform'), spoil(readFileSync(SAVED_PROJECT, 'utf8')));
  expect(() => readProject(join(folder, 'spoilt.voxform'))).toThrow(message);
});

test('reads a project as a Windows editor saves it', () => {
  const { path } = placeSample('edited');
  const project = readProject(path);
  writeFileSync(path, `\uFEFF${readFileSync(SAVED_PROJECT, 'utf8').replaceAll('\n', '\r\n')}`);
  expect(readProject(path)).toEqual(project);
});

test('a scan keeps its fingerprint in another format', async () => {
  const { home, path } = placeSample('converted');
  writeVolume(join(home, 'ball.nii.gz'), (await openScan(join(home, 'ball.nrrd'))).volume);
  expect(fingerprintOf((await openScan(join(home, 'ball.nii.gz'))).volume)).toBe(
    readProject(path).project.scan.fingerprint,
  );
});
