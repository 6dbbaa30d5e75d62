import { existsSync, mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import { writeWhole } from '../formats/write-whole';

const MOST_REMEMBERED = 10;

/** The scans and projects opened last. The list is a convenience: failing to read or keep it stops nothing. */
export class RecentFiles {
  private readonly file: string;

  constructor(private readonly stateFolder: string) {
    this.file = join(stateFolder, 'recent.json');
  }

  /** Newest first, without those that are gone. */
  list(): string[] {
    try {
      return z
        .array(z.string())
        .parse(JSON.parse(readFileSync(this.file, 'utf8')))
        .filter((path) => existsSync(path));
    } catch {
      return [];
    }
  }

  add(path: string): void {
    this.keep([path, ...this.list().filter((each) => each !== path)].slice(0, MOST_REMEMBERED));
  }

  clear(): void {
    this.keep([]);
  }

  private keep(paths: string[]): void {
    try {
      mkdirSync(this.stateFolder, { recursive: true, mode: 0o700 });
      writeWhole(this.file, JSON.stringify(paths));
    } catch {
      // The list stays as it was.
    }
  }
}
