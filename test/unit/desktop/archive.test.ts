// Packs the application round a placeholder for Electron's binary. That proves the archive, and cannot be started.
import { spawnSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { extractAll, listPackage, statFile } from '@electron/asar';
import { beforeAll, expect, onTestFinished, test } from 'vitest';
import { parse } from 'yaml';
import { measureSurface } from '../../../src-core/surface/measure';
import { writeBallScan } from '../../support/ball-scan';
import { launchMain } from '../../support/desktop/launch';
import { ROOT, scratchFolder } from '../../support/voxform';
import { clientOf } from './client';

const folder = scratchFolder();
const installed = join(folder, 'release/linux-unpacked');
const archive = join(installed, 'resources/app.asar');
/** In Electron's binary this is followed by a version, a count, and one character for each fuse. */
const FUSE_SENTINEL = 'dL7pKGdnNz796PbbjQWNKmHXBZaB9tsX\x01\x09';
let files: string[];

function pack() {
  const settings = [`-c.electronDist=${join(folder, 'electron')}`, `-c.directories.output=${join(folder, 'release')}`];
  const builder = join(ROOT, 'node_modules/electron-builder/cli.js');
  const env = { ...process.env, NO_UPDATE_NOTIFIER: '1' };
  return spawnSync(process.execPath, [builder, '--linux', '--x64', '--dir', ...settings], {
    cwd: ROOT,
    env,
    encoding: 'utf8',
  });
}

beforeAll(() => {
  mkdirSync(join(folder, 'electron/resources'), { recursive: true });
  writeFileSync(join(folder, 'electron/electron'), `${FUSE_SENTINEL}101100011`);
  // It first validates the whole of electron-builder.yml, the sections for Windows and macOS included.
  const { status, stdout, stderr } = pack();
  expect(status, stdout + stderr).toBe(0);
  files = listPackage(archive, { isPack: false }).map((path) => path.replaceAll('\\', '/').slice(1));
});

test('the archive holds the bundles and nothing else', () => {
  expect(files.filter((path) => !path.startsWith('dist/')).sort()).toEqual(['dist', 'package.json']);
  expect(files).toEqual(
    expect.arrayContaining(['dist/electron/main.js', 'dist/electron/preload.cjs', 'dist/renderer/index.html']),
  );
  expect(files.filter((path) => /\.(ts|map)$|node_modules|bench/.test(path))).toEqual([]);
});

test('a deb can be built although no home page is known', async () => {
  const { Packager, AppInfo } = await import('app-builder-lib');
  const packager = new Packager({ projectDir: ROOT });
  await packager.validateConfig();
  // The deb target refuses only null, and passes any text on.
  expect(await new AppInfo(packager, null).computePackageUrl()).toBe('');
});

test('the fuses are flipped', () => {
  const wire = readFileSync(join(installed, 'voxform-desktop'), 'latin1').slice(FUSE_SENTINEL.length);
  // runAsNode, cookie encryption, NODE_OPTIONS, --inspect, integrity, only the archive, snapshot, file://, wasm traps
  expect(wire).toBe('000011001');
});

test('the notices name the bundled packages and the libraries inside the codecs', () => {
  const notices = readFileSync(join(`${archive}.unpacked`, 'dist/THIRD-PARTY-NOTICES.txt'), 'utf8');
  for (const name of [
    '@babylonjs/core',
    '@vue/runtime-core',
    '@cornerstonejs/codec-charls',
    'commander',
    '@fontsource-variable/inter',
    'OpenJPEG,',
  ]) {
    expect(notices).toContain(`\n${name} `);
  }
});

test('the configuration agrees with the files and the code that it names', () => {
  const config = parse(readFileSync(join(ROOT, 'electron-builder.yml'), 'utf8'));
  expect([config.icon, config.nsis.include].filter((path) => !existsSync(join(ROOT, path)))).toEqual([]);
  expect(readFileSync(join(ROOT, 'electron/main.ts'), 'utf8')).toContain(`'${config.appId}'`);
});

test('the packaged main process, preload and workers segment a scan', async () => {
  // Plain Node reads no archive, so a folder takes its place, without the files that only lie beside it.
  const appFolder = join(folder, 'Program Files é/app.asar');
  extractAll(archive, appFolder);
  for (const path of files) {
    if (statFile(archive, join(path)).unpacked) rmSync(join(appFolder, path), { recursive: true, force: true });
  }
  cpSync(`${archive}.unpacked`, `${appFolder}.unpacked`, { recursive: true });
  const desktop = await launchMain({ appFolder, userData: join(folder, 'state') });
  onTestFinished(desktop.quit);
  await desktop.ready();
  const client = clientOf(desktop.loadPage().bridge);

  const path = join(folder, 'ball.nii');
  const trueVolume = writeBallScan(path);
  await client.request('scan.open', { path, options: {} });
  const slice = await client.request('viewer.slice', { axis: 2, index: 12 });
  expect(slice.stored[12 + 24 * 12]).toBeGreaterThan(900);
  const surface = { id: 'a', recipe: { settings: { seedsMm: [[0, 0, 0] as const] }, amendments: [] }, step: 0 };
  const run = await client.request('evolution.advance', {
    surface,
    mostSteps: 999,
    budgetMs: 1e6,
    breakpoints: { events: [] },
  });
  expect(run.finished).toBe(true);
  const patches = await client.request('evolution.patches', { surface: { ...surface, step: run.step } });
  expect(measureSurface(patches).volumeMm3 / trueVolume).toBeCloseTo(1, 1);
});
