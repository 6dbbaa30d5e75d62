import { truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { smoothBox } from '../../../src-core/edges/smooth-box';
import { openScan } from '../../../src-core/formats/open-scan';
import { cellMeans } from '../../../src-core/region/resample';
import { seededRandom } from '../../../src-core/volume/random';
import { valueAt } from '../../../src-core/volume/volume';
import { scratchFolder } from '../../support/voxform';

const folder = scratchFolder();
const raw = { size: [512, 512, 64], type: 'uint16', endian: 'big', skipBytes: 6 };
const SLICE_BYTES = 2 * 512 * 512;

/** Voxel (3, 2, k) holds 1000 + k. */
function writeScan(name) {
  const bytes = Buffer.alloc(raw.skipBytes + 64 * SLICE_BYTES);
  for (let k = 0; k < 64; k++) bytes.writeUInt16BE(1000 + k, raw.skipBytes + k * SLICE_BYTES + 2 * (3 + 512 * 2));
  writeFileSync(join(folder, name), bytes);
  return join(folder, name);
}

test('a large plain file is read only where it is used, and only once', async () => {
  const path = writeScan('lazy.raw');
  const { volume } = await openScan(path, { raw }, undefined, { onDemand: true });
  expect([63, 0, 40].map((k) => valueAt(volume, 3, 2, k))).toEqual([1063, 1000, 1040]);
  truncateSync(path, 100);
  expect(valueAt(volume, 3, 2, 40)).toBe(1040);
  expect(() => valueAt(volume, 3, 2, 41)).toThrow(/lazy\.raw/);
});

test('a copy for another thread has every slice', async () => {
  const { volume } = await openScan(writeScan('shared.raw'), { raw }, undefined, { onDemand: true });
  expect(valueAt(structuredClone(volume), 3, 2, 17)).toBe(1017);
});

test('boxes and cells are read straight from the file, and equal those from memory', async () => {
  const path = join(folder, 'direct.raw');
  const random = seededRandom(1);
  writeFileSync(
    path,
    new Uint8Array(raw.skipBytes + 32 * SLICE_BYTES).map((_, at) => (at % 7 ? at : 256 * random())),
  );
  const options = { raw: { ...raw, size: [512, 512, 32], endian: 'little' } };
  const [whole, { volume }] = [
    (await openScan(path, options)).volume,
    await openScan(path, options, undefined, { onDemand: true }),
  ];
  const cells = { origin: [3.5, -20, 1], step: [40, 170, 2.5], size: [12, 5, 14] };
  expect(smoothBox(volume, [490, 500, 25], [30, 20, 9], 1)).toEqual(smoothBox(whole, [490, 500, 25], [30, 20, 9], 1));
  expect(cellMeans(volume, cells)).toEqual(cellMeans(whole, cells));
  // Nothing of it has been kept.
  truncateSync(path, 100);
  expect(() => smoothBox(volume, [490, 500, 25], [2, 2, 2], 0)).toThrow(/direct\.raw: it is now shorter/);
});

test('a crop still applies', async () => {
  const crop = { from: [1, 1, 5], to: [511, 511, 63] };
  const { volume } = await openScan(writeScan('cropped.raw'), { raw, crop }, undefined, { onDemand: true });
  expect(valueAt(volume, 2, 1, 0)).toBe(1005);
});
