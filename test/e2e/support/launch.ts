import { mkdirSync, mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { test as base, expect } from '@playwright/test';
import { openInBrowser } from './browser';
import type { DoorOptions } from './door';
import { Workbench } from './workbench';

export { expect };

interface Fixtures {
  /** Empty, and removed after the test. */
  folder: string;
  /** Starts the built application. Launches within one test share their state folder. */
  launch(options?: Omit<DoorOptions, 'stateFolder'>): Promise<Workbench>;
}

export const test = base.extend<Fixtures>({
  // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's dependencies from this pattern.
  async folder({}, use) {
    const folder = realpathSync(mkdtempSync(join(tmpdir(), 'voxform-e2e-')));
    await use(folder);
    rmSync(folder, { recursive: true, force: true });
  },

  async launch({ context, folder }, use) {
    const stateFolder = join(folder, 'state');
    mkdirSync(stateFolder);
    const doors = [];
    const faults = [];
    await use(async (options = {}) => {
      const door = await openInBrowser(await context.newPage(), { ...options, stateFolder });
      doors.push(door);
      door.page.on('pageerror', (error) => faults.push(error.stack));
      door.page.on('console', (message) => message.type() === 'error' && faults.push(message.text()));
      return new Workbench(door, folder);
    });
    for (const door of doors) await door.close();
    expect(faults, 'errors in the page').toEqual([]);
  },
});
