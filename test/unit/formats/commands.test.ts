import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import charls from '@cornerstonejs/codec-charls';
import { expect, test } from 'vitest';
import { openScan } from '../../../src-core/formats/open-scan';
import { ROOT, voxform } from '../../support/voxform';
import { dicomFile, series, slice } from './support/dicom-writer';
import {
  alongAxes,
  bytesOf,
  expectField,
  expectPlacement,
  field,
  folderMaker,
  joined,
  sampled,
} from './support/known-field';
import { nrrd } from './support/text-headers';

const folderOf = folderMaker();

test('info reports size, spacing, placement, range and series', () => {
  const folder = folderOf(series());
  const report = JSON.parse(voxform('info', folder, '--json').stdout);
  expect(report).toMatchObject({
    size: [19, 17, 3],
    originMm: [11, -7, 23],
    range: [0, field(18, 16, 2)],
    seriesId: '4',
  });
  expect(report.spacingMm).toEqual([0.5, 1, 2.5].map((mm) => expect.closeTo(mm, 9)));
  expect(voxform('info', folder).stdout).toMatch(/Spacing +0.5 x 1 x 2.5 mm\n[^]*towards PRS[^]*\* 4 +19 x 17 x 3 +CT/);
});

test('info names three different axes, though two lean most to the same', () => {
  const directions = '(-0.6567,0.3604,0.6625) (-0.677,-0.6688,-0.3072) (0.3324,-0.6502,0.6832)';
  const folder = folderOf({ 'a.nrrd': nrrd({ 'space directions': directions }, bytesOf(sampled())) });
  expect(JSON.parse(voxform('info', folder, '--json').stdout).orientation).toBe('RAS');
});

test('convert takes every input flag', async () => {
  const folder = folderOf({ 'a.vol': joined('head', bytesOf(sampled(), 'int16', true)) });
  const flags = '--size 19x17x3 --type int16 --endian big --skip-bytes 4 --spacing 2 --crop 0,0,0,4,5,1 --downsample 1';
  const run = voxform('convert', join(folder, 'a.vol'), ...flags.split(' '), '-o', join(folder, 'b.nrrd'));
  expect([run.status, run.stderr]).toEqual([0, '']);
  const scan = await openScan(join(folder, 'b.nrrd'));
  expectField(scan, field, { size: [5, 6, 2] });
  expectPlacement(scan, alongAxes(2, 2, 2));
});

test.each(['jpeg-baseline-bytes', 'jpeg-ls-signed', 'htj2k'])('the built command holds the codec for %s', (name) => {
  const content = readFileSync(join(ROOT, `test/unit/formats/written-by-others/dicom-${name}.dcm`));
  expect(JSON.parse(voxform('info', folderOf({ a: content }), '--json').stdout).size).toEqual([19, 17, 3]);
});

test('a compressed series long enough for several threads keeps its order, and names a damaged slice', async () => {
  const encoder = new (await charls({ print() {} })).JpegLSEncoder();
  const files = Array.from({ length: 17 }, (_, k) => {
    const pixels = Buffer.alloc(2 * 512 * 512, bytesOf([100 + k]));
    encoder.getDecodedBuffer({ width: 512, height: 512, bitsPerSample: 16, componentCount: 1 }).set(pixels);
    encoder.encode();
    const stream = Buffer.from(encoder.getEncodedBuffer());
    const changes = {
      Rows: 512,
      Columns: 512,
      PixelData: { fragments: [stream.subarray(0, 50), stream.subarray(50)] },
    };
    return [`s${k}`, dicomFile(slice(k, changes), { transferSyntax: '1.2.840.10008.1.2.4.80' })];
  });
  const output = join(folderOf({}), 'a.nrrd');
  expect(
    voxform('convert', folderOf(Object.fromEntries(files)), '--crop', '510,511,0,511,511,16', '-o', output).status,
  ).toBe(0);
  expectField(await openScan(output), (i, j, k) => 100 + k, { size: [2, 1, 17] });

  files[9][1][files[9][1].indexOf('\xff\xf7', 0, 'latin1') + 5]++;
  const run = voxform('info', folderOf(Object.fromEntries(files)));
  expect([run.status, run.stderr]).toEqual([2, expect.stringMatching(/^error: .*s9 is damaged/)]);
});

test.each([
  ['gone.nii', 'b.nii', /gone.nii: there is no such file/],
  ['a.raw', 'b.nii', /--size/],
  ['a.raw', 'b.stl', /\.nii, \.nii\.gz or \.nrrd/],
  ['a.raw', 'gone/b.nii', /folder does not exist/],
])('convert refuses %s to %s with its cause, and writes nothing', (input, output, message) => {
  const folder = folderOf({ 'a.raw': 'voxels' });
  const run = voxform('convert', join(folder, input), '-o', join(folder, output));
  expect([run.status, readdirSync(folder)]).toEqual([2, ['a.raw']]);
  expect(run.stderr).toMatch(message);
});
