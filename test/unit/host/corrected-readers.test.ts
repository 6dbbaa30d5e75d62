import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { fingerprintOf, markedFingerprintOf } from '../../../src-core/host/project/fingerprint';
import { reopenScan } from '../../../src-core/host/project/reopen-scan';
import { reproduceProject } from '../../../src-core/host/project/reproduce';
import { createVolume } from '../../../src-core/volume/volume';
import { series, slicePixels } from '../formats/support/dicom-writer';
import { alongAxes, bytesOf, expectField, expectPlacement, expectRefusal, field } from '../formats/support/known-field';
import { folderMaker, sampled } from '../formats/support/known-field';
import { analyzeHeader, nrrd, pcr } from '../formats/support/text-headers';
import { plane, tiff } from '../formats/support/tiff-writer';
import { SAVED_PROJECT } from '../../support/saved-project';

const folderOf = folderMaker();
const BODY = bytesOf(sampled());

/** What release 0.1 made of a scan. */
function formerVolume(slices) {
  const volume = createVolume({ size: [19, 17, slices.length], affine: Float64Array.from(alongAxes()) }, 'int16');
  slices.forEach((values, k) => volume.slices[k].set(values));
  return volume;
}
const KNOWN = formerVolume([0, 1, 2].map((k) => plane(k)));
const reopen = (path, options = {}, fingerprint = fingerprintOf(KNOWN)) => reopenScan({ path, options, fingerprint });

test('a series is found under its new id', async () => {
  const at = (n) => (k) => ({
    FrameReferenceTime: n,
    InstanceNumber: 9 - n,
    PixelData: slicePixels((...to) => field(...to) + n, k),
  });
  const folder = folderOf({ ...series(undefined, at(0)), ...series(undefined, at(1), { prefix: 'X' }) });
  const { scan, options, changes } = await reopen(folder, { series: '4.2' });
  expectField(scan);
  expect([options, changes]).toEqual([{ series: '4.1' }, [expect.stringMatching(/now series 4\.1 .* that was 4\.2/)]]);
});

test('the pictures that a folder used to open are still found', async () => {
  const pictures = Object.fromEntries([0, 1, 2].map((k) => [`a${k}.tif`, tiff([plane(k)])]));
  const other = { 'a.pcr': pcr().replace('SizeZ=3', 'SizeZ=4'), 'a.vol': Buffer.alloc(19 * 17 * 16) };
  expectField((await reopen(folderOf({ ...pictures, ...other }))).scan);
});

test('a corrected spacing is named and not applied, but only for a project of an earlier release', async () => {
  const path = join(folderOf({ 'a.hdr': analyzeHeader('um'), 'a.img': BODY }), 'a.hdr');
  const { scan, options, changes } = await reopen(path);
  expectPlacement(scan, alongAxes(0.5, 1, 2.5));
  expect(changes).toEqual([
    expect.stringMatching(/Analyze's unit.* 0.0005 x 0.001 x 0.0025 mm.*keeps 0.5 x 1 x 2.5 mm/),
  ]);
  const savedAgain = await reopen(path, options, markedFingerprintOf(scan.volume));
  expectPlacement(savedAgain.scan, alongAxes(0.5, 1, 2.5));
  expect(savedAgain.changes).toEqual([]);
  expectPlacement((await reopen(path, {}, markedFingerprintOf(KNOWN))).scan, alongAxes(0.0005, 0.001, 0.0025));
});

test('a project keeps its surfaces on a scan that now reads differently', async () => {
  const pages = [0, 1, 2].flatMap((k) => [plane(k), plane(k, 1)]);
  const folder = folderOf({ 'a.tif': tiff(pages, { descriptions: ['{"shape": [3, 2, 17, 19], "axes": "ZCYX"}'] }) });
  const project = JSON.parse(readFileSync(SAVED_PROJECT, 'utf8'));
  const crop = { from: [0, 0, 0], to: [18, 16, 5] };
  project.scan = { path: 'a.tif', options: { crop }, fingerprint: fingerprintOf(formerVolume(pages)) };
  project.surfaces = project.surfaces.filter(({ run }) => run?.result);
  writeFileSync(join(folder, 'a.voxform'), JSON.stringify(project));
  const { scan, surfaces } = await reproduceProject(join(folder, 'a.voxform'));
  expectField(scan);
  expect(scan.warnings[0]).toMatch(/now a TIFF's pages are sorted.*kept as saved/);
  expect(surfaces.map(({ region }) => region.name)).toEqual(project.surfaces.map(({ name }) => name));
  expect(surfaces.length).toBeGreaterThan(0);
  await expectRefusal(reopen(join(folder, 'a.tif'), {}, markedFingerprintOf(formerVolume(pages))), /is not the scan/);
});

test('another scan is refused where no reader has changed', () =>
  expectRefusal(reopen(folderOf({ 'a.nrrd': nrrd({}, Buffer.alloc(BODY.length)) })), /is not the scan/));
