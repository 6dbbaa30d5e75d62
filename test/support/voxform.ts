import { spawnSync } from 'node:child_process';
import { mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll } from 'vitest';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
export const VOXFORM = join(ROOT, 'dist/node/voxform.js');

/** Runs the built command to its end. */
export function voxform(...args: string[]) {
  return spawnSync(process.execPath, [VOXFORM, ...args], { encoding: 'utf8' });
}

/** An empty folder outside the checkout, removed after the file's tests. Call it at the top of a test file. */
export function scratchFolder(): string {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'voxform-test-')));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}
