import { deflateRawSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { openScan } from '../../../src-core/formats/open-scan';
import { spacingOf } from '../../../src-core/volume/affine';
import { seededRandom } from '../../../src-core/volume/random';
import { dicomFile, maskOf, packedBits, positionAt, segmentation, series } from './support/dicom-writer';
import { slice, slicePixels, uihMosaic } from './support/dicom-writer';
import {
  bytesOf,
  expectField,
  expectPlacement,
  expectRefusal,
  field,
  folderMaker,
  joined,
} from './support/known-field';

const folderOf = folderMaker();
const raised = (by) => (i, j, k) => field(i, j, k) + by;
const upTo = (count, from = 0) => Array.from({ length: count }, (_, k) => from + k);

function expectKnown(scan, valueAt = field, slices = 3) {
  expectField(scan, valueAt, { size: [19, 17, slices] });
  expectPlacement(scan);
}

/** Every `[volume, k]` of three volumes of three slices, in a seeded order. */
function jumbled() {
  const random = seededRandom(5);
  return upTo(9)
    .map((at) => ({ at, key: random() }))
    .sort((a, b) => a.key - b.key)
    .map(({ at }) => [Math.floor(at / 3), at % 3]);
}

const asFiles = (frames, changesAt) =>
  Object.fromEntries(
    frames.map(([n, k], at) => [
      `IM${at}`,
      dicomFile(slice(k, { InstanceNumber: at + 1, PixelData: slicePixels(raised(n), k), ...changesAt(n, k) })),
    ]),
  );

const asFrames = (frames, groupsAt) => ({
  a: dicomFile(
    slice(0, {
      NumberOfFrames: frames.length,
      PerFrameFunctionalGroupsSequence: frames.map(([n, k]) => ({
        PlanePositionSequence: [{ ImagePositionPatient: positionAt(k) }],
        ...groupsAt(n, k),
      })),
      PixelData: joined(...frames.map(([n, k]) => slicePixels(raised(n), k))),
    }),
  ),
});

const direction = (n) => ({ DiffusionGradientOrientation: upTo(3).map((axis) => Number(axis === n)) });

describe('jumbled volumes of one series', () => {
  test.each([
    ['time points', asFiles, (n) => ({ TemporalPositionIdentifier: 9 + n })],
    ['PET frames', asFiles, (n) => ({ FrameReferenceTime: 60_000 * n })],
    ['image indices', asFiles, (n, k) => ({ ImageIndex: 3 * n + k + 1 })],
    ['times that differ by slice', asFiles, (n, k) => ({ AcquisitionTime: `10${n}0${k}5.25`, AcquisitionNumber: k })],
    ['times across midnight', asFiles, (n) => ({ AcquisitionDate: `2020010${1 + n}`, AcquisitionTime: `${23 - n}00` })],
    ['trigger times that differ by slice', asFiles, (n, k) => ({ TriggerTime: 90 * n + 7 * k })],
    ['flip angles', asFiles, (n) => ({ FlipAngle: 5 + 5 * n })],
    [
      "a vendor's b-values",
      asFiles,
      (n) => ({ Modality: 'MR', SiemensMRCreator: 'SIEMENS MR HEADER', SiemensBValue: 500 * n }),
    ],
    ['phases', asFrames, (n) => ({ CardiacSynchronizationSequence: [{ NominalCardiacTriggerDelayTime: 40 * n }] })],
    [
      'dimension indices',
      asFrames,
      (n, k) => ({ FrameContentSequence: [{ DimensionIndexValues: [1, k + 1, n + 1] }] }),
    ],
  ])('come in the order of their %s', async (_, write, changesAt) => {
    const folder = folderOf(write(jumbled(), changesAt));
    for (const n of upTo(3)) {
      const scan = await openScan(folder, { series: `4.${n + 1}` });
      expectKnown(scan, raised(n));
      expect(scan.warnings).toEqual([]);
    }
  });

  test.each([
    [asFiles, (n) => ({ DiffusionBValue: 1000, ...direction(n) })],
    [asFrames, (n) => ({ MRDiffusionSequence: [{ DiffusionGradientDirectionSequence: [direction(n)] }] })],
  ])('are told apart by their directions of diffusion', async (write, changesAt) => {
    const folder = folderOf(write(jumbled(), changesAt));
    for (const { id, description } of (await openScan(folder)).series) {
      const n = description.split(' ').slice(-3).indexOf('1');
      expectKnown(await openScan(folder, { series: id }), raised(n));
    }
  });

  test('are told apart by the time slots of a gated SPECT', async () => {
    const frames = jumbled();
    const gated = slice(0, {
      NumberOfFrames: 9,
      SpacingBetweenSlices: 2.5,
      TimeSlotVector: frames.map(([n]) => n + 1),
      SliceVector: frames.map(([, k]) => k + 1),
      PixelData: joined(...frames.map(([n, k]) => slicePixels(raised(n), k))),
    });
    expectKnown(await openScan(folderOf({ a: dicomFile(gated) }), { series: '4.3' }), raised(2));
  });

  test('are told apart with slice locations for positions', async () => {
    const changesAt = (n, k) => ({ ImagePositionPatient: undefined, SliceLocation: 2.5 * k, EchoTime: 10 + n });
    expectField(await openScan(folderOf(asFiles(jumbled(), changesAt)), { series: '4.2' }), raised(1));
  });

  test('get a warning where only numbers decide, or a slice is missing from their order', async () => {
    const warningsOf = async (...given) => (await openScan(folderOf(asFiles(...given)))).warnings.join();
    expect(await warningsOf(jumbled(), () => ({}))).toMatch(/only the numbering/);
    expect(await warningsOf(jumbled().slice(1), (n, k) => ({ ImageIndex: 3 * n + k }))).toMatch(/slices are missing/);
  });
});

describe('distant stacks', () => {
  const frames = [...upTo(4).map((k) => [0, k]), ...upTo(4).map((k) => [1, 30 + 2 * k])];

  test.each([
    ['with their ids', asFrames(frames, (n) => ({ FrameContentSequence: [{ StackID: n + 1 }] }))],
    ['without', asFiles(frames, () => ({}))],
  ])('are separate scans, %s', async (_, files) => {
    const folder = folderOf(files);
    expectKnown(await openScan(folder), field, 4);
    expectField(await openScan(folder, { series: '4.2' }), (i, j, k) => field(i, j, 30 + 2 * k) + 1, {
      size: [19, 17, 4],
    });
  });

  test('are one scan where the numbers show that slices are missing, or where the stacks join', async () => {
    const gapped = series([0, 1, 2, 10, 11, 12], (k) => ({ InstanceNumber: k }));
    expectKnown(await openScan(folderOf(gapped)), field, 13);
    const joining = asFrames(
      upTo(6).map((k) => [0, k]),
      (_, k) => ({ FrameContentSequence: [{ StackID: k < 3 ? 1 : 2 }] }),
    );
    expectKnown(await openScan(folderOf(joining)), field, 6);
  });
});

describe('a segmentation', () => {
  const frames = [
    [2, 6],
    [1, 0],
    [2, 3],
    [1, 1],
    [2, 4],
    [1, 4],
  ];
  const maskAt = (segment, held) => (i, j, k) =>
    held.some((frame) => frame[0] === segment && frame[1] === k) ? maskOf(segment)(i, j, k) : 0;
  const rle = (bytes) =>
    joined(
      bytesOf([1, 64], 'uint32'),
      Buffer.alloc(56),
      [...bytes].flatMap((byte) => [0, byte]),
    );

  test.each([
    ['plain', {}],
    ['with no stated step', { SpacingBetweenSlices: undefined }],
    [
      'in deflated frames',
      { transferSyntax: '1.2.840.10008.1.2.8.1', encode: (bits) => deflateRawSync(packedBits(bits)) },
    ],
    ['in runs of bytes', { transferSyntax: '1.2.840.10008.1.2.5', encode: rle }],
    ['in runs of packed bits', { transferSyntax: '1.2.840.10008.1.2.5', encode: (bits) => rle(packedBits(bits)) }],
  ])('gives each segment on one grid, with absent frames empty: %s', async (_, changes) => {
    const folder = folderOf({ a: segmentation(frames, changes) });
    for (const segment of [1, 2]) {
      const scan = await openScan(folder, { series: `300.${segment}` });
      expectKnown(scan, maskAt(segment, frames), 7);
      expect(scan.warnings).toEqual([]);
      expect(scan.series[1].description).toBe('segment 2, Tumör');
    }
  });

  test('takes the stated step where no two frames are neighbours', async () => {
    const sparse = [
      [1, 0],
      [1, 2],
      [1, 4],
    ];
    expectKnown(await openScan(folderOf({ a: segmentation(sparse) })), maskAt(1, sparse), 5);
  });

  test('gives way to its scan', async () => {
    expectKnown(await openScan(folderOf({ a: segmentation(frames), ...series() })));
  });
});

test("United Imaging's mosaic is unpacked, and refused by name without its positions", async () => {
  expectKnown(await openScan(folderOf({ a: uihMosaic() })), field, 5);
  await expectRefusal(openScan(folderOf({ a: uihMosaic({ UihTileSequence: undefined }) })), /a is a mosaic.*United/);
});

test('an ultrasound region of tissue gives the spacing, unless another disagrees', async () => {
  const region = (RegionSpatialFormat, PhysicalDeltaX) => ({
    RegionSpatialFormat,
    PhysicalUnitsXDirection: 3,
    PhysicalUnitsYDirection: 3,
    PhysicalDeltaX,
    PhysicalDeltaY: 0.1,
  });
  const open = (...SequenceOfUltrasoundRegions) =>
    openScan(folderOf(series(undefined, () => ({ PixelSpacing: undefined, SequenceOfUltrasoundRegions }))));
  expectKnown(await open(region(3, 9), region(1, 0.05)));
  const unsure = await open(region(1, 0.02), region(1, 0.05));
  expect([unsure.spacingAssumed, spacingOf(unsure.volume.affine)[0]]).toEqual([true, 1]);
});
