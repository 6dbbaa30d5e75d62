import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { writeBallScan } from '../../support/ball-scan';
import { scratchFolder, voxform } from '../../support/voxform';

const folder = scratchFolder();
const scan = join(folder, 'ball.nrrd');
const BALL_MM3 = writeBallScan(scan, 8);

function segment(...flags) {
  const { status, stdout, stderr } = voxform('segment', scan, ...flags, '--json');
  expect(status, stderr).toBe(0);
  return JSON.parse(stdout);
}

test('a seed with minus signs gives the ball, as STL and as patches', () => {
  const [stl, json] = ['ball.stl', 'ball.json'].map((name) => join(folder, name));
  const report = segment('--seed', '-1.5,2,-0.5', '-o', stl, '-o', json);
  expect(report).toMatchObject({ converged: true, shells: 1, genus: 0, warnings: [] });
  expect(Math.abs(report.volumeMm3 / BALL_MM3 - 1)).toBeLessThan(0.02);
  expect(readFileSync(stl).readUInt32LE(80)).toBe(report.triangles);
  expect(JSON.parse(readFileSync(json, 'utf8')).patches).toHaveLength(report.patches);
});

test('--max-steps stops early', () => {
  const report = segment('--seed-voxel', '12,12,12', '--max-steps', '3');
  expect(report).toMatchObject({ steps: 3, converged: false });
  expect(report.volumeMm3).toBeLessThan(BALL_MM3 / 10);
});

test.each([
  ['--box', '20,20,0,-20,-20,-20'],
  ['--barrier-plane', '0,0,0,0,0,1'],
  ['--barrier', '0,0,1000,1000'],
])('%s keeps half of the ball', (...flag) => {
  expect(Math.abs(segment('--seed', '0,0,-4', ...flag).volumeMm3 / BALL_MM3 - 0.5)).toBeLessThan(0.02);
});

test.each([
  [[], /--seed X,Y,Z/],
  [['--seed', '1,2'], /3 numbers/],
  [['--seed', '100,0,0'], /outside the scan/],
  [['--seed', '0,0,0', '--range', '9,1'], /lower intensity first/],
  [['--seed', '0,0,0', '--box', '0,0,0,1,1,0'], /flat/],
  [['--seed', '0,0,0', '--barrier-plane', '0,0,3,0,0,0'], /normal/],
  [['--seed', '0,0,0', '-o', join(folder, 'absent', 'a.stl')], /folder does not exist/],
])('%j is refused with its remedy, and leaves no file', (flags, message) => {
  const output = join(folder, 'refused.stl');
  const { status, stderr } = voxform('segment', scan, '-o', output, ...flags);
  expect(status).toBe(2);
  expect(stderr).toMatch(message);
  expect(stderr).not.toMatch(/^\s+at /m);
  expect(existsSync(output) || readdirSync(folder).some((name) => name.endsWith('.part'))).toBe(false);
});
