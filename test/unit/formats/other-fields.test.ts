import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { unzipSync, zipSync } from 'fflate';
import { beforeAll, describe, expect, test, vi } from 'vitest';
import { openScan } from '../../../src-core/formats/open-scan';
import { ROOT } from '../../support/voxform';
import { AIM, aim, isq, mrcBytes, shardedZarr } from './support/binary-headers';
import { alongAxes, bytesOf, expectField, expectPlacement, expectRefusal, field } from './support/known-field';
import { folderMaker, joined, PLACEMENT, sampled, SIZE } from './support/known-field';

const FOLDER = join(ROOT, 'test/unit/formats/other-fields');
const NAMES = readdirSync(FOLDER).filter((name) => !/^(\.|make)/.test(name));
const folderOf = folderMaker();
const contentOf = (name) => readFileSync(join(FOLDER, name));
const openFirst = (files, options) => openScan(join(folderOf(files), Object.keys(files)[0]), options);
const upright = (x, y, z) => [0.5, 0, 0, x, 0, 1, 0, y, 0, 0, 2.5, z];

// The libraries must find all that they need in themselves.
beforeAll(() => void vi.stubGlobal('fetch', () => expect.unreachable('a reader fetched something')));

describe('files that other programs wrote', () => {
  test.each(NAMES)('%s has every value at its place', async (name) => {
    const turned = [0, 1, 0, -5, 0, 0, 2.5, 15, 0.5, 0, 0, 2];
    const placement = name.includes('oblique')
      ? PLACEMENT
      : /turned/.test(name)
        ? turned
        : /fiji|ilastik/.test(name)
          ? upright(0, 0, 0)
          : upright(11, -7, 23);
    // MINC's 16 bits span each slice's range of some 1,100.
    const within = name.includes('scaled') ? 0.01 : 0;
    const { series } = await openScan(join(FOLDER, name));
    expect(series).toHaveLength(name.includes('two') ? 2 : 1);
    for (const [n, { id }] of series.entries()) {
      const scan = await openScan(join(FOLDER, name), { series: id });
      expectField(scan, (...at) => field(...at) + n, { within });
      expectPlacement(scan, placement);
      expect([scan.warnings, scan.spacingAssumed]).toEqual([[], false]);
    }
  });

  test.each(NAMES)('%s is refused by name when half of it is lost', (name) =>
    expectRefusal(
      openFirst({ [name]: contentOf(name).subarray(0, contentOf(name).length >> 1) }, { series: '2' }),
      name,
    ),
  );

  test('are found in a folder or an archive, and can be cropped', async () => {
    for (const name of ['fiji-two.h5', 'oblique-two.vti', 'oblique-two.mgz']) {
      const folder = folderOf({ 'a.zip': zipSync({ [`in/${name}`]: contentOf(name) }) });
      const scan = await openScan(folder, { crop: { from: [0, 0, 1], to: [18, 16, 2] } });
      expectField(scan, (i, j, k) => field(i, j, k + 1), { size: [19, 17, 2] });
    }
  });
});

describe('Zarr', () => {
  test('of version 3 opens from its folder, the one above, its array or its description', async () => {
    const folder = folderOf(shardedZarr('a.zarr/'));
    for (const path of ['.', 'a.zarr', 'a.zarr/s0', 'a.zarr/zarr.json']) {
      const scan = await openScan(join(folder, path));
      expectField(scan);
      expectPlacement(scan, alongAxes(0.5, 1, 2.5));
    }
  });

  const plain = (changes, chunk = bytesOf(sampled())) => ({
    '.zarray': JSON.stringify({
      zarr_format: 2,
      shape: [4, 17, 19],
      chunks: [3, 17, 19],
      dtype: '<i2',
      order: 'C',
      fill_value: 7,
      filters: null,
      compressor: null,
      ...changes,
    }),
    '0.0.0': chunk,
  });

  test('fills an absent chunk, and assumes the spacing of a plain array', async () => {
    const scan = await openScan(folderOf(plain()));
    expectField(scan, (i, j, k) => (k < 3 ? field(i, j, k) : 7), { size: [19, 17, 4] });
    expect(scan.spacingAssumed).toBe(true);
  });

  test('is refused for a short chunk or an unknown compression', async () => {
    await expectRefusal(
      openScan(folderOf(plain({}, bytesOf(sampled()).subarray(2)))),
      /chunk 0.0.0 has another length/,
    );
    await expectRefusal(openScan(folderOf(plain({ compressor: { id: 'lzma' } }))), /compressed by ".*lzma"/);
    const files = unzipSync(contentOf('blosc-two.zarr.zip'));
    files['0/0/0/0/0'] = files['0/0/0/0/0'].subarray(0, 60);
    await expectRefusal(openScan(folderOf(files)), /is damaged/);
  });
});

describe('Scanco', () => {
  const hounsfield = (...at) => (1000 * field(...at)) / 4096 / 0.25 - 1000;
  const log = '!\nMu_Scaling        4096\nHU: mu water      0.25000\n';

  test.each([
    ['a.ISQ;1', isq(), field, upright(0, 0, 0)],
    ['a.isq', isq({ water: 0.25 }), hounsfield, upright(0, 0, 0)],
    ['a.AIM;2', aim({ log }), hounsfield, upright(11, -7, 5)],
    ['wide.aim', aim({ wide: true }), field, upright(11, -7, 5)],
    ['floats.aim', aim({ type: AIM.floats }), field, upright(11, -7, 5)],
  ])('%s is placed, and is in Hounsfield units if it is calibrated', async (name, bytes, valueAt, placement) => {
    const scan = await openFirst({ [name]: bytes });
    expectField(scan, valueAt, { within: 1e-9 });
    expectPlacement(scan, placement);
  });

  // 969 voxels: 600 empty, 300 set, 69 empty. Within a margin of 2, 1, 1 there are 225: 100 set, 125 empty.
  const run = (i, j, k) => (i + 19 * j + 323 * k >= 600 && i + 19 * j + 323 * k < 900 ? 127 : 0);
  const inner = (i, j, k) => (k === 1 && i >= 2 && i < 17 && j >= 1 && i - 2 + 15 * (j - 1) < 100 ? 127 : 0);

  test.each([
    ['alternating runs', { type: AIM.alternating, body: [0, 127, 255, 255, 92, 255, 46, 69] }, run],
    ['runs within a margin', { type: AIM.alternating, body: [127, 0, 100, 125], margin: [2, 1, 1], wide: true }, inner],
    ['pairs', { type: AIM.pairs, body: [0, 255, 0, 255, 0, 90, 127, 255, 127, 45, 0, 69] }, run],
    ['pairs with the length first', { type: AIM.pairs, body: [255, 0, 255, 0, 90, 0, 255, 127, 45, 127, 69, 0] }, run],
    [
      'cubes of bits',
      { type: AIM.cubes, body: [...Array(180).fill(0b0100_0010), 9] },
      (i, j, k) => 9 * [1, 6].includes((i & 1) + 2 * (j & 1) + 4 * (k & 1)),
    ],
  ])('masks are unpacked from %s', async (_, parts, valueAt) =>
    expectField(await openFirst({ a: aim({ log, ...parts }) }), valueAt),
  );

  test('radiographs, and runs that do not fill the volume, are refused', async () => {
    await expectRefusal(openFirst({ a: isq({ type: 9 }) }), /radiographs/);
    await expectRefusal(openFirst({ a: aim({ type: AIM.pairs, body: [1, 200] }) }), /do not add up/);
  });
});

describe('MRC', () => {
  test.each([
    [{ range: [-5, 100] }, -56],
    [{ range: [0, 200] }, 200],
    [{ imodFlags: 0 }, 200],
    [{ imodFlags: 1, range: [0, 200] }, -56],
  ])('takes the sign of its bytes from %o', async (stated, value) => {
    const scan = await openFirst({ 'a.mrc': mrcBytes(Buffer.alloc(969, 200), stated) });
    expectField(scan, () => value);
    expect(scan.volume.affine[10] / 3e-7).toBeCloseTo(1);
  });

  test('marks a voxel of exactly one angstrom as assumed', async () => {
    expect((await openFirst({ 'a.mrc': mrcBytes(Buffer.alloc(969), { cell: SIZE }) })).spacingAssumed).toBe(true);
  });
});

test("legacy VTK's colours and directions are read, and its meshes are refused by name", async () => {
  const head = '# vtk DataFile Version 5.1\n\nASCII\n\nDATASET ';
  const grid = `STRUCTURED_POINTS\nDIMENSIONS 19 17 3\nASPECT_RATIO .5 1 2.5\nORIGIN 11 -7 23\nDIRECTION .6 -.64 -.48 .8 .48 .36 0 -.6 .8\n`;
  const byte = (...at) => field(...at) >> 3;
  const values = sampled((...at) => byte(...at) / 255).join(' ');
  const scan = await openFirst({ a: joined(head, grid, 'POINT_DATA 969\nCOLOR_SCALARS s 1\n', values) });
  expectField(scan, byte, { within: 1e-4 });
  expectPlacement(scan);
  await expectRefusal(openFirst({ a: joined(head, 'POLYDATA\n') }), /holds a VTK "POLYDATA"/);
});
