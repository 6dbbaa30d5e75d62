import { renameSync } from 'node:fs';

/** What Windows reports while a virus scanner or the indexer holds a file that was just written. */
const HELD = ['EPERM', 'EACCES', 'EBUSY'];
/** They add up to five seconds, in which a scanner has read all but a huge file. */
const WAITS_MS = [10, 20, 40, 80, 150, 300, 600, 1200, 2600];

const sleep = (ms: number) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms);

/** Renames a file, and on Windows waits for a program that holds it for a moment. */
export function renamePatiently(from: string, to: string): void {
  for (const waitMs of process.platform === 'win32' ? WAITS_MS : []) {
    try {
      return renameSync(from, to);
    } catch (error) {
      if (!HELD.includes((error as NodeJS.ErrnoException).code ?? '')) throw error;
      sleep(waitMs);
    }
  }
  renameSync(from, to);
}
