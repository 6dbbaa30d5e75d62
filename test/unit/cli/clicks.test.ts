import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Command } from 'commander';
import { expect, test } from 'vitest';
import { readJobTable } from '../../../src-core/cli/batch/job-table';
import { addHintFlags, toSegmentSettings } from '../../../src-core/cli/hint-flags';
import { writeVolume } from '../../../src-core/formats/write-volume';
import { segment } from '../../../src-core/library/segment';
import { clicksOf } from '../../../src-core/region/hints';
import { CLICKED, clickedScan, nestedScan, UNDECIDED_RADIUS_MM } from '../../support/clicked-scan';
import { scratchFolder, voxform } from '../../support/voxform';

const folder = scratchFolder();
const [volume, scan] = [clickedScan(), join(folder, 'scan.nrrd')];
writeVolume(scan, volume);
const [left, right, island] = [CLICKED.leftMm, CLICKED.rightMm, CLICKED.islandMm].map(String);

const settingsOf = (flags) =>
  toSegmentSettings(addHintFlags(new Command()).parse(flags, { from: 'user' }).opts(), volume);
const clicksIn = (flags) =>
  clicksOf(settingsOf(flags)).map(({ pointMm, inside }) => `${inside ? '+' : 'not '}${pointMm}`);

function report(path, ...flags) {
  const { status, stdout, stderr } = voxform('segment', path, ...flags, '--json');
  expect(status, stderr).toBe(0);
  return JSON.parse(stdout);
}

test('seeds and exclusions count in the order given, in millimetres or voxels, but a seed leads', () => {
  const flags = '--exclude 1,1,1 --seed-voxel 26,20,10 --seed 2,2,2 --exclude-voxel 27,20,14 --seed 3,3,3';
  expect(clicksIn(flags.split(' '))).toEqual(['+0,0,0', 'not 1,1,1', '+2,2,2', 'not 1,0,5', '+3,3,3']);
});

test('a table’s clicks count from left to right', () => {
  const table = join(folder, 'jobs.csv');
  const header = 'scan,x,y,z,Exclude X,Exclude Y,Exclude Z,seed 2,exclusions,exclude voxel,Candidate,Rough radius (mm)';
  writeFileSync(table, `${header}\na.nii,0,0,0,1,1,1,2 2 2,3 3 3 | 4 4 4,27 20 14,2,7.5\n`);
  const { jobs, warnings } = readJobTable(table, addHintFlags(new Command()).options);
  expect(warnings).toEqual([]);
  expect(clicksIn(jobs[0].flags)).toEqual(['+0,0,0', 'not 1,1,1', '+2,2,2', 'not 3,3,3', 'not 4,4,4', 'not 1,0,5']);
  expect(settingsOf(jobs[0].flags)).toMatchObject({ candidate: 2, roughRadiusMm: 7.5 });
});

test('an exclusion takes a chamber away and a further seed adds the island, as in the library', () => {
  const { volumeMm3, shells, centroidMm } = report(scan, '--seed', left, '--exclude', right, '--seed', island);
  expect(shells).toBe(2);
  expect(volumeMm3 - CLICKED.islandMm3).toBeGreaterThan(0.85 * CLICKED.chamberMm3);
  expect(volumeMm3 - CLICKED.islandMm3).toBeLessThan(1.9 * CLICKED.chamberMm3);
  expect(centroidMm[0]).toBeLessThan(-2);
  const clicks = { seedsMm: [CLICKED.leftMm, CLICKED.islandMm], exclusionsMm: [CLICKED.rightMm] };
  expect(segment(volume, { ...clicks, clickOrder: ['seed', 'exclusion', 'seed'] }).volumeMm3).toBe(volumeMm3);
});

test('each listed candidate can be taken, and has about the volume listed', () => {
  const [nested, path] = [nestedScan(), join(folder, 'nested.nrrd')];
  writeVolume(path, nested);
  const second = report(path, '--seed', '0,0,0', '--rough-radius', `${UNDECIDED_RADIUS_MM}`, '--candidate', '2');
  const first = segment(nested, { seedsMm: [[0, 0, 0]], roughRadiusMm: UNDECIDED_RADIUS_MM });
  expect(first.candidates).toEqual(second.candidates);
  expect(first.candidates.map(({ candidate }) => candidate)).toEqual([1, 2, 3, 4].slice(0, first.candidates.length));
  [first, second].forEach(({ volumeMm3 }, at) =>
    expect(Math.abs(Math.log(volumeMm3 / first.candidates[at].roughVolumeMm3))).toBeLessThan(0.5),
  );
  expect(Math.abs(Math.log(first.volumeMm3 / second.volumeMm3))).toBeGreaterThan(0.1);
});

test('the edge map lists its one candidate', () => {
  const { candidates, volumeMm3 } = segment(volume, { seedsMm: [CLICKED.islandMm], stopAt: 'edges' });
  expect(candidates).toEqual([{ candidate: 1, roughVolumeMm3: volumeMm3 }]);
});

test.each([
  [`--seed ${left} --candidate 5`, /no candidate 5/],
  [`--seed ${left} --range 600,2000 --candidate 2`, /no candidate 2/],
  [`--seed ${left} --stop-at edges --candidate 2`, /no candidate 2/],
  [`--seed ${left} --candidate 0`, /whole number above 0/],
  [`--seed ${left} --rough-radius 0`, /above 0/],
  [`--seed ${left} --exclude ${left}`, /within a voxel of a seed/],
  [`--seed ${left} --exclude-voxel 500,0,0`, /exclusion .* outside the scan/],
  [`--every-piece --range 600,2000 --exclude ${right}`, /Exclusions correct/],
  [`--exclude ${right}`, /No seed was given/],
])('refuses %s', (flags, message) => {
  expect(voxform('segment', scan, ...flags.split(' '))).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(message),
  });
});

test.each([{ candidate: 1.5 }, { roughRadiusMm: -1 }, { clickOrder: ['exclude'] }, { exclusionsMm: [1, 2, 3] }])(
  'the library refuses %j',
  (options) =>
    expect(() => segment(volume, { seedsMm: [CLICKED.leftMm], ...options })).toThrow(Object.keys(options)[0]),
);
