import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import Papa from 'papaparse';
import { expect, test } from 'vitest';
import { writeBallScan } from '../../support/ball-scan';
import { scratchFolder, voxform, VOXFORM } from '../../support/voxform';

const scratch = scratchFolder();

function study(rows: string[]) {
  const folder = mkdtempSync(join(scratch, 'study '));
  const table = join(folder, 'jobs.csv');
  writeFileSync(table, ['name,scan,seed', ...rows].join('\n'));
  return {
    folder,
    table,
    trueVolume: writeBallScan(join(folder, 'ball.nii')),
    results: () =>
      Papa.parse<Record<string, string>>(readFileSync(join(folder, 'jobs-results.csv'), 'utf8').trim(), {
        header: true,
      }).data,
    run(...flags: string[]) {
      const { status, stdout } = voxform('batch', table, '--json', ...flags);
      const { done, skipped, failed } = JSON.parse(stdout);
      return { status, done, skipped, failed };
    },
  };
}

test('a bad scan stops no other, and a rerun does only what is failed, changed or gone', () => {
  const { folder, trueVolume, results, run } = study(['late,late.nii,0 0 0', '=1+1,ball.nii,0 0 0']);
  expect(run()).toEqual({ status: 2, done: 1, skipped: 0, failed: 1 });
  const [late, ball] = results();
  expect(late).toMatchObject({ status: 'failed', volumeMm3: '', error: expect.stringContaining('late.nii') });
  expect(ball).toMatchObject({ name: "'=1+1", status: 'done', genus: '0', error: '' });
  expect(Number(ball.volumeMm3) / trueVolume).toBeCloseTo(1, 1);
  expect(existsSync(join(folder, ball.outputs))).toBe(true);

  writeBallScan(join(folder, 'late.nii'));
  expect(run()).toEqual({ status: 0, done: 1, skipped: 1, failed: 0 });
  const smaller = writeBallScan(join(folder, 'late.nii'), 5);
  expect(run()).toEqual({ status: 0, done: 1, skipped: 1, failed: 0 });
  expect(Math.abs(Number(results()[0].volumeMm3) / smaller - 1)).toBeLessThan(0.1);
  rmSync(join(folder, ball.outputs));
  expect(run()).toEqual({ status: 0, done: 1, skipped: 1, failed: 0 });
  expect(results()[1]).toEqual(ball);
});

test('a rerun after a kill skips what was finished', async () => {
  const { table, results, run } = study(['a,ball.nii,0 0 0', 'b,ball.nii,1 0 0', 'c,ball.nii,2 0 0']);
  const isWindows = process.platform === 'win32';
  const batch = spawn(process.execPath, [VOXFORM, 'batch', table], { detached: !isWindows });
  await once(batch.stdout, 'data');
  process.kill(isWindows ? batch.pid! : -batch.pid!, 'SIGKILL');
  await once(batch, 'close');
  const { done, skipped } = run();
  expect([done + skipped, done > 0, skipped > 0]).toEqual([3, true, true]);
  expect(results().map(({ status }) => status)).toEqual(['done', 'done', 'done']);
});

test('a shard runs its own rows and leaves the others waiting', () => {
  const { results, run } = study(['a,ball.nii,0 0 0', 'b,ball.nii,1 0 0', 'c,ball.nii,2 0 0']);
  expect(run('--shard', '2/2')).toEqual({ status: 0, done: 1, skipped: 0, failed: 0 });
  expect(results().map(({ status }) => status)).toEqual(['waiting', 'done', 'waiting']);
});

const hasGnuParallel = spawnSync('parallel', ['--version'], { encoding: 'utf8' }).stdout?.startsWith('GNU');

test.skipIf(!hasGnuParallel)('shards under GNU parallel fill one table', () => {
  const { folder, table, results, run } = study(['a,ball.nii,0 0 0', 'b,ball.nii,1 0 0', 'c,ball.nii,2 0 0']);
  const shard = [process.execPath, VOXFORM, 'batch', table, '--threads', '1', '--shard', '{}/3'];
  const env = { ...process.env, PARALLEL_HOME: folder };
  expect(spawnSync('parallel', ['--jobs', '3', '--quote', ...shard, ':::', '1', '2', '3'], { env }).status).toBe(0);
  expect(results().map(({ name, status }) => `${name} ${status}`)).toEqual(['a done', 'b done', 'c done']);
  expect(run()).toEqual({ status: 0, done: 0, skipped: 3, failed: 0 });
});

test.each([
  [['--shard', '0/2'], 'I from 1 to N'],
  [['-o', 'results.xlsx'], 'End the name in .csv'],
  [['-o', join(scratch, 'none', 'results.csv')], 'folder does not exist'],
])('refuses %j', (flags, message) => {
  const { status, stderr } = voxform('batch', study(['a,ball.nii,0 0 0']).table, ...flags);
  expect([status, stderr]).toEqual([2, expect.stringContaining(message)]);
});

test.runIf(process.platform === 'linux')(
  'under a limit on virtual memory, jobs run, and segment says what to do',
  () => {
    const { folder, table, results } = study(['ball,ball.nii,0 0 0']);
    const limited = (...args: string[]) =>
      spawnSync('sh', ['-c', 'ulimit -v 8000000; exec "$@"', 'sh', process.execPath, VOXFORM, ...args], {
        encoding: 'utf8',
      });
    expect(limited('batch', table, '--threads', '2').status).toBe(0);
    expect(results()).toMatchObject([{ status: 'done' }]);
    expect(limited('segment', join(folder, 'ball.nii'), '--seed', '0,0,0')).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('NODE_OPTIONS=--disable-wasm-trap-handler'),
    });
  },
);
