import { mkdirSync, mkdtempSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect } from 'vitest';
import { InputError } from '../../../../src-core/errors';
import { VOXEL_ARRAYS } from '../../../../src-core/volume/volume';
import { scratchFolder } from '../../../support/voxform';

export const SIZE = [19, 17, 3];

/** No two axes are alike, so any swap, flip or shift shows. */
export const field = (i, j, k) => 40 * i + 25 * j + 300 * k + ((i * j) % 7);

/** Oblique, with spacings of 0.5, 1 and 2.5 mm. */
export const PLACEMENT = [0.3, -0.64, -1.2, 11, 0.4, 0.48, 0.9, -7, 0, -0.6, 2, 23];
export const alongAxes = (x = 1, y = 1, z = 1) => [x, 0, 0, 0, 0, y, 0, 0, 0, 0, z, 0];

export function sampled(valueAt = field, [columns, rows, slices] = SIZE) {
  return Array.from({ length: columns * rows * slices }, (_, at) =>
    valueAt(at % columns, Math.floor(at / columns) % rows, Math.floor(at / columns / rows)),
  );
}

export function bytesOf(values, type = 'int16', bigEndian = false) {
  const array = type.endsWith('int64') ? BigInt64Array.from(values, BigInt) : VOXEL_ARRAYS[type].from(values);
  const bytes = Buffer.from(array.buffer);
  return bigEndian && array.BYTES_PER_ELEMENT > 1 ? bytes[`swap${8 * array.BYTES_PER_ELEMENT}`]() : bytes;
}

export function valuesOf({ slices, slope, intercept }) {
  return slices.flatMap((slice) => Array.from(slice, (stored) => slope * stored + intercept));
}

export function largestDifference(found, expected) {
  expect(found.length).toBe(expected.length);
  return expected.reduce((most, value, at) => Math.max(most, Math.abs(value - found[at])), 0);
}

export function expectField({ volume }, valueAt = field, { size = SIZE, within = 0 } = {}) {
  expect(volume.size).toEqual(size);
  expect(largestDifference(valuesOf(volume), sampled(valueAt, size))).toBeLessThanOrEqual(within);
}

/** NIfTI keeps a placement in single precision, and DICOM as short decimals. */
export function expectPlacement({ volume }, expected = PLACEMENT) {
  expect(largestDifference(volume.affine, expected)).toBeLessThan(1e-5);
}

export async function expectRefusal(opening, message) {
  const error = await opening.then(
    () => 'it opened',
    (thrown) => thrown,
  );
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toMatch(message);
}

/** Returns what writes `{ name: content }` into a new folder and gives that folder's path. */
export function folderMaker() {
  const root = scratchFolder();
  return (files) => {
    const folder = mkdtempSync(join(root, 'Schädel 患者 '));
    for (const [name, content] of Object.entries(files)) {
      mkdirSync(dirname(join(folder, name)), { recursive: true });
      writeFileSync(join(folder, name), content);
    }
    return folder;
  };
}

export const joined = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part)));
