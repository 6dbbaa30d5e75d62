import { fork } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import type { Page } from '@playwright/test';
import type { Door, DoorOptions } from './door';

export const VOXFORM = fileURLToPath(new URL('../../../dist/node/voxform.js', import.meta.url));
const WORKER_KILLER = fileURLToPath(new URL('worker-killer.cjs', import.meta.url));
const SMALL_MACHINE = fileURLToPath(new URL('small-machine.cjs', import.meta.url));

/** The built `voxform serve` in a process of its own, shown in the page. */
export async function openInBrowser(
  page: Page,
  { stateFolder, input, initScript, memoryBytes }: DoorOptions,
): Promise<Door> {
  const server = fork(VOXFORM, ['serve', ...(input ? [input] : [])], {
    execArgv: ['--require', WORKER_KILLER, '--require', SMALL_MACHINE],
    env: { ...process.env, VOXFORM_STATE: stateFolder, TEST_MEMORY_BYTES: String(memoryBytes ?? '') },
    stdio: ['ignore', 'pipe', 'inherit', 'ipc'],
  });
  const exited = once(server, 'exit');
  let url;
  for await (url of createInterface(server.stdout!)) if (url.startsWith('http://')) break;
  if (!url) throw new Error('voxform serve did not start.');
  if (initScript) await page.addInitScript(initScript);
  await page.goto(url);

  async function stop(signal) {
    server.kill(signal);
    await exited;
  }
  return {
    page,
    async choosing(path, action) {
      await action();
      const dialog = page.getByRole('dialog').filter({ has: page.getByLabel('Name or path') });
      await dialog.getByLabel('Name or path').fill(path);
      await dialog.getByRole('button', { name: /^(Open|Save)$/ }).click();
    },
    async exporting(folder, action) {
      const [download] = await Promise.all([page.waitForEvent('download'), action()]);
      const path = join(folder, download.suggestedFilename());
      await download.saveAs(path);
      return path;
    },
    async answering(answer, action) {
      await action();
      await page
        .getByRole('dialog', { name: 'Save your work?' })
        .getByRole('button', { name: answer, exact: true })
        .click();
    },
    async killWorkers() {
      server.send('kill');
      await once(server, 'message');
    },
    crash: () => stop('SIGKILL'),
    close: () => stop('SIGTERM'),
  };
}
