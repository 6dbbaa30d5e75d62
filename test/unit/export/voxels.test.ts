import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import * as nifti from 'nifti-reader-js';
import Papa from 'papaparse';
import { NRRDLoader } from 'three/addons/loaders/NRRDLoader.js';
import { expect, test } from 'vitest';
import { patchRegion } from '../../../src-core/formats/export/region';
import { affineFromAxes } from '../../../src-core/volume/affine';
import { distance } from '../../../src-core/volume/vec3';
import { createVolume, voxelToWorld } from '../../../src-core/volume/volume';
import { exportedBytes, exportedText } from '../../support/exported-bytes';
import { ballVolume, hollowBall } from '../../support/shells';
import { sphereSurface } from '../../support/surfaces';

/** Turned, left-handed and with unequal spacing, so that any mix-up of axes shows. */
const SIZE = [40, 30, 20];
const grid = { size: SIZE, affine: affineFromAxes([0.48, 0.64, 0], [0.8, -0.6, 0], [0, 0, 1.5], [-11, 5, 20]) };
const [first, second] = [voxelToWorld(grid, [12.2, 14.6, 9.3]), voxelToWorld(grid, [31.4, 9.2, 8.8])];
const regions = [
  patchRegion(hollowBall(first, 8, 4, 2), 0.005, { name: 'Shell', colour: '#ff0000' }),
  patchRegion(sphereSurface(second, 5), 0.005, { name: '=1+1, "é"', colour: '#00ff00' }),
];
const centres = Array.from({ length: 24000 }, (_, at) =>
  voxelToWorld(grid, [at % 40, Math.floor(at / 40) % 30, Math.floor(at / 1200)]),
);
const volume = { ...createVolume(grid, 'int16'), slope: -2, intercept: 100 };
centres.forEach((_, at) => (volume.slices[Math.floor(at / 1200)][at % 1200] = at % 101));

function expectLabels(labels) {
  expect(labels).toHaveLength(centres.length);
  const wrong = centres.filter((centre, at) => {
    const [a, b] = [distance(centre, first), distance(centre, second)];
    const tooNearToTell = [a - 8, a - 4, b - 5].some((offset) => Math.abs(offset) < 0.01);
    return !tooNearToTell && labels[at] !== (a < 8 && a > 4 ? 1 : b < 5 ? 2 : 0);
  });
  expect(wrong).toEqual([]);
}

test("a NIfTI label map has each region's number on the scan's own grid", () => {
  const { buffer } = new Uint8Array(gunzipSync(exportedBytes('a.nii.gz', regions, { volume, space: 'ras' })));
  const header = nifti.readHeader(buffer);
  expect(header.dims.slice(1, 4)).toEqual(SIZE);
  grid.affine.forEach((value, at) => expect(header.affine[at >> 2][at & 3]).toBeCloseTo(at < 8 ? -value : value, 5));
  expectLabels(new Uint8Array(nifti.readImage(header, buffer)));
});

test('so has an NRRD label map', () => {
  const { header, data } = new NRRDLoader().parse(exportedBytes('a.nrrd', regions, { volume }).buffer);
  expect(header.space).toBe('left-posterior-superior');
  expect(header.space_origin.map(Number)).toEqual([-11, 5, 20]);
  expect(header.vectors).toEqual([
    [0.48, 0.64, 0],
    [0.8, -0.6, 0],
    [0, 0, 1.5],
  ]);
  expectLabels(data);
});

test('measurements are those of the true solids, and of the voxels within', () => {
  const [shell] = JSON.parse(exportedText('a.measurements.json', regions, { volume })).regions;
  // 96 patches interpolate a sphere to about 1e-5 of its radius.
  expect(shell.volumeMm3 / (ballVolume(8) - ballVolume(4))).toBeCloseTo(1, 3);
  expect(shell.areaMm2 / (4 * Math.PI * (64 + 16))).toBeCloseTo(1, 3);
  first.forEach((value, axis) => expect(shell.centroidMm[axis]).toBeCloseTo(value, 5));
  for (const extent of shell.extentMm) expect(extent).toBeCloseTo(16, 1);
  expect(shell).toMatchObject({ label: 1, shells: 2, genus: 0, patches: 192 });

  const labels = new NRRDLoader().parse(exportedBytes('a.nrrd', regions, { volume }).buffer).data;
  const values = centres.flatMap((_, at) => (labels[at] === 1 ? [100 - 2 * (at % 101)] : [])).sort((a, b) => a - b);
  const mean = values.reduce((sum, value) => sum + value) / values.length;
  const variance = values.reduce((sum, value) => sum + (value - mean) ** 2, 0) / (values.length - 1);
  expect(shell.intensity).toEqual({
    voxels: values.length,
    mean: expect.closeTo(mean, 9),
    standardDeviation: expect.closeTo(Math.sqrt(variance), 9),
    min: values[0],
    median: (values[Math.floor((values.length - 1) / 2)] + values[Math.floor(values.length / 2)]) / 2,
    max: values.at(-1),
  });
});

test('the CSV has a row a region, in the chosen axes, and no formulas', () => {
  const { data } = Papa.parse(exportedText('a.csv', regions, { volume, space: 'ras' }), {
    header: true,
    dynamicTyping: true,
    skipEmptyLines: true,
  });
  expect(data).toHaveLength(2);
  expect(data[1]).toMatchObject({
    label: 2,
    name: `'=1+1, "é"`,
    space: 'RAS',
    centroidXMm: expect.closeTo(-second[0], 5),
  });
  expect(data[1].volumeMm3 / ballVolume(5)).toBeCloseTo(1, 3);
});

test('a region that encloses no voxel has no intensities', () => {
  const outside = patchRegion(sphereSurface([500, 0, 0], 1, 0), 0.1);
  expect(JSON.parse(exportedText('a.measurements.json', [outside], { volume })).regions[0].intensity).toBeNull();
});

/** A value's keys and types, all the way down. */
const outline = (value) =>
  value && typeof value === 'object'
    ? Object.fromEntries(Object.entries(value).map(([key, inner]) => [key, outline(inner)]))
    : typeof value;

test.each([
  ['a.json', 'patches-v1.json'],
  ['a.measurements.json', 'v1.measurements.json'],
])('%s still has all that version 1 had', (path, sample) => {
  const text = exportedText(path, [patchRegion(sphereSurface(first, 5, 0), 0.1)], { volume });
  const saved = JSON.parse(readFileSync(new URL(`../../saved/${sample}`, import.meta.url), 'utf8'));
  expect(outline(JSON.parse(text))).toMatchObject(outline(saved));
  expect(JSON.parse(text)).toMatchObject({ format: saved.format, version: 1, space: 'LPS' });
});

test('patch JSON lists P[i][j] of every patch, and where each region starts', () => {
  const described = { ...regions[1], modelDocument: { kind: 'atlas' } };
  const document = JSON.parse(exportedText('a.json', [regions[0], described]));
  expect(document.regions[1]).toMatchObject({ firstPatch: 192, patchCount: 96, model: { kind: 'atlas' } });
  const { pointsMm, patches } = described.surface;
  expect(document.patches.slice(192).flat(3)).toEqual(
    [...patches].flatMap((point) => [...pointsMm.subarray(3 * point, 3 * point + 3)]),
  );
});
