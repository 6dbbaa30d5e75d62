import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { writeVolume } from '../../../src-core/formats/write-volume';
import { centredGrid } from '../../../src-core/volume/phantom';
import { createVolume } from '../../../src-core/volume/volume';
import { forEachVoxel } from '../../../src-core/volume/voxel-box';
import { writeBallScan } from '../../support/ball-scan';
import { scratchFolder, voxform } from '../../support/voxform';
import { connect } from '../host/connect';

const folder = scratchFolder();
const inFolder = (name) => join(folder, name);
// Two blocks of 4 x 4 x 4 and 3 x 4 x 4 voxels, side by side.
const labels = createVolume(centredGrid([12, 8, 8]), 'uint8');
forEachVoxel({ first: [2, 2, 2], last: [8, 5, 5] }, (_, i, j, k) => (labels.slices[k][i + 12 * j] = i < 6 ? 17 : 200));
writeVolume(inFolder('17.nii'), labels);

test('surfaces writes a file for each label, and never over its input', () => {
  const { stdout } = voxform('surfaces', inFolder('17.nii'), '-o', inFolder('{label}.stl'), '--json');
  expect(JSON.parse(stdout).surfaces).toMatchObject([
    { label: 17, name: 'Label 17', volumeMm3: expect.closeTo(64, 0) },
    { label: 200, name: 'Label 200', volumeMm3: expect.closeTo(48, 0) },
  ]);
  expect(['17.stl', '200.stl'].map((name) => existsSync(inFolder(name)))).toEqual([true, true]);
  const refused = voxform('surfaces', inFolder('17.nii'), '-o', inFolder('{label}.nii'));
  expect([refused.status, refused.stderr]).toEqual([2, expect.stringContaining('it is the input itself')]);
});

test('a row of a batch may name a label map, and runs again once one of its files has gone', () => {
  writeFileSync(inFolder('names.txt'), '200 255 0 0 1 1 1 "Lesion"\n');
  writeFileSync(inFolder('jobs.csv'), 'scan,label ids,label table,output\n17.nii,200,names.txt,out/{name}.stl\n');
  const run = () => JSON.parse(voxform('batch', inFolder('jobs.csv'), '--json').stdout);
  expect(run()).toMatchObject({ done: 1 });
  const written = readFileSync(inFolder('out/Lesion.stl'));
  expect(run()).toMatchObject({ skipped: 1 });
  rmSync(inFolder('out/Lesion.stl'));
  expect(run()).toMatchObject({ done: 1 });
  expect(readFileSync(inFolder('out/Lesion.stl'))).toEqual(written);
});

test('imported surfaces are saved whole, and need their label map no longer', async () => {
  const [scan, map, path] = ['ball.nii', 'gone.nrrd', 'labels.voxform'].map(inFolder);
  writeBallScan(scan);
  writeVolume(map, labels);
  const { host, request } = connect(inFolder('state'));
  const { fingerprint } = await request('scan.open', { path: scan, options: {} });
  expect([await request('shapes.kindOf', { paths: [map] }), await request('shapes.kindOf', { paths: [scan] })]).toEqual(
    ['volume', undefined],
  );
  const surfaces = (await request('shapes.read', { paths: [map] })).parts.map(({ shape, ...part }) => {
    const settings = { seedsMm: [], shape };
    return { ...part, id: part.label, visible: true, settings, run: { settings, amendments: [], step: 0 } };
  });
  rmSync(map);
  const project = { scan: { path: scan, options: {}, fingerprint }, edges: {}, surfaces, measurements: [], tools: {} };
  await request('project.save', { path, project });

  const read = (await request('project.read', { path })).project;
  await request('scan.open', read.scan);
  for (const {
    id,
    run: { step, storedStep, ...recipe },
  } of read.surfaces) {
    expect(await request('evolution.finish', { surface: { id, recipe, step, storedStep } })).toMatchObject({
      step: 0,
      departs: false,
    });
  }
  await host.close();
  const report = JSON.parse(voxform('segment', path, '-o', inFolder('saved-{label}.stl'), '--json').stdout);
  expect(report).toMatchObject({ volumeMm3: expect.closeTo(112, 0), warnings: [] });
  expect(existsSync(inFolder('saved-200.stl'))).toBe(true);
});
