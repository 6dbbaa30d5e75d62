import { copyFileSync, cpSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { openScan } from '../../../src-core/formats/open-scan';
import { writeVolume } from '../../../src-core/formats/write-volume';
import { fingerprintOf } from '../../../src-core/host/project/fingerprint';
import { readProject, writeProject } from '../../../src-core/host/project/project-file';
import { writeBallScan } from '../../support/ball-scan';
import { ROOT, scratchFolder, voxform } from '../../support/voxform';

const SAVED = join(ROOT, 'test/saved/project-v1.voxform');
const folder = scratchFolder();

/** The saved sample beside the scan that it was made on. */
function placeSample(name: string) {
  const home = join(folder, name);
  mkdirSync(home);
  copyFileSync(SAVED, join(home, 'work.voxform'));
  return { home, path: join(home, 'work.voxform'), ballMm3: writeBallScan(join(home, 'ball.nrrd')) };
}

test('version 1 is read whole, and written back the same', () => {
  const { home, path } = placeSample('whole');
  writeProject(path, readProject(path));
  const expected = JSON.parse(readFileSync(SAVED, 'utf8'));
  expected.scan.path = join(home, 'ball.nrrd');
  expect(JSON.parse(readFileSync(path, 'utf8'))).toEqual(expected);
});

test('a project finds its scan after both have moved, and prefers the copy beside it', () => {
  const { home, path } = placeSample('first');
  writeProject(path, readProject(path));
  cpSync(home, join(folder, 'copy'), { recursive: true });
  renameSync(join(folder, 'copy'), join(folder, 'moved'));
  expect(readProject(join(folder, 'moved/work.voxform')).scan.path).toBe(join(folder, 'moved/ball.nrrd'));
});

test('the command reproduces the surfaces, and warns where a replay differs from what was saved', () => {
  const { path, ballMm3 } = placeSample('command');
  const { surfaces, warnings, volumeMm3 } = JSON.parse(voxform('segment', path, '--json').stdout);
  expect(surfaces.map(({ name }) => name)).toEqual(['Cut ball', 'Ball']);
  expect(surfaces[0].volumeMm3 / ballMm3).toBeCloseTo(0.5 + (3 / 4) * (3 / 7) - (3 / 7) ** 3 / 4, 1);
  expect(surfaces[1].volumeMm3 / ballMm3).toBeCloseTo(1, 1);
  expect(volumeMm3).toBe(surfaces[0].volumeMm3 + surfaces[1].volumeMm3);
  expect(warnings).toContainEqual(expect.stringMatching(/enclosed 1000.0 mm³ when it was saved/));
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
  ['a newer version', (text) => text.replace('"version": 1', '"version": 2'), /newer Voxform/],
  ['a file cut short', (text) => text.slice(0, 300), /not a Voxform project, or is cut short/],
  ['other JSON', () => '{"patches": []}', /not a Voxform project/],
  ['a bad colour', (text) => text.replace('#ff8a3d', 'url(x)'), /damaged at surfaces.0.colour/],
  ['a misspelt hint', (text) => text.replace('minRadiusMm', 'minRadius'), /damaged at surfaces.\d.settings/],
])('refuses %s', (_, spoil, message) => {
  writeFileSync(join(folder, 'spoilt.voxform'), spoil(readFileSync(SAVED, 'utf8')));
  expect(() => readProject(join(folder, 'spoilt.voxform'))).toThrow(message);
});

test('reads a project as a Windows editor saves it', () => {
  const { path } = placeSample('edited');
  const project = readProject(path);
  writeFileSync(path, `\uFEFF${readFileSync(SAVED, 'utf8').replaceAll('\n', '\r\n')}`);
  expect(readProject(path)).toEqual(project);
});

test('a scan keeps its fingerprint in another format', async () => {
  const { home, path } = placeSample('converted');
  writeVolume(join(home, 'ball.nii.gz'), (await openScan(join(home, 'ball.nrrd'))).volume);
  expect(fingerprintOf((await openScan(join(home, 'ball.nii.gz'))).volume)).toBe(readProject(path).scan.fingerprint);
});
