import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { zipSync } from 'fflate';
import { describe, expect, test } from 'vitest';
import { openScan } from '../../../src-core/formats/open-scan';
import { applyAffine } from '../../../src-core/volume/affine';
import { sampleLinear } from '../../../src-core/volume/sample';
import { worldToVoxel } from '../../../src-core/volume/volume';
import { bytesOf, sampled } from './support/known-field';
import { dicomFile, enhanced, mosaic, positionAt, series, slice, slicePixels } from './support/dicom-writer';
import {
  expectField,
  expectPlacement,
  expectRefusal,
  field,
  folderMaker,
  joined,
  PLACEMENT,
} from './support/known-field';

const folderOf = folderMaker();
const open = (files, options) => openScan(folderOf(files), options);
const raised = (by) => (i, j, k) => field(i, j, k) + by;
const upTo = (count) => Array.from({ length: count }, (_, k) => k);

function expectKnown(scan, valueAt = field, slices = 3) {
  expectField(scan, valueAt, { size: [19, 17, slices] });
  expectPlacement(scan);
}

describe('one series', () => {
  test.each([
    ['explicit types', {}],
    ['implicit types', { implicit: true }],
    ['no preamble', { bare: true }],
    ['neither preamble nor types', { bare: true, implicit: true }],
    ['implicit types declared as explicit', { implicit: true, transferSyntax: '1.2.840.10008.1.2.1' }],
    ['plain pixels declared as JPEG', { transferSyntax: '1.2.840.10008.1.2.4.70' }],
  ])('is placed by its positions alone, with %s', async (_, style) => {
    const scan = await open(series([1, 2, 0], undefined, style));
    expectKnown(scan);
    expect(scan.warnings).toEqual([]);
    expect(JSON.stringify({ ...scan, volume: null })).not.toContain('Phantom');
  });

  test.each([
    ['decimal commas and padding', () => ({ PixelSpacing: ' 1,0\\0,5\0' })],
    ['empty UIDs', () => ({ SOPInstanceUID: '', SeriesInstanceUID: '', InstanceNumber: '' })],
    ['one instance UID for all', () => ({ SOPInstanceUID: '1.2' })],
    ['a series UID for each', (k) => ({ SeriesInstanceUID: `1.${k}` })],
    ['a slope of zero', () => ({ RescaleSlope: 0 })],
    ['cosines that are not unit vectors', () => ({ ImageOrientationPatient: [3, 4, 0, -6.4, 4.8, -6] })],
    ['cosines that wobble', (k) => ({ ImageOrientationPatient: [0.6, 0.8, k * 1e-5, -0.64, 0.48, -0.6] })],
    ['a trigger time and acquisition for each', (k) => ({ TriggerTime: 50 * k, AcquisitionNumber: k })],
  ])('tolerates %s', async (_, changesAt) => expectKnown(await open(series(undefined, changesAt))));

  test.each([{}, { delimited: true }, { implicit: true }, { implicit: true, delimited: true }])(
    'is read from an enhanced file in the style %o',
    async (style) => expectKnown(await open({ a: enhanced(style) })),
  );

  test('has as many frames as its pixels fill, where it does not state their number', async () => {
    expectKnown(await open({ a: enhanced({}, { NumberOfFrames: undefined }) }));
    const one = enhanced({}, { NumberOfFrames: undefined, PixelData: slicePixels(field, 0) });
    expect((await open({ a: one })).volume.size).toEqual([19, 17, 1]);
  });

  test('is unpacked from a mosaic, which is refused by name without its private header', async () => {
    expectKnown(await open({ a: mosaic() }));
    await expectRefusal(open({ a: mosaic({ SiemensImageHeader: undefined }) }), /a is a mosaic/);
  });

  test('is placed by the detector of a SPECT volume, whose spacing may run backwards', async () => {
    const { ImagePositionPatient, ImageOrientationPatient, ...rest } = slice(2);
    const frames = {
      ...rest,
      NumberOfFrames: 3,
      SliceVector: [1, 2, 3],
      SpacingBetweenSlices: -2.5,
      DetectorInformationSequence: [{ ImagePositionPatient, ImageOrientationPatient }],
      PixelData: joined(...[2, 1, 0].map((k) => slicePixels(field, k))),
    };
    expectKnown(await open({ a: dicomFile(frames) }));
  });

  test('opens from any of its files, a DICOMDIR, an archive, or gzipped files', async () => {
    const files = series(undefined, undefined, { prefix: 'disc/DICOM/IM' });
    const clutter = {
      'disc/DICOMDIR': dicomFile({ Modality: 'CT' }),
      'disc/README': joined('text'),
      'disc/DICOM/._IM1': joined('x'),
    };
    const disc = { ...files, ...clutter };
    const folder = folderOf({
      ...disc,
      'packed.ZIP': zipSync(disc),
      download: zipSync(disc),
      'in/README': 'text',
      'in/stored.zip': zipSync(disc, { level: 0 }),
    });
    for (const path of ['disc', 'disc/DICOM/IM1', 'disc/DICOMDIR', 'packed.ZIP', 'download', 'in']) {
      expectKnown(await openScan(join(folder, path)));
    }
    expectKnown(
      await open(Object.fromEntries(Object.entries(files).map(([name, bytes]) => [`${name}.gz`, gzipSync(bytes)]))),
    );
  });

  test('with no positions is stacked by location or number, and its spacing is marked as assumed', async () => {
    const changes = [
      (k) => ({ SliceLocation: 2.5 * k }),
      (k) => ({ InstanceNumber: k + 1, SpacingBetweenSlices: 2.5 }),
    ];
    for (const changesAt of changes) {
      const scan = await open(series([2, 0, 1], (k) => ({ ImagePositionPatient: positionAt(0), ...changesAt(k) })));
      expectKnown(scan);
      expect(scan.spacingAssumed).toBe(true);
    }
  });
});

describe('values', () => {
  const withPixels = (valueAt, changes) =>
    open(series(undefined, (k) => ({ PixelData: slicePixels(valueAt, k), ...changes })));

  test('keep only the stored bits, with their sign', async () => {
    const stored = raised(-900);
    expectKnown(await withPixels((...at) => (stored(...at) & 0xfff) | 0x5000, { BitsStored: 12, HighBit: 11 }), stored);
    expectKnown(await withPixels((...at) => (stored(...at) << 4) | 5, { BitsStored: 12, HighBit: 15 }), stored);
  });

  test.each([0, 1])(
    'lose one stray bit in an otherwise clean slice, with representation %i',
    async (PixelRepresentation) => {
      const stored = raised(-900 * PixelRepresentation);
      const pixels = (k) =>
        bytesOf(sampled((i, j) => stored(i, j, k) ^ (i === k && j === 1 ? 0x1000 << k : 0), [18, 2, 1]));
      const changesAt = (k) => ({
        Columns: 18,
        Rows: 2,
        BitsStored: 12,
        HighBit: 11,
        PixelRepresentation,
        PixelData: pixels(k),
      });
      expectField(await open(series(upTo(4), changesAt)), stored, { size: [18, 2, 4] });
    },
  );

  test('go through a modality table, or a negative slope', async () => {
    const table = { LUTDescriptor: [1000, 100, 16], LUTData: upTo(1000).map((n) => 3 * n) };
    const mapped = (...at) => 3 * Math.min(Math.max(field(...at) - 100, 0), 999);
    expectKnown(await withPixels(field, { ModalityLUTSequence: [table] }), mapped);
    expectKnown(await withPixels(field, { RescaleSlope: -2, RescaleIntercept: 5 }), (...at) => 5 - 2 * field(...at));
  });

  test.each([
    [-2000, {}],
    [63_536, { PixelRepresentation: 0, BitsStored: 12, HighBit: 11 }],
  ])("give a padding of %i the slice's lowest value", async (padding, changes) => {
    const padded = (outside) => (i, j, k) => (i > 15 ? outside(k) : field(i, j, k));
    const scan = await withPixels(
      padded(() => padding),
      { PixelPaddingValue: padding, ...changes },
    );
    expectKnown(
      scan,
      padded((k) => field(0, 0, k)),
    );
  });

  test('keep a padding of zero, which is the background of a masked scan', async () => {
    const masked = (i, j, k) => (i > 15 ? 0 : 500 + field(i, j, k));
    expectKnown(await withPixels(masked, { PixelPaddingValue: 0 }), masked);
  });

  test('stay as stored in MONOCHROME1', async () => {
    const scan = await withPixels(field, { PhotometricInterpretation: 'MONOCHROME1' });
    expectKnown(scan);
    expect(scan.whiteIsLow).toBe(true);
  });
});

describe('resampling', () => {
  /** Interpolation is exact on a linear field, but for rounding the slices and the result. */
  async function expectLinearField(origins, warning) {
    const linear = ([x, y, z]) => 21 * x - 13 * y + 17 * z;
    const pointAt = (i, j, n) => applyAffine(PLACEMENT, [i + origins[n][0], j + origins[n][1], origins[n][2]]);
    const changesAt = (n) => ({
      ImagePositionPatient: pointAt(0, 0, n),
      PixelData: slicePixels((i, j) => Math.round(linear(pointAt(i, j, n))), n),
    });
    const { volume, warnings } = await open(series(upTo(origins.length), changesAt));
    expect(warnings.join()).toMatch(warning);
    const [i, j, k] = [0, 1, 2].map((axis) => [0, 4, 8].map((row) => volume.affine[row + axis]));
    for (const [a, b] of [
      [i, j],
      [j, k],
      [k, i],
    ])
      expect(a[0] * b[0] + a[1] * b[1] + a[2] * b[2]).toBeCloseTo(0, 6);
    for (const n of origins.keys()) {
      const point = pointAt(9, 8, n);
      expect(Math.abs(sampleLinear(volume, ...worldToVoxel(volume, point)) - linear(point))).toBeLessThanOrEqual(1);
    }
    return volume;
  }

  test('straightens a tilted stack', () =>
    expectLinearField(
      upTo(6).map((k) => [0, 0.9 * k, k]),
      /tilted by 19.8°/,
    ));
  test('evens out two spacings', () =>
    expectLinearField(
      [0, 0.4, 0.8, 1.2, 2.1, 3, 3.9].map((k) => [0, 0, k]),
      /from 1 mm to 2.25 mm/,
    ));
  test('lines up shifted slices', () =>
    expectLinearField(
      upTo(5).map((k) => [1.3 * (k % 2), 0, k]),
      /shifted/,
    ));

  test('fills a gap, names it, and keeps every slice exactly', async () => {
    const scan = await open(series([0, 1, 2, 5, 6, 7]));
    expectKnown(scan, field, 8);
    expect(scan.warnings.join()).toMatch(/gap of 7.5 mm between IM2 and IM3/);
  });

  test('leaves alone positions that are only rounded', async () => {
    const roughly = (k) => ({ ImagePositionPatient: positionAt(1.013 * k).map((mm) => mm.toFixed(1)) });
    const scan = await open(series(upTo(12), roughly));
    expectField(scan, field, { size: [19, 17, 12] });
    expect(scan.warnings).toEqual([]);
  });
});

describe('several scans', () => {
  const second = (changes, steps) =>
    series(steps, (k) => ({ PixelData: slicePixels(raised(50), k), ...changes }), { prefix: 'X' });

  test('give the largest series, or the one asked for by number, UID or file', async () => {
    const folder = folderOf({ ...series(upTo(4)), ...second({ SeriesInstanceUID: '2.25.9', SeriesNumber: 2 }) });
    const largest = await openScan(folder);
    expectKnown(largest, field, 4);
    expect(largest.warnings.join()).toMatch(/--series: 2 \(19 x 17 x 3\)/);
    for (const wanted of ['2', '2.25.9']) expectKnown(await openScan(folder, { series: wanted }), raised(50));
    expectKnown(await openScan(join(folder, 'X1')), raised(50));
    await expectRefusal(openScan(folder, { series: '7' }), /no series "7". Choose from 2 \(.*4 \(/);
  });

  test.each([
    ['echo', { EchoTime: 80 }],
    ['image type', { ImageType: 'ORIGINAL\\PRIMARY\\P' }],
    ['acquisition', { AcquisitionNumber: 2 }],
    ['instance number alone', { InstanceNumber: 99 }],
  ])('within a series are told apart by %s', async (_, changes) => {
    const files = { ...series(), ...second({ InstanceNumber: 50, ...changes }) };
    expectKnown(await open(files));
    expectKnown(await open(files, { series: '4.2' }), raised(50));
  });

  test('that overlap at different planes are not shuffled together', async () => {
    const scan = await open({ ...series(upTo(5)), ...second({ AcquisitionNumber: 2 }, [0.2, 1.2, 2.2, 3.2]) });
    expectKnown(scan, field, 5);
    expect(scan.series).toHaveLength(2);
  });

  test('are not made of two passes that meet at one plane', async () => {
    expectKnown(
      await open({ ...series(upTo(4)), ...series([3, 4, 5, 6], () => ({ AcquisitionNumber: 2 }), { prefix: 'X' }) }),
      field,
      7,
    );
  });

  test('are not made of copies, localizers or reference pictures', async () => {
    const files = series();
    const scout = dicomFile(slice(1.5, { ImageType: 'ORIGINAL\\PRIMARY\\LOCALIZER' }));
    const picture = dicomFile(slice(0, { ImageOrientationPatient: [0, 1, 0, 0, 0, -1] }));
    const folder = folderOf({ ...files, 'A cut copy': files.IM1.subarray(0, -99), scout, picture });
    for (const path of [folder, join(folder, 'scout')]) {
      const scan = await openScan(path);
      expectKnown(scan);
      expect(scan.series).toHaveLength(1);
    }
  });
});

describe('refusals', () => {
  test('name a slice that is cut short', async () => {
    const files = series();
    await expectRefusal(open({ ...files, IM1: files.IM1.subarray(0, -2) }), /IM1 is cut short/);
  });

  test('come before allocating for frames that the file cannot hold', () =>
    expectRefusal(
      open({ a: dicomFile(slice(0, { Rows: 9000, Columns: 9000, NumberOfFrames: 50_000 })) }),
      /too large/,
    ));

  test('meet images that turn about an axis', () => {
    const turned = (k) => ({ ImageOrientationPatient: [Math.cos(k), Math.sin(k), 0, 0, 0, -1] });
    return expectRefusal(open(series(upTo(6), turned)), /not parallel/);
  });

  test.each([0, 6])('meet a changed byte in an archive of level %i', async (level) => {
    const archive = zipSync(series(), { level });
    archive[archive.length >> 1] ^= 0x10;
    const outcome = await open({ 'a.zip': archive }).then(
      ({ warnings }) => warnings.join(),
      ({ message }) => message,
    );
    expect(outcome).toMatch(/IM1 is (damaged|cut short)/);
  });
});
