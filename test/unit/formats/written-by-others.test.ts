import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { openScan } from '../../../src-core/formats/open-scan';
import { ROOT } from '../../support/voxform';
import { alongAxes, expectField, expectPlacement, expectRefusal, field, folderMaker } from './support/known-field';

const FOLDER = join(ROOT, 'test/unit/formats/written-by-others');
const folderOf = folderMaker();
const contentOf = (name) => readFileSync(join(FOLDER, name));
const open = (name, options) => openScan(join(FOLDER, name), options);

const byte = (i, j, k) => field(i, j, k) >> 3;
const VALUES_BY_WORD = {
  signed: (i, j, k) => field(i, j, k) - 900,
  shifted: (i, j, k) => 4 * field(i, j, k),
  bytes: byte,
  colour: (i, j, k) => 0.299 * byte(i, j, k) + 0.587 * (byte(i, j, k) >> 1) + 0.114 * (255 - byte(i, j, k)),
};

test.each(readdirSync(FOLDER).filter((name) => /^(dicom|tiff|slice|nifti|nrrd)/.test(name)))(
  'reads %s',
  async (name) => {
    const word = Object.keys(VALUES_BY_WORD).find((each) => name.includes(each));
    // JPEG at quality 100 rounds each coefficient, and luminance is rounded to a whole number.
    const within = /baseline|extended|tiff-jpeg|\.jpg/.test(name)
      ? 2
      : word === 'colour'
        ? 0.501
        : /complex/.test(name)
          ? 1e-3
          : 0;
    const scan = await open(name);
    expectField(scan, VALUES_BY_WORD[word], { size: [19, 17, name.startsWith('slice') ? 1 : 3], within });
    expect(scan.warnings.some((warning) => warning.includes('luminance'))).toBe(word === 'colour');
    if (name.startsWith('nifti')) expectPlacement(scan);
  },
);

test('follows LZW through every width of code and a reset of its table', async () => {
  const noise = (i, j) => Math.floor((i + 80 * j) ** 3 / 7) % 251;
  expectField(await open('noise-lzw.tif'), noise, { size: [80, 80, 1] });
});

test.each(['tiff-imagej-channels.tif', 'tiff-ome-times.tif'])('takes the spacing of %s in its unit', async (name) => {
  const scan = await open(name);
  expectPlacement(scan, alongAxes(0.02, 0.03, 0.05));
  expect(scan.spacingAssumed).toBe(false);
});

test.each(['tiff-imagej-channels.tif', 'tiff-channels-last.tif', 'tiff-ome-times.tif', 'nifti-times.nii.gz'])(
  'offers the volumes of %s',
  async (name) => {
    expect((await open(name)).warnings.join()).toMatch(/--series: 2 \((channel|time point|volume) 2/);
    expectField(await open(name, { series: '2' }), (i, j, k) => field(i, j, k) + 1);
  },
);

test('does not take the resolution of a plain TIFF for a spacing', async () => {
  const scan = await open('tiff-big-signed.tif');
  expectPlacement(scan, alongAxes());
  expect(scan.spacingAssumed).toBe(true);
});

test.each([
  ...['rle-signed', 'deflated', 'jpeg-lossless-1', 'jpeg-ls-signed', 'jpeg-2000-signed'].map(
    (name) => `dicom-${name}.dcm`,
  ),
  ...[
    'tiff-tiles.tif',
    'tiff-lzw.tif',
    'tiff-imagej-one-directory.tif',
    'slice.png',
    'slice-bytes.bmp',
    'slice-bytes.jpg',
  ],
  ...['nifti-times.nii.gz', 'nifti-qform-metres.nii', 'nrrd-bzip2.nrrd'],
])('refuses %s by name when its end is lost', async (name) => {
  const whole = contentOf(name);
  const folder = folderOf({ [name]: whole.subarray(0, Math.floor(0.85 * whole.length)) });
  await expectRefusal(openScan(join(folder, name)), new RegExp(`${name} is (cut short|damaged)`));
});

test.each(['jpeg-lossless-1', 'jpeg-extended', 'jpeg-baseline-bytes', 'jpeg-ls-signed', 'jpeg-2000-signed'])(
  'refuses a %s frame that ends early within a whole file',
  async (name) => {
    const bytes = contentOf(`dicom-${name}.dcm`);
    // The last frame's final 40 bytes give way to an end marker and padding, before the 8 that close the pixels.
    bytes.fill(0, bytes.length - 48, bytes.length - 8);
    // JPEG 2000 decodes whatever it is given, so there only the missing marker can tell.
    if (!name.includes('2000')) bytes.set([0xff, 0xd9], bytes.length - 48);
    await expectRefusal(openScan(folderOf({ 'a.dcm': bytes })), /a\.dcm is (cut short|damaged)/);
  },
);
