import { closeSync, ftruncateSync, openSync, readFileSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { deflateSync, gunzipSync, gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { describeScan, openScan } from '../../../src-core/formats/open-scan';
import { writeVolume } from '../../../src-core/formats/write-volume';
import { affineFromAxes, applyAffine } from '../../../src-core/volume/affine';
import { cross, normalize, scale } from '../../../src-core/volume/vec3';
import { VOXEL_ARRAYS, voxelToWorld } from '../../../src-core/volume/volume';
import {
  alongAxes,
  bytesOf,
  expectField,
  expectPlacement,
  expectRefusal,
  field,
  folderMaker,
} from './support/known-field';
import { joined, largestDifference, PLACEMENT, sampled, valuesOf } from './support/known-field';
import { metaImage, nrrd } from './support/text-headers';

const folderOf = folderMaker();
const open = (files, options) => openScan(join(folderOf(files), Object.keys(files)[0]), options);
const BODY = bytesOf(sampled());
const sliceFiles = (nameAt) =>
  Object.fromEntries([0, 1, 2].map((k) => [nameAt(k), BODY.subarray(646 * k, 646 * (k + 1))]));

describe('NRRD and MetaImage', () => {
  test.each([...Object.keys(VOXEL_ARRAYS), 'int64', 'uint64'])('hold %s in either byte order', async (type) => {
    const valueAt = (i, j, k) => (field(i, j, k) >> 4) - (type.startsWith('u') ? 0 : 60);
    for (const endian of ['little', 'big']) {
      const body = bytesOf(sampled(valueAt), type, endian === 'big');
      expectField(
        await open({ 'a.nrrd': nrrd({ type: type === 'float64' ? 'double' : type, endian }, body) }),
        valueAt,
      );
    }
  });

  test.each([
    ['gzip with skipped bytes', { a: nrrd({ encoding: 'gz', 'byte skip': 3 }, gzipSync(joined('abc', BODY))) }],
    ['text', { a: nrrd({ encoding: 'ascii', endian: 'big' }, sampled().join(' \r\n')) }],
    ['hexadecimal', { a: nrrd({ encoding: 'hex' }, BODY.toString('hex').replace(/.{71}/g, '$&\n')) }],
    ['skipped lines', { 'a.nhdr': nrrd({ 'line skip': 2, datafile: 'b' }), b: joined('one\ntwo\n', BODY) }],
    ['data at the end', { 'a.nhdr': nrrd({ 'byte skip': -1, 'data file': 'b' }), b: joined('header', BODY) }],
    ['a data file in another case', { 'a.nhdr': nrrd({ 'data file': 'C:\\old\\Ä.raw' }), 'a\u0308.RAW': BODY }],
    [
      'numbered files',
      { 'a.nhdr': nrrd({ 'data file': 's%03d.raw 9 5 -2' }), ...sliceFiles((k) => `s00${9 - 2 * k}.raw`) },
    ],
    ['listed files', { 'a.nhdr': nrrd({ 'data file': 'LIST\nc\nb\na' }), ...sliceFiles((k) => 'cba'[k]) }],
    ['the data file named in place of its header', { 'a.raw': BODY, 'a.nhdr': nrrd({ 'data file': 'a.raw' }) }],
    [
      'centimetres in LAS',
      {
        a: nrrd(
          {
            space: 'left-anterior-superior',
            'space units': '"cm" "cm" "cm"',
            'space directions': '( 0.03, -0.04, 0 ) (-0.064,-0.048,-0.06) (-0.12,-0.09,0.2)',
            'space origin': '(1.1,0.7,2.3)',
          },
          BODY,
        ),
      },
    ],
    ['a header in UTF-16', { 'a.nhdr': Buffer.from(`\uFEFF${nrrd({ datafile: 'b' })}`, 'utf16le'), b: BODY }],
    ['lines that end in CR', { 'a.mhd': `${metaImage({ ElementDataFile: 'b' })}`.replaceAll('\n', '\r'), b: BODY }],
    ['MetaImage in zlib', { a: metaImage({ CompressedData: 'True' }, deflateSync(BODY)) }],
    ['MetaImage in big-endian', { a: metaImage({ ElementByteOrderMSB: 'True' }, bytesOf(sampled(), 'int16', true)) }],
    ['MetaImage in text', { a: metaImage({ BinaryData: 'False' }, sampled().join(' ')) }],
    [
      'MetaImage after a header',
      { 'a.mhd': metaImage({ HeaderSize: -1, ElementDataFile: 'b c' }), 'b c': joined('x', BODY) },
    ],
    [
      'MetaImage in listed files',
      { 'a.mhd': metaImage({ ElementDataFile: 'LIST 2D\nc\nb\na' }), ...sliceFiles((k) => 'cba'[k]) },
    ],
    [
      'MetaImage in microns',
      {
        a: metaImage(
          { DistanceUnits: 'um', Offset: undefined, Position: '11e3 -7e3 23e3', ElementSpacing: '500 1000 2500,0' },
          BODY,
        ),
      },
    ],
  ])('are read with %s', async (_, files) => {
    const scan = await open(files);
    expectField(scan);
    expectPlacement(scan);
    expect(scan.warnings).toEqual([]);
  });

  test.each([0, 2, 3])('may have layers on axis %i, as volumes or as colours', async (axis) => {
    const inserted = (three, extra) => three.toSpliced(axis, 0, extra);
    const inner = [1, 0, 19 * 17, 19 * 17 * 3][axis];
    const voxels = sampled();
    const layered = Array.from({ length: 3 * voxels.length }, (_, at) => {
      const layer = Math.floor(at / inner) % 3;
      return voxels[(at % inner) + inner * Math.floor(at / inner / 3)] + 1000 * layer;
    });
    const file = (kind) => {
      const directions = inserted(['(0.3,0.4,0)', '(-0.64,0.48,-0.6)', '(-1.2,0.9,2)'], 'none').join(' ');
      const kinds = inserted(['domain', 'domain', 'domain'], kind).join(' ');
      return {
        a: nrrd(
          { dimension: 4, sizes: inserted([19, 17, 3], 3).join(' '), kinds, 'space directions': directions },
          bytesOf(layered),
        ),
      };
    };
    expectField(await open(file('list'), { series: '3' }), (...at) => field(...at) + 2000);
    expectField(await open(file('RGB-color')), (...at) => field(...at) + 587 + 228);
  });

  test('with no placement lie along the axes, and with no spacing say that it is assumed', async () => {
    const bare = { space: undefined, 'space directions': undefined, 'space origin': undefined };
    const spaced = await open({ a: nrrd({ ...bare, spacings: '2 3 4' }, BODY) });
    expectPlacement(spaced, alongAxes(2, 3, 4));
    expect(spaced.spacingAssumed).toBe(false);
    expect((await open({ a: nrrd(bare, BODY) })).warnings.join()).toMatch(/1 x 1 x 1 mm is assumed/);
    const corrected = await open({ a: nrrd(bare, BODY) }, { spacing: [2, 3, 4] });
    expectPlacement(corrected, alongAxes(2, 3, 4));
    expect([corrected.spacingAssumed, corrected.warnings]).toEqual([false, []]);
  });

  test('warn of more voxels than their header describes', async () => {
    expect((await open({ a: metaImage({ ElementType: 'MET_UCHAR' }, BODY) })).warnings.join()).toMatch(
      /969 bytes more/,
    );
  });

  test('give NaN and infinities the ends of the range', async () => {
    const body = bytesOf([NaN, Infinity, -Infinity, 5, 7, 6], 'float32');
    const scan = await open({ a: nrrd({ type: 'float', sizes: '3 1 2' }, body) });
    expect(valuesOf(scan.volume)).toEqual([5, 7, 5, 5, 7, 6]);
    expect(scan.warnings.join()).toMatch(/3 voxels of NaN/);
  });

  test('are straightened where every pair of axes is skewed', async () => {
    const affine = [1, 0.3, -0.4, 11, 0, 1, 0.5, -7, 0, 0, -2, 23];
    const linear = ([x, y, z]) => 21 * x - 13 * y + 17 * z;
    const body = bytesOf(
      sampled((...at) => linear(applyAffine(affine, at))),
      'float64',
    );
    const { volume } = await open({
      a: nrrd({ type: 'double', 'space directions': '(1,0,0) (0.3,1,0) (-0.4,0.5,-2)' }, body),
    });
    for (const k of [0, 1, 2]) {
      expect(volume.slices[k][12 + 9 * volume.size[0]]).toBeCloseTo(linear(voxelToWorld(volume, [12, 9, k])), 9);
    }
    expect([1, 2, 6].map((at) => Math.abs(volume.affine[at]))).toEqual([0, 0, 0]);
  });

  test.each([
    [{ a: nrrd({}, BODY.subarray(1)) }, /a is cut short: 1,938 bytes/],
    [{ a: nrrd({ sizes: '90000 9 9' }) }, /limit is 65,535/],
    [{ a: nrrd({ sizes: '900 900 900', encoding: 'gzip' }, gzipSync(BODY)) }, /too large for the/],
    [{ a: nrrd({ encoding: 'gzip' }, gzipSync(BODY).fill(0, -8 + gzipSync(BODY).length)) }, /damaged/],
    [{ a: nrrd({ encoding: 'text' }, '1 2 99999 '.repeat(400)) }, /"99999" among its voxels/],
    [{ a: nrrd({ 'space directions': '(1,0,0) (2,0,0) (0,0,1)' }, BODY) }, /span no volume/],
    [{ a: nrrd({ 'space directions': '(0,5,0,0) (0,1,0) (0,0,2,5)' }, BODY) }, /decimal commas/],
    [{ 'a.mhd': metaImage({ ElementDataFile: 'gone.raw' }) }, /needs the file gone.raw/],
  ])('are refused with the cause, case %#', (files, message) => expectRefusal(open(files), message));
});

describe('cropping and downsampling', () => {
  test('put the mean of each block at its centre', async () => {
    const file = { a: nrrd({ type: 'double' }, bytesOf(sampled(), 'float64')) };
    const side = (count) => fc.tuple(fc.nat(count - 1), fc.nat(count - 1), fc.integer({ min: 1, max: 4 }));
    const property = fc.asyncProperty(side(19), side(17), side(3), async (...sides) => {
      const [from, to] = [Math.min, Math.max].map((end) => sides.map(([a, b]) => end(a, b)));
      const block = sides.map(([a, b, factor]) => Math.min(factor, Math.abs(a - b) + 1));
      const size = block.map((factor, axis) => Math.floor((to[axis] - from[axis] + 1) / factor));
      const scan = await open(file, { crop: { from, to }, downsample: sides.map((each) => each[2]) });
      const original = (voxel, within) => voxel.map((index, axis) => from[axis] + index * block[axis] + within[axis]);
      const mean = (...voxel) => {
        const values = sampled((...within) => field(...original(voxel, within)), block);
        return values.reduce((sum, value) => sum + value) / values.length;
      };
      expectField(scan, mean, { size, within: 1e-9 });
      const centre = applyAffine(
        PLACEMENT,
        original(
          [1, 2, 3],
          block.map((factor) => (factor - 1) / 2),
        ),
      );
      expect(largestDifference(voxelToWorld(scan.volume, [1, 2, 3]), centre)).toBeLessThan(1e-9);
    });
    await fc.assert(property, { seed: 5, numRuns: 40 });
  });

  test('refuse a crop beyond the scan', () =>
    expectRefusal(open({ a: nrrd({}, BODY) }, { crop: { from: [0, 0, 0], to: [19, 1, 1] } }), /from 0,0,0 to 18,16,2/));

  test('are offered for a scan beyond the limit, which is refused before any of it is unpacked', () => {
    const file = nrrd({ sizes: '4000 4000 2000', encoding: 'bzip2' }, Buffer.alloc(50_000));
    return expectRefusal(open({ a: file }), /need 59.6 GiB, and the limit.*--crop.*--downsample/);
  });

  test('reach voxels beyond 4 GiB in a file, reading only those', async () => {
    const header = nrrd({ sizes: '1024 1024 2100' });
    const path = join(folderOf({ 'a.nrrd': header }), 'a.nrrd');
    const [handle, length] = [openSync(path, 'r+'), header.length + 2 * 1024 * 1024 * 2100];
    ftruncateSync(handle, length);
    writeSync(handle, bytesOf([7, -9]), 0, 4, length - 4);
    closeSync(handle);
    expect((await describeScan(path)).bytes).toBe(length - header.length);
    const { volume } = await openScan(path, { crop: { from: [1021, 1023, 2099], to: [1023, 1023, 2099] } });
    expect(valuesOf(volume)).toEqual([0, 7, -9]);
  });
});

describe('writing', () => {
  test.each(['b.nii', 'b.NII.GZ', 'b.nrrd'])('keeps values and placement in %s', async (name) => {
    const { volume } = await open({ a: nrrd({}, BODY) });
    for (const [slope, intercept] of [
      [1, 0],
      [1, -1024],
      [100, 0],
      [0.25, 0.5],
    ]) {
      const path = join(folderOf({}), name);
      writeVolume(path, { ...volume, slope, intercept });
      const scan = await openScan(path);
      expectField(scan, (...at) => slope * field(...at) + intercept);
      expectPlacement(scan);
    }
  });

  test('makes one gzip member, whose checksum and length hold', async () => {
    const [{ volume }, folder] = [await open({ a: nrrd({}, BODY) }), folderOf({})];
    for (const name of ['a.nii', 'a.nii.gz']) writeVolume(join(folder, name), volume);
    const [plain, packed] = ['a.nii', 'a.nii.gz'].map((name) => readFileSync(join(folder, name)));
    expect(gunzipSync(packed)).toEqual(plain);
    expect(packed.readUInt32LE(packed.length - 4)).toBe(plain.length);
  });

  test('states the same placement in the qform, for every turn and both hands', async () => {
    const { volume } = await open({ a: nrrd({}, BODY) });
    const vector = fc.tuple(...[0, 1, 2].map(() => fc.integer({ min: -2, max: 2 })));
    const property = fc.asyncProperty(vector, vector, fc.constantFrom(-3, 3), async (a, b, depth) => {
      fc.pre(cross(a, b).some(Boolean));
      const [i, j] = [normalize(a), normalize(cross(a, b))];
      const affine = affineFromAxes(i, scale(j, 2), scale(cross(i, j), depth), [1, 2, 3]);
      const path = join(folderOf({}), 'a.nii');
      writeVolume(path, { ...volume, affine });
      const withoutSform = readFileSync(path).fill(0, 254, 256);
      // Near a half turn, a is the root of a difference of single-precision numbers.
      expect(largestDifference((await open({ 'a.nii': withoutSform })).volume.affine, affine)).toBeLessThan(3e-3);
    });
    await fc.assert(property, { seed: 5, numRuns: 60 });
  });
});
