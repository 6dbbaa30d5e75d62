import { chmodSync, readdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, expect, test, vi } from 'vitest';
import { sandboxRemedy } from '../../../resources/scripts/linux-sandbox.js';
import { volumeLimitBytes } from '../../../src-core/formats/limits';
import { writeWhole } from '../../../src-core/formats/write-whole';
import { scratchFolder } from '../../support/voxform';

vi.mock('node:fs', { spy: true });
vi.mock('node:os', async (original) => ({ ...(await original()), totalmem: () => 2 ** 37 }));
const pretend = (changes) =>
  vi.stubGlobal('process', Object.create(process, Object.getOwnPropertyDescriptors(changes)));
afterEach(() => void vi.unstubAllGlobals());
const folder = scratchFolder();

test('a file that a virus scanner holds for a moment is written on Windows, and refused at once elsewhere', () => {
  const path = join(folder, 'held.txt');
  const held = () => {
    throw Object.assign(new Error('held'), { code: 'EPERM', syscall: 'rename' });
  };
  pretend({ platform: 'win32' });
  vi.mocked(renameSync).mockImplementationOnce(held).mockImplementationOnce(held);
  writeWhole(path, 'first');
  pretend({ platform: 'linux' });
  vi.mocked(renameSync).mockImplementationOnce(held);
  expect(() => writeWhole(path, 'second')).toThrow(/another program holds the file/);
  expect([readFileSync(path, 'utf8'), readdirSync(folder)]).toEqual(['first', ['held.txt']]);
});

test.each([
  [undefined, 'linux', 32],
  ['45.0.0', 'linux', 12],
  ['45.0.0', 'win32', 6],
])('with Electron %s on %s, a large machine takes scans of %i GiB', (electron, platform, gibibytes) => {
  pretend({ platform, versions: { electron }, constrainedMemory: () => 0 });
  expect(volumeLimitBytes() / 2 ** 30).toBe(gibibytes);
});

test('where user namespaces are forbidden, starting asks for a setuid sandbox', () => {
  const [binary, helper] = [join(folder, 'electron'), join(folder, 'chrome-sandbox')];
  writeFileSync(helper, '');
  chmodSync(helper, 0o755);
  expect(sandboxRemedy(binary, true)).toBeUndefined();
  expect(sandboxRemedy(binary, false)).toBe(`sudo chown root:root '${helper}' && sudo chmod 4755 '${helper}'`);
});
