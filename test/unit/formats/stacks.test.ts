import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { encode } from 'fast-png';
import { zipSync } from 'fflate';
import { describe, expect, test } from 'vitest';
import { openScan } from '../../../src-core/formats/open-scan';
import { listSeries, previewSlice } from '../../../src-core/formats/preview';
import { previewRaw, suggestRaw } from '../../../src-core/formats/raw/raw-dialog';
import { hintsFromName } from '../../../src-core/formats/raw/raw-name';
import { centredGrid, scanSolid } from '../../../src-core/volume/phantom';
import { torus } from '../../../src-core/volume/solids';
import { series } from './support/dicom-writer';
import {
  alongAxes,
  bytesOf,
  expectField,
  expectPlacement,
  expectRefusal,
  field,
  folderMaker,
} from './support/known-field';
import { joined, sampled, SIZE, valuesOf } from './support/known-field';
import { nrrd } from './support/text-headers';

const folderOf = folderMaker();
const openFirst = (files, options) => openScan(join(folderOf(files), Object.keys(files)[0]), options);
const BODY = bytesOf(sampled());
const planeAt = (k) => sampled((i, j) => field(i, j, k), [19, 17, 1]);
const png = (k, width = 19) =>
  encode({ width, height: 323 / width, depth: 16, channels: 1, data: Uint16Array.from(planeAt(k)) });
const numbered = (nameAt, contentAt, steps = [0, 1, 2]) =>
  Object.fromEntries(steps.map((k) => [nameAt(k), contentAt(k)]));

describe('numbered pictures', () => {
  const files = numbered((k) => `scan7/rec_${k + 9}.PNG`, png);

  test('are stacked in natural order, from their folder, one of them, or an archive', async () => {
    const folder = folderOf({ ...files, 'scan7/preview.png': png(0, 17), 'a.zip': zipSync(files) });
    for (const path of ['scan7', 'scan7/rec_10.PNG', 'a.zip']) {
      const scan = await openScan(join(folder, path));
      expectField(scan);
      expect([scan.spacingAssumed, scan.series.length]).toEqual([true, 1]);
    }
  });

  test('come before a label map that is saved among them', async () => {
    expectField(await openScan(folderOf({ ...files, 'labels.nrrd': nrrd({}, Buffer.alloc(BODY.length)) })));
  });

  test('keep their places around a missing number, which is named', async () => {
    const scan = await openScan(folderOf(numbered((k) => `s${10 * k}.png`, png, [0, 1, 3, 4])));
    expectField(scan, field, { size: [19, 17, 5] });
    expect(scan.warnings.join()).toMatch(/missing.*number 20\./);
  });

  test('are told apart by a second number', async () => {
    const channels = {
      ...numbered(
        (k) => `z${k}_c1.png`,
        (k) => png(k + 1),
      ),
      ...numbered((k) => `z${k}_c2.png`, png),
    };
    expectField(await openScan(folderOf(channels), { series: 'z0_c2.png' }));
  });

  test('are refused where one has another size', () =>
    expectRefusal(openScan(folderOf({ ...files, 'scan7/rec_10.PNG': png(1, 17) })), /rec_10.PNG has 17 x 19 pixels/));
});

describe('raw voxels', () => {
  const raw = { size: SIZE, type: 'int16' };

  test.each([
    ['scan_256x256x128_uint8.raw', { size: [256, 256, 128], type: 'uint8' }],
    ['T1 78×110×64 Int16BE.RAW', { size: [78, 110, 64], type: 'int16', endian: 'big' }],
    [
      'tube_0.5x0.5x2mm_64x32x16_float.raw',
      { size: [64, 32, 16], type: 'float32', spacing: [0.5, 0.5, 2], endian: undefined },
    ],
    ['cube_512x512.0001', { type: undefined, endian: undefined, size: undefined }],
    ['shortcut_probe_20x20x20um.raw', { type: undefined, size: undefined, spacing: [0.02, 0.02, 0.02] }],
  ])('are described by the name %s', (name, hints) => expect(hintsFromName(name)).toMatchObject(hints));

  test.each([
    ['a name that leaves out the slices', { 'a_19x17_int16.raw': BODY }, {}],
    ['a gzipped file', { 'a_19x17x3_int16.raw.gz': gzipSync(BODY) }, {}],
    ['flags that overrule the name', { 'a_3x17x19_uint8.bin': BODY }, { raw }],
    ['any ending', { 'a.xyzzy': BODY }, { raw }],
    [
      'a header in each file',
      numbered(
        (k) => `head.${k + 9}`,
        (k) => joined('abc', bytesOf(planeAt(k))),
      ),
      { raw: { ...raw, skipBytes: 3 } },
    ],
  ])('are read with %s', async (_, files, options) => {
    expectField(await openFirst(files, options));
    if (!('a.xyzzy' in files)) expectField(await openScan(folderOf(files), options));
  });

  test.each([
    [
      'a.dat',
      'ObjectFileName: D:\\scans\\a.raw\r\nResolution:\t19 17 3\r\nSliceThickness: 0.5 1 2.5\r\nFormat: USHORT\r\n',
      BODY,
    ],
    [
      'a.vgi',
      '{volume1}\n[representation]\nsize = 19 17 3\ndatatype = unsigned integer\nbitsperelement = 16\n[file1]\nSkipHeader = 2\n' +
        'Name = a.raw\n{volumeprimitive1}\n[geometry]\nresolution = 500 1000 2500\nunit = µm\n',
      joined('xx', BODY),
    ],
  ])('are described by the sidecar %s, whichever file is opened', async (name, text, body) => {
    const folder = folderOf({ [name]: Buffer.from(text, 'latin1'), 'a.raw': body });
    for (const path of [name, 'a.raw', '.']) {
      const scan = await openScan(join(folder, path));
      expectField(scan);
      expectPlacement(scan, alongAxes(0.5, 1, 2.5));
    }
  });

  test('are refused without a size, or with one that does not fit', async () => {
    await expectRefusal(openFirst({ 'a.raw': BODY }), /--size/);
    await expectRefusal(openScan(folderOf({ 'a.raw': BODY, 'shot.png': png(0) })), /a.raw .*--size/);
    await expectRefusal(openFirst({ 'a.raw': BODY.subarray(2) }, { raw }), /holds 1,936 bytes.*need 1,938/);
    await expectRefusal(openFirst({ 'a.raw': joined('header', BODY) }, { raw }), /--skip-bytes 6/);
  });

  test.each([
    ['uint8', 'little', 0, (value) => value / 6],
    ['uint16', 'big', 347, (value) => value + 300],
    ['int16', 'little', 512, (value) => value - 100],
    ['float32', 'little', 0, (value) => value / 7],
  ])(
    'get a first suggestion from their content: %s, %s-endian, after %i bytes',
    async (type, endian, skipBytes, valueOf) => {
      const ring = valuesOf(scanSolid(torus([3, -2, 0], 15, 7), centredGrid([61, 53, 22]), { noise: 0.02 }));
      const folder = folderOf({
        'a.raw': joined(Buffer.alloc(skipBytes), bytesOf(ring.map(valueOf), type, endian === 'big')),
      });
      const { layouts } = await suggestRaw(folder);
      expect(layouts[0]).toEqual({ size: [61, 53, 22], type, endian, skipBytes, from: 'content' });
    },
  );

  test('get a suggestion from their name, or from their length alone', async () => {
    expect((await suggestRaw(folderOf({ 'a_19x17x3_int16.raw': BODY }))).layouts[0]).toMatchObject({
      ...raw,
      from: 'name',
    });
    expect((await suggestRaw(folderOf({ 'a.raw': Buffer.alloc(40 ** 3) }))).layouts[0]).toMatchObject({
      size: [40, 40, 40],
    });
  });

  test('are previewed even where the layout does not fit', async () => {
    const [folder, layout] = [folderOf({ 'a.raw': BODY }), { ...raw, endian: 'little', skipBytes: 0 }];
    const { width, height, pixels, problem } = await previewRaw(folder, layout);
    expect([width, height, pixels[0], pixels.at(-1), problem]).toEqual([384, 344, 0, 255, undefined]);
    expect((await previewRaw(folder, { ...layout, size: [20, 17, 3] })).problem).toMatch(/need 2,040/);
  });
});

describe('the list of series', () => {
  test('has a thumbnail in true proportions for each, or the reason why it cannot be opened', async () => {
    const cut = series(
      undefined,
      () => ({ SeriesInstanceUID: '2.25.5', SeriesNumber: 5, PixelData: Buffer.alloc(8) }),
      { prefix: 'X' },
    );
    const [good, bad, file] = await listSeries(folderOf({ ...series(), ...cut, 'b.nrrd': nrrd({}, BODY) }));
    expect(good).toMatchObject({ id: '4', modality: 'CT', isChosen: true, thumbnail: { width: 72, height: 128 } });
    expect(bad.problem).toMatch(/X0 is cut short/);
    expect(file).toMatchObject({ id: 'b.nrrd', isChosen: false, thumbnail: good.thumbnail });
  });

  test('previews the slice asked for', async () => {
    const folder = folderOf({ 'a.nrrd': nrrd({}, bytesOf(sampled((i, j, k) => (k === 2 ? -i : i)))) });
    expect([(await previewSlice(folder)).pixels[0], (await previewSlice(folder, {}, 2)).pixels[0]]).toEqual([0, 255]);
  });
});
