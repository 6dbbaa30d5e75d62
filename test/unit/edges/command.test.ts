import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { detectEdges } from '../../../src-core/edges/detect-edges';
import { openScan } from '../../../src-core/formats/open-scan';
import { writeVolume } from '../../../src-core/formats/write-volume';
import type { Volume } from '../../../src-core/volume/volume';
import { scratchFolder, voxform } from '../../support/voxform';
import { noiseVolume } from './noise-volume';

const folder = scratchFolder();
const scan = join(folder, 'scan.nii');
const volume = noiseVolume([260, 130, 20], [1, 1, 1], 'uint8');
writeVolume(scan, volume);
const settings = { sigmaMm: 1, low: 5.5, high: 8.5 };
const bytesOf = ({ slices }: Volume) => Buffer.concat(slices as Uint8Array[]);

test('the command writes the map on the grid of the scan', async () => {
  const output = join(folder, 'edges.nrrd');
  const run = voxform('edges', scan, '-o', output, '--low', '5.5', '--high', '8.5', '--threads', '2', '--json');
  const expected = await detectEdges(volume, { ...settings, threads: 1 });
  expect(JSON.parse(run.stdout)).toEqual({ output, ...settings, edgeVoxels: expected.edgeVoxels, warnings: [] });
  const written = (await openScan(output)).volume;
  expect(written.affine).toEqual(volume.affine);
  expect(bytesOf(written).equals(bytesOf(expected.volume))).toBe(true);
});

test('the command says when it finds nothing', () => {
  const run = voxform('edges', scan, '-o', join(folder, 'none.nii'), '--high', '1000');
  expect([run.status, run.stderr]).toEqual([0, expect.stringContaining('No edge was found')]);
});

test('the command does not write over its input', () => {
  const before = readFileSync(scan);
  const run = voxform('edges', scan, '-o', `${folder}/./scan.nii`);
  expect([run.status, run.stderr]).toEqual([2, expect.stringContaining('the input itself')]);
  expect(readFileSync(scan).equals(before)).toBe(true);
});
