import { existsSync, mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { writeVolume } from '../../../src-core/formats/write-volume';
import { centredGrid } from '../../../src-core/volume/phantom';
import { createVolume } from '../../../src-core/volume/volume';
import { writeBallScan } from '../../support/ball-scan';
import { scratchFolder } from '../../support/voxform';
import { connect } from './connect';

const folder = scratchFolder();
const stateFolder = join(folder, 'state');
const ballPath = join(folder, 'ball.nrrd');
const ballMm3 = writeBallScan(ballPath);
const { host, request } = connect(stateFolder);
afterAll(() => host.close());

test('cuts slices along each axis, lower axis first', async () => {
  const volume = createVolume(centredGrid([2, 3, 4]), 'int16');
  volume.slices.forEach((slice, k) => slice.forEach((_, at) => (slice[at] = 100 * k + 10 * (at >> 1) + (at & 1))));
  writeVolume(join(folder, 'indices.nrrd'), volume);
  await request('scan.open', { path: join(folder, 'indices.nrrd'), options: {} });
  const slice = async (axis, index) => [...(await request('viewer.slice', { axis, index })).stored];
  expect(await slice(2, 3)).toEqual([300, 301, 310, 311, 320, 321]);
  expect(await slice(1, 2)).toEqual([20, 21, 120, 121, 220, 221, 320, 321]);
  expect(await slice(0, 1)).toEqual([1, 11, 21, 101, 111, 121, 201, 211, 221, 301, 311, 321]);
});

describe('with a ball open', () => {
  const surface = { id: 'a', recipe: { settings: { seedsMm: [[0, 0, 0]] }, amendments: [] }, step: 1000 };
  beforeAll(() => request('scan.open', { path: ballPath, options: {} }));

  test('one worker measures the surface that another holds', async () => {
    const { volumeMm3 } = await request('statistics.measure', { surface });
    expect(volumeMm3 / ballMm3).toBeCloseTo(1, 1);
  });

  test('a failure crosses both workers with its code', async () => {
    const outside = { ...surface, recipe: { settings: { seedsMm: [[500, 0, 0]] }, amendments: [] } };
    await expect(request('statistics.measure', { surface: outside })).rejects.toThrow(/seed/i);
  });

  test('a scan that fails to open, or is cancelled, leaves the open one', async () => {
    await expect(request('scan.open', { path: join(folder, 'none.nrrd'), options: {} })).rejects.toThrow(/none.nrrd/);
    const controller = new AbortController();
    const opening = request('scan.open', { path: join(folder, 'indices.nrrd'), options: {} }, controller);
    controller.abort();
    await expect(opening).rejects.toMatchObject({ code: 'cancelled' });
    expect((await request('viewer.slice', { axis: 2, index: 0 })).stored).toHaveLength(24 * 24);
  });

  test('cancels a running request and a waiting one, and goes on', async () => {
    const controller = new AbortController();
    const fresh = { ...surface, id: 'b' };
    const asked = [1, 2].map(() => request('evolution.frame', { surface: fresh, options: {} }, controller));
    controller.abort();
    expect((await Promise.allSettled(asked)).map(({ reason }) => reason?.code)).toEqual(['cancelled', 'cancelled']);
    expect((await request('evolution.frame', { surface: fresh, options: {} })).history.finished).toBe(true);
  });

  test('refuses an unknown request, and ignores what is no message', async () => {
    for (const junk of [null, 'text', { type: 'request' }]) host.receive(junk);
    for (const name of ['viewer.nothing', 'constructor', 'nowhere.slice']) {
      await expect(request(name, {})).rejects.toMatchObject({ code: 'unknown-request' });
    }
  });

  test('lists what was opened, newest first', async () => {
    expect((await request('session.welcome', undefined)).recent).toEqual([ballPath, join(folder, 'indices.nrrd')]);
  });
});

describe('uploads', () => {
  async function upload(send = request) {
    const { folder: target } = await send('transfer.begin', undefined);
    const bytes = new Uint8Array(readFileSync(ballPath));
    for (const part of [bytes.slice(0, 999), bytes.slice(999)]) {
      await send('transfer.append', { folder: target, name: 'study/ball.nrrd', bytes: part });
    }
    const scan = { path: join(target, 'study/ball.nrrd'), options: {}, fingerprint: '' };
    return { target, project: { scan, edges: {}, surfaces: [], measurements: [], tools: {} } };
  }

  test('stay within their folder', async () => {
    const { target } = await upload();
    const bytes = new Uint8Array(1);
    mkdirSync(join(folder, 'other'));
    for (const params of [
      { folder: target, name: '../stray' },
      { folder: join(folder, 'other'), name: 'stray' },
    ]) {
      await expect(request('transfer.append', { ...params, bytes })).rejects.toMatchObject({ code: 'file-access' });
    }
    await expect(request('transfer.end', { folder: join(folder, 'other') })).rejects.toThrow();
    expect(existsSync(join(folder, 'other'))).toBe(true);
  });

  test('are copied beside a project that is saved on them', async () => {
    const {
      scanPaths: [scanPath],
    } = await request('project.save', {
      path: join(folder, 'kept.voxform'),
      project: (await upload()).project,
    });
    expect(scanPath).toBe(join(folder, 'kept scan', 'study', 'ball.nrrd'));
    expect(readFileSync(scanPath)).toEqual(readFileSync(ballPath));
  });

  test('go with their window, unless unsaved work needs them', async () => {
    const [tidy, unsaved] = [connect(stateFolder), connect(stateFolder)];
    const [gone, kept] = [await upload(tidy.request), await upload(unsaved.request)];
    await unsaved.request('draft.keep', { project: kept.project });
    const drafts = async () => (await request('session.welcome', undefined)).drafts;
    expect(await drafts(), 'a window that is open keeps its draft to itself').toEqual([]);

    await Promise.all([tidy.host.close(), unsaved.host.close()]);
    expect([existsSync(gone.target), existsSync(kept.target)]).toEqual([false, true]);
    const [draft] = await drafts();
    await request('draft.discard', { id: draft.id });
    expect(existsSync(kept.target)).toBe(false);
  });
});
