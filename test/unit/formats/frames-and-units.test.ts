import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import * as nifti from 'nifti-reader-js';
import { describe, expect, test } from 'vitest';
import { openScan } from '../../../src-core/formats/open-scan';
import { writeVolume } from '../../../src-core/formats/write-volume';
import { createVolume } from '../../../src-core/volume/volume';
import { alongAxes, bytesOf, expectField, expectPlacement, folderMaker, joined } from './support/known-field';
import { largestDifference, sampled } from './support/known-field';
import { analyzeHeader, metaImage, nrrd } from './support/text-headers';

const folderOf = folderMaker();
const BODY = bytesOf(sampled());
const openFirst = (files, options) => openScan(join(folderOf(files), Object.keys(files)[0]), options);

/** Turned by a quarter about z in its qform, and moved in its sform. */
function niftiFile({ codes, sformMm = [0.5, 1, 2.5] }) {
  const header = analyzeHeader();
  header.writeFloatLE(352, 108);
  header.set(bytesOf(codes), 252);
  const [x, y, z] = sformMm;
  header.set(bytesOf([0, 0, Math.SQRT1_2, 1, 2, 3, x, 0, 0, 30, 0, y, 0, 0, 0, 0, z, 0], 'float32'), 256);
  header.write('n+1', 344);
  return joined(header, Buffer.alloc(4), BODY);
}

function formsIn(path) {
  const { buffer } = new Uint8Array(readFileSync(path));
  const header = nifti.readHeader(buffer);
  const sform = [...new Float32Array(buffer.slice(280, 328))];
  return { codes: [header.qform_code, header.sform_code], qform: header.getQformMat().flat().slice(0, 12), sform };
}

test.each([
  ['um', 0.001],
  ['cm.', 10],
  ['', 1],
])('Analyze in "%s" is scaled to millimetres', async (unit, mm) => {
  const scan = await openFirst({ 'a.hdr': analyzeHeader(unit), 'a.img': BODY });
  expectField(scan);
  expectPlacement(scan, alongAxes(0.5 * mm, mm, 2.5 * mm));
});

test('an sform at odds with pixdim is used, with a warning that gives both', async () => {
  const scan = await openFirst({ 'a.nii': niftiFile({ codes: [0, 2], sformMm: [1, 1, 1] }) });
  expect(scan.warnings).toEqual([expect.stringMatching(/1 x 1 x 1 in its sform, which is used, and of 0.5 x 1 x 2.5/)]);
  expect((await openFirst({ 'a.nii': niftiFile({ codes: [0, 2] }) })).warnings).toEqual([]);
});

describe("a volume on a NIfTI scan's grid", () => {
  async function labelledForms(codes, options) {
    const folder = folderOf({ 'a.nii': niftiFile({ codes }) });
    const { volume } = await openScan(join(folder, 'a.nii'), options);
    writeVolume(join(folder, 'labels.nii'), createVolume(volume, 'uint8'));
    expectPlacement(await openScan(join(folder, 'labels.nii')), [...volume.affine]);
    return ['a.nii', 'labels.nii'].map((name) => formsIn(join(folder, name)));
  }

  test.each([
    [1, 2],
    [1, 0],
    [0, 4],
    [0, 0],
  ])('keeps its forms with the codes %i and %i', async (...codes) => {
    const [scan, labels] = await labelledForms(codes);
    expect([labels.codes, labels.sform]).toEqual([codes, scan.sform]);
    expect(largestDifference(labels.qform, scan.qform)).toBeLessThan(1e-6);
  });

  test('moves both with a crop', async () => {
    const crop = { from: [2, 0, 1], to: [9, 9, 2] };
    const [scan, labels] = await labelledForms([1, 2], { crop });
    for (const form of ['qform', 'sform']) {
      const moved = scan[form].map((value, at, all) => (at % 4 === 3 ? value + 2 * all[at - 3] + all[at - 1] : value));
      expect(largestDifference(labels[form], moved)).toBeLessThan(1e-5);
    }
    await labelledForms([0, 0], { crop });
  });
});

test.each([
  [
    'MetaImage',
    { 'a.mhd': metaImage({ ElementDataFile: 'a.raw', HeaderSize: 3 }), 'a.raw.gz': gzipSync(joined('abc', BODY)) },
  ],
  ['NRRD', { 'a.nhdr': nrrd({ 'data file': 'a.raw' }), 'a.raw.gz': gzipSync(BODY) }],
  [
    'NRRD, from the end',
    {
      'a.nhdr': nrrd({ encoding: 'gzip', 'byte skip': -1, 'data file': 'b.gz' }),
      'b.gz': gzipSync(joined('abc', BODY)),
    },
  ],
])('gzipped data are found beside %s', async (_, files) => expectField(await openFirst(files)));
