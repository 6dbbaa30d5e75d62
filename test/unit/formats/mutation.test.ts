import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import { unzipSync, zipSync } from 'fflate';
import { expect, test } from 'vitest';
import { InputError } from '../../../src-core/errors';
import { openScan } from '../../../src-core/formats/open-scan';
import { seededRandom } from '../../../src-core/volume/random';
import { ROOT } from '../../support/voxform';
import { AIM, aim, isq, shardedZarr } from './support/binary-headers';
import { enhanced, mosaic, segmentation, series, uihMosaic } from './support/dicom-writer';
import { bytesOf, folderMaker, joined, sampled } from './support/known-field';
import { metaImage, nrrd, pcr, vgi, xtekct } from './support/text-headers';
import { omePixels, omeXml, plane, tiff } from './support/tiff-writer';

/** Set MUTATIONS for a longer search. */
const ROUNDS = Number(process.env.MUTATIONS ?? 80);
/** Every sample is a few kilobytes, so a process that grows by this much has believed a header. */
const MOST_GROWTH_KB = 600_000;

const FOLDERS = ['written-by-others', 'other-fields'].map((name) => join(ROOT, 'test/unit/formats', name));
const BODY = bytesOf(sampled());
const folderOf = folderMaker();
const startKb = process.resourceUsage().maxRSS;

const byOthers = FOLDERS.flatMap((folder) =>
  readdirSync(folder).map((name) => [name, readFileSync(join(folder, name))]),
)
  .filter(([name]) => !/^(\.|make|nifti-pair|dicom-jpeg-lossless-[2-6]|(text|inline)-two.vti|two.mrc)|zip$/.test(name))
  .map(([name, bytes]) =>
    /gz$/.test(name) ? { [name.replace(/\.gz$/, '').replace(/mgz$/, 'mgh')]: gunzipSync(bytes) } : { [name]: bytes },
  );

const withFirst = (files, name) => ({ [name]: files[name], ...files });
const zarr = (name) => unzipSync(readFileSync(join(FOLDERS[1], `${name}-two.zarr.zip`)));
const pages = [0, 1, 2, 0, 1, 2].map((k) => plane(k));
const listedPlanes = '<TiffData IFD="3" PlaneCount="3"/><TiffData FirstC="1" IFD="0" PlaneCount="3"/>';

/** The first file of each is the one that is mutated, and it is opened unless it is part of a Zarr store. */
const SAMPLES = [
  ...byOthers,
  { 'enhanced.dcm': enhanced({ delimited: true }) },
  { 'implicit.dcm': enhanced({ implicit: true, bare: true }) },
  { 'mosaic.dcm': mosaic() },
  series([1, 0, 2, 4]),
  { 'deflated.zip': zipSync(series()) },
  { 'stored.zip': zipSync(series(), { level: 0 }) },
  {
    'gzip.nrrd': nrrd({ encoding: 'gzip', 'byte skip': 0, 'line skip': 0, kinds: 'space space space' }, gzipSync(BODY)),
  },
  {
    'text.nrrd': nrrd(
      { encoding: 'text', dimension: 4, sizes: '2 4 3 2', kinds: 'list domain domain domain' },
      '12 '.repeat(48),
    ),
  },
  { 'a.nhdr': nrrd({ 'data file': 's%d 1 1 1' }), s1: BODY },
  { 'a.mha': metaImage({ ElementNumberOfChannels: 1, HeaderSize: -1 }, BODY) },
  { 'a.gipl': joined(bytesOf([19, 17, 3, 1, 15], 'int16', true), Buffer.alloc(246), BODY) },
  { 'a.dat': 'ObjectFileName: b\nResolution: 19 17 3\nSliceThickness: 1 1 2\nFormat: USHORT\nByteOffset: 0', b: BODY },
  {
    'a.vgi':
      'size = 19 17 3\ndatatype = unsigned integer\nbitsperelement = 16\nSkipHeader = 0\nName = b\nresolution = 1 1 2',
    b: BODY,
  },
  { 'sections.vgi': vgi('Name = b'), b: joined(BODY, BODY) },
  { 'a.pcr': pcr(), 'a.vol': joined(BODY, BODY) },
  { 'a.xtekct': xtekct(), 'a_01/a.vol': BODY },
  {
    'seg.dcm': segmentation([
      [1, 0],
      [2, 1],
      [1, 4],
    ]),
  },
  { 'uih.dcm': uihMosaic() },
  { 'ome.tif': tiff(pages, { descriptions: [omeXml(omePixels('SizeZ="3" SizeC="2"', listedPlanes))] }) },
  { 'shaped.tif': tiff(pages, { descriptions: ['{"shape": [3, 2, 17, 19], "axes": "ZCYX"}'] }) },
  { 'a.isq': isq({ water: 0.25 }) },
  { 'a.aim': aim({ wide: true, log: 'Mu_Scaling 4096\nHU: mu water 0.25\n' }) },
  { 'runs.aim': aim({ type: AIM.alternating, body: [0, 127, 255, 255, 92, 255, 46, 69] }) },
  { 'cubes.aim': aim({ type: AIM.cubes, body: Buffer.alloc(181, 9) }) },
  ...['0/.zarray', '.zattrs', '0/0/0/0/0'].map((name) => withFirst(zarr('blosc'), name)),
  withFirst(zarr('zstd-fortran'), '0/0.0.0.0'),
  ...['s0/zarr.json', 's0/c/0/0/0'].map((name) => withFirst(shardedZarr(), name)),
];

const EXTREMES = [
  [0, 0, 0, 0],
  [255, 255, 255, 255],
  [255, 255, 255, 127],
  [0, 0, 0, 128],
  [255, 127],
  [127, 255],
  [1, 0],
  [0, 1],
];
const NUMBERS = ['0', '-1', '1', '2', '0.5', '60000', '4294967296', '1e308', '1e-308', 'nan', ''];

function mutate(bytes, random) {
  const below = (count) => Math.floor(random() * count);
  const pick = (choices) => choices[below(choices.length)];
  // Headers lie at the start, and the directories of zip and some TIFF files at the end.
  const at = pick([
    below(bytes.length),
    below(Math.min(bytes.length, 600)),
    Math.max(bytes.length - 1 - below(300), 0),
  ]);
  const replaced = (start, count, insert) => joined(bytes.subarray(0, start), insert, bytes.subarray(start + count));
  const number = pick([...bytes.toString('latin1', 0, 900).matchAll(/-?\d[\d.]*/g)]) ?? { index: at, 0: '' };
  const extreme = pick(EXTREMES);
  return pick([
    () => replaced(at, 1, [below(256)]),
    () => replaced(at, 1, [bytes[at] ^ (1 << below(8))]),
    () => replaced(at, extreme.length, extreme),
    () => replaced(at & ~1, extreme.length, extreme),
    () => replaced(number.index, number[0].length, pick(NUMBERS).padEnd(number[0].length)),
    () => replaced(number.index, 1, String(below(10))),
    () =>
      pick([
        bytes.subarray(0, at),
        replaced(at, 1 + below(8), ''),
        replaced(at, 0, bytes.subarray(at, at + 1 + below(40))),
      ]),
  ])();
}

test.each(SAMPLES.map((files, seed) => [Object.keys(files)[0], files, seed]))(
  'a mutated %s opens as a sound volume or is refused as bad input',
  async (name, files, seed) => {
    const [folder, random] = [folderOf(files), seededRandom(seed)];
    const path = join(folder, name);
    const opened = '.zgroup' in files || 'zarr.json' in files ? folder : path;
    await openScan(opened);
    let refusals = 0;
    for (let round = 0; round < ROUNDS; round++) {
      let bytes = Buffer.from(files[name]);
      for (let change = 0; change <= round % 3; change++) bytes = mutate(bytes, random);
      writeFileSync(path, bytes);
      const outcome = await openScan(opened).catch((error) => error);
      if (outcome instanceof InputError) refusals++;
      else if (outcome instanceof Error)
        throw Object.assign(outcome, { message: `Round ${round}: ${outcome.message}` });
      else {
        const { affine, slices, size, slope, intercept } = outcome.volume;
        const numbers = [affine, ...slices, [slope, intercept]];
        expect(slices.length === size[2] && numbers.every((all) => all.every(Number.isFinite)), `round ${round}`).toBe(
          true,
        );
      }
      expect(process.resourceUsage().maxRSS - startKb, `round ${round}`).toBeLessThan(MOST_GROWTH_KB);
    }
    expect(refusals).toBeGreaterThan(0);
  },
);
