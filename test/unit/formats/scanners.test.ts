import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { openScan } from '../../../src-core/formats/open-scan';
import { alongAxes, bytesOf, expectField, expectPlacement, expectRefusal, folderMaker } from './support/known-field';
import { joined, sampled, SIZE } from './support/known-field';
import { pcr, vgi, xtekct } from './support/text-headers';
import { plane, tiff } from './support/tiff-writer';

const folderOf = folderMaker();
const FLOATS = bytesOf(sampled(), 'float32');
const pictures = (prefix, count, { by = 0, step = 1 } = {}) =>
  Object.fromEntries(
    Array.from({ length: count }, (_, k) => [
      `${prefix}${String(k * step).padStart(4, '0')}.tif`,
      tiff([plane(k, by)]),
    ]),
  );
const radiographs = (prefix) => pictures(prefix, 8, { by: 9000 });
const log = (lines = '') =>
  `[Acquisition]\r\nImage Pixel Size (um)=9\r\n[Reconstruction]\r\nPixel Size (um)=17,5\r\n${lines}`;

describe("a scanner's folder opens its reconstruction", () => {
  test.each([
    ['GE', { ...radiographs('part'), 'part.pcr': pcr(), 'part.vol': FLOATS }, ['part.pcr', 'part.vol'], 0.05],
    [
      'GE with a .vgi that has no scale',
      {
        ...radiographs('part'),
        'part.pca': '[CT]',
        'part.pcr': pcr(),
        'part.vgi': vgi('Name = part.vol', '1 1 1'),
        'part.vol': FLOATS,
      },
      ['part.pca', 'part.vgi'],
      0.05,
    ],
    ['GE with exported slices', { ...radiographs('part'), 'part.pcr': pcr(), ...pictures('out/s', 3) }, [], 0.05],
    [
      'Nikon with a .vgi',
      {
        ...radiographs('a_'),
        'a.xtekct': xtekct(),
        'a_01/a.vgi': vgi('Name = a.vol', '0.04 0.04 0.04'),
        'a_01/a.vol': FLOATS,
      },
      ['a.xtekct', 'a_01'],
      0.04,
    ],
    ['Nikon without', { ...radiographs('a_'), 'a.xtekct': xtekct(), 'a_01/a_01.vol': FLOATS }, ['a_01/a_01.vol'], 0.04],
    [
      'Nikon with slices',
      { ...radiographs('a_'), 'a.xtekct': xtekct(), ...pictures('a_01/a_', 3) },
      ['a.xtekct'],
      0.04,
    ],
    [
      'SkyScan',
      {
        ...radiographs('b_'),
        'b_.log': log(),
        'Rec/b__rec.log': log(),
        ...pictures('Rec/b__rec', 3),
        ...pictures('Rec/b__rec_spr', 1),
      },
      ['Rec', 'Rec/b__rec.log', 'Rec/b__rec0001.tif'],
      0.0175,
    ],
  ])('%s', async (_, files, others, mm) => {
    const folder = folderOf(files);
    for (const path of ['.', ...others]) {
      const scan = await openScan(join(folder, path));
      expectField(scan);
      expectPlacement(scan, alongAxes(mm, mm, mm));
      expect(scan.spacingAssumed).toBe(false);
      expect(scan.series.filter(({ size }) => size[2] === 3)).toHaveLength(1);
    }
  });

  test("with the step between SkyScan's sections", async () => {
    const files = { 'b_rec.log': log('Section to Section Step=2'), ...pictures('b_rec', 3, { step: 2 }) };
    expectPlacement(await openScan(folderOf(files)), alongAxes(0.0175, 0.0175, 0.035));
  });

  test('or says why it cannot', async () => {
    const alone = await openScan(folderOf({ ...radiographs('b_'), 'b_.log': log() }));
    expect(alone.warnings.join()).toMatch(/radiographs and not slices/);
    const cut = folderOf({ ...radiographs('part'), 'part.pcr': pcr(), 'part.vol': FLOATS.subarray(4) });
    await expectRefusal(openScan(cut), /part.vol holds 3,872 bytes.*part.pcr belongs to it/);
    await expectRefusal(
      openScan(folderOf({ ...radiographs('p'), 'p.pca': '[CT]', 'p.vol': FLOATS })),
      /p.vol .*--size/,
    );
  });
});

describe('a .vgi', () => {
  const open = (text, files = { 'a.vol': FLOATS }) => openScan(join(folderOf({ 'a.vgi': text, ...files }), 'a.vgi'));

  test('is read by what its file section states, and names what is not applied', async () => {
    const scan = await open(vgi('Name = a.vol\nMirror = 0 0 1\nSkip = 0 0 0'));
    expectField(scan);
    expectPlacement(scan, alongAxes(0.5, 1, 2.5));
    expect(scan.warnings).toEqual([expect.stringMatching(/sets "Mirror"/)]);
  });

  test('may list a file for each slice, raw or a picture', async () => {
    const sections = (format, nameAt) =>
      vgi()
        .replace(/\[file1\][^{]*/, () =>
          [0, 1, 2]
            .map((k) => `[file${k + 1}]\nFileFormat = ${format}\nSize = 19 17 1\nName = ${nameAt(k)}\n`)
            .join(''),
        )
        .replace('19 17 2', '19 17 3');
    const slices = Object.fromEntries([0, 1, 2].map((k) => [`s${k}.raw`, bytesOf(plane(k))]));
    for (const scan of [
      await open(
        sections('raw', (k) => `s${k}.raw`),
        slices,
      ),
      await open(
        sections('tiff', (k) => `s000${k}.tif`),
        pictures('s', 3),
      ),
    ]) {
      expectField(scan);
      expectPlacement(scan, alongAxes(0.5, 1, 2.5));
    }
  });
});

test.each([
  ['a wider type', FLOATS, /fits 4 bytes a voxel\.$/],
  ['a longer side', joined(bytesOf(sampled()), Buffer.alloc(2 * 19 * 3)), /fits 19 x 18 x 3 voxels, for one\.$/],
  ['more than a header could be', Buffer.alloc(5003), /Check --size and --type\.$/],
])('no header is advised for a raw file that has %s', (_, bytes, message) =>
  expectRefusal(openScan(folderOf({ 'a.raw': bytes }), { raw: { size: SIZE, type: 'int16' } }), message),
);
