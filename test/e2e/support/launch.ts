import { mkdirSync, mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { test as base, expect } from '@playwright/test';
import { openInBrowser } from './browser';
import type { DoorOptions } from './door';
import { openInElectron } from './electron';
import { openInStandIn } from './stand-in';
import { Workbench } from './workbench';

export { expect };

interface Fixtures {
  /** What shows the application: `browser`, `electron` or `stand-in`. The default is in VOXFORM_E2E. */
  shell: string;
  /** Empty, and removed after the test. */
  folder: string;
  /** Starts the built application. Launches within one test share their state folder. */
  launch(options?: Omit<DoorOptions, 'stateFolder'>): Promise<Workbench>;
}

export const test = base.extend<Fixtures>({
  shell: [process.env.VOXFORM_E2E ?? 'browser', { option: true }],

  // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's dependencies from this pattern.
  async folder({}, use) {
    const folder = realpathSync(mkdtempSync(join(tmpdir(), 'voxform-e2e-')));
    await use(folder);
    rmSync(folder, { recursive: true, force: true });
  },

  async launch({ context, folder, shell, viewport }, use) {
    const stateFolder = join(folder, 'state');
    mkdirSync(stateFolder);
    const doors = [];
    const faults = [];
    await use(async (options = {}) => {
      const door =
        shell === 'electron'
          ? await openInElectron({ ...options, stateFolder }, viewport!)
          : await (shell === 'stand-in' ? openInStandIn : openInBrowser)(await context.newPage(), {
              ...options,
              stateFolder,
            });
      doors.push(door);
      door.page.on('pageerror', (error) => faults.push(error.stack));
      door.page.on('console', (message) => message.type() === 'error' && faults.push(message.text()));
      return new Workbench(door, folder);
    });
    for (const door of doors) await door.close();
    expect(faults, 'errors in the page').toEqual([]);
  },
});
