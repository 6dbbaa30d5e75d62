import { spawnSync } from 'node:child_process';
import { mkdtempSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { STLLoader } from 'three/addons/loaders/STLLoader.js';
import { expect, test } from 'vitest';
import { writeVolume } from '../../../src-core/formats/write-volume';
import { affineFromAxes } from '../../../src-core/volume/affine';
import { scanSolid } from '../../../src-core/volume/phantom';
import { ball } from '../../../src-core/volume/solids';
import { ballVolume, measureSoup } from '../../support/shells';
import { scratchFolder, VOXFORM, voxform } from '../../support/voxform';

const scratch = scratchFolder();
const newFolder = () => mkdtempSync(join(scratch, 'out-'));
const scan = join(scratch, 'mirrored.nrrd');
const mirrored = { size: [32, 32, 32], affine: affineFromAxes([-1, 0, 0], [0, 1, 0], [0, 0, 1], [20, -14, -16]) };
writeVolume(scan, scanSolid(ball([5, 2, 0], 10), mirrored));
const SEGMENT = ['segment', scan, '--seed', '5,2,0'];
const measureStl = (path) =>
  measureSoup(new STLLoader().parse(new Uint8Array(readFileSync(path)).buffer).attributes.position.array);

test('--tolerance refits a mirrored scan to an outward solid, and reports on it', () => {
  const [stl, step] = ['a.STL', 'a.step'].map((name) => join(newFolder(), name));
  const run = voxform(...SEGMENT, '--tolerance', '0.2', '--space', 'RAS', '-o', stl, '-o', step, '--json');
  const { patches, refit } = JSON.parse(run.stdout);
  expect(patches).toBeLessThan(40);
  expect(refit).toMatchObject({ toleranceMm: 0.2, patches });
  expect(refit.largestDeviationMm).toBeLessThan(0.2);
  expect(readFileSync(step, 'utf8').match(/ADVANCED_FACE/g)).toHaveLength(patches);
  const found = measureStl(stl);
  expect(found.watertight).toBe(true);
  // 0.1 mm of the radius is 3% of the volume.
  expect(Math.abs(found.volume / ballVolume(10) - 1)).toBeLessThan(0.03);
  [-5, -2, 0].forEach((value, axis) => expect(found.centroid[axis]).toBeCloseTo(value, 0));
});

test('--every-step writes a numbered series of growing meshes', () => {
  const folder = newFolder();
  expect(voxform(...SEGMENT, '--max-steps', '2', '--every-step', join(folder, 'growth.stl')).status).toBe(0);
  expect(readdirSync(folder)).toEqual(['growth-0000.stl', 'growth-0001.stl', 'growth-0002.stl']);
  const [start, middle, end] = readdirSync(folder).map((name) => measureStl(join(folder, name)).volume);
  expect(start > 0 && start < middle && middle < end).toBe(true);
});

test.each([
  [['-o', join(scratch, 'a.dwg')], 'End it in one of .stl'],
  [['-o', join(scratch, 'none', 'a.stl')], 'its folder does not exist'],
  [['-o', scan], 'it is the input itself'],
  [['--tolerance', '0'], 'above 0'],
  [['--space', 'xyz'], 'lps or ras'],
])('refuses %j', (flags, message) => {
  expect(voxform(...SEGMENT, ...flags)).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
});

test.skipIf(process.platform === 'win32')('running out of room leaves an existing file untouched', () => {
  const folder = newFolder();
  const path = join(folder, 'a.stl');
  writeFileSync(path, 'earlier');
  const command = [process.execPath, VOXFORM, ...SEGMENT, '-o', path];
  const run = spawnSync('sh', ['-c', 'ulimit -f 8 && exec "$@"', 'sh', ...command], { encoding: 'utf8' });
  expect(run).toMatchObject({ status: 2, stderr: expect.stringContaining('larger than this disk allows') });
  expect(readdirSync(folder)).toEqual(['a.stl']);
  expect(readFileSync(path, 'utf8')).toBe('earlier');
});
