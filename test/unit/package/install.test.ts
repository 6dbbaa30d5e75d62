import { execSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { pathToFileURL } from 'node:url';
import { beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { writeBallScan } from '../../support/ball-scan';
import { ROOT, scratchFolder } from '../../support/voxform';

const scratch = scratchFolder();
const shell = (command: string, cwd: string) => execSync(command, { cwd, encoding: 'utf8', stdio: 'pipe' }).trim();
const INSTALL_LIMIT_MS = 900_000;

const sources = {
  // Without scripts, since building again would pull dist/ from under the other tests.
  'a packed file': () =>
    join(scratch, shell(`npm pack --silent --ignore-scripts --pack-destination "${scratch}"`, ROOT)),
  // This builds the last commit with packages from the registry, and takes minutes.
  ...(process.env.VOXFORM_TEST_GIT_INSTALL && { 'a git URL': () => `git+${pathToFileURL(join(ROOT, '.'))}` }),
};

describe.each(Object.entries(sources))('installed from %s', (name, source) => {
  const folder = join(scratch, name);
  const command = join(folder, 'node_modules/voxform/dist/node/voxform.js');
  const node = (...args: string[]) => spawnSync(process.execPath, args, { cwd: folder, encoding: 'utf8' });
  let trueVolume: number;

  beforeAll(() => {
    mkdirSync(folder);
    writeFileSync(join(folder, 'package.json'), '{}');
    shell(`npm install --no-audit --no-fund "${source()}"`, folder);
    trueVolume = writeBallScan(join(folder, 'scan.nii'));
  }, INSTALL_LIMIT_MS);

  test('it brings no other package, and the command segments', () => {
    expect(readdirSync(join(folder, 'node_modules')).filter((entry) => !entry.startsWith('.'))).toEqual(['voxform']);
    const report = JSON.parse(shell('npx --no voxform segment scan.nii --seed 0,0,0 -o ball.stl --json', folder));
    expect(report.volumeMm3 / trueVolume).toBeCloseTo(1, 1);
    expect(readFileSync(join(folder, 'ball.stl')).readUInt32LE(80)).toBe(report.triangles);
  });

  test.each(['fiji-two.h5', 'blosc-two.zarr.zip', 'zstd-fortran-two.zarr.zip', 'lz4-two.vti'])(
    'it holds the library for %s',
    (sample) => {
      const { stdout } = node(command, 'info', join(ROOT, 'test/unit/formats/other-fields', sample), '--json');
      expect(JSON.parse(stdout)).toMatchObject({ size: [19, 17, 3], range: [0, 1721] });
    },
  );

  test('it serves the application', async () => {
    const server = spawn(process.execPath, [command, 'serve'], {
      env: { ...process.env, VOXFORM_STATE: join(folder, 'state') },
    });
    const exited = once(server, 'exit');
    onTestFinished(async () => void (server.kill() && (await exited)));
    let url = '';
    for await (url of createInterface(server.stdout)) if (url.startsWith('http://')) break;
    const script = /src="(.*?\.js)"/.exec(await (await fetch(url)).text())![1];
    expect((await fetch(new URL(script, url))).headers.get('Content-Type')).toContain('javascript');
  });

  const example = /```js\r?\n(.*?)```/s.exec(readFileSync(join(ROOT, 'docs/scripting.md'), 'utf8'))![1];

  test("the manual's example runs", () => {
    writeFileSync(join(folder, 'example.mjs'), example);
    const { stdout, stderr } = node('example.mjs');
    expect(stderr).toBe('');
    expect(parseFloat(stdout) / trueVolume).toBeCloseTo(1, 1);
    expect(['edges.nrrd', 'region.stl', 'region.step'].filter((file) => !existsSync(join(folder, file)))).toEqual([]);
  });

  test('the declarations accept the example and refuse a mistake', () => {
    const mistake = "// @ts-expect-error\nsegment((await openScan('')).volume, { seedsMm: [0, 0, 0] });";
    writeFileSync(join(folder, 'example.mts'), example + mistake);
    const { status, stdout } = node(
      join(ROOT, 'node_modules/typescript/bin/tsc'),
      '--strict',
      '--noEmit',
      '--module',
      'nodenext',
      'example.mts',
    );
    expect([stdout, status]).toEqual(['', 0]);
  });
});
