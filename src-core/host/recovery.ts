import { randomBytes } from 'node:crypto';
import { existsSync, mkdirSync, mkdtempSync, readdirSync, rmSync, statSync } from 'node:fs';
import { basename, join, relative, sep } from 'node:path';
import { renamePatiently } from '../formats/rename';
import { readProject, writeProject } from './project/project-file';
import { scansOf, type Project } from './protocol/project';

const DRAFT_NAME = /^\d+-[0-9a-f]+\.voxform$/;
const sessionsHere = new Set<string>();

/** A session's id starts with the id of its process. */
function isAlive(sessionId: string): boolean {
  const pid = parseInt(sessionId);
  if (pid === process.pid) return sessionsHere.has(sessionId);
  try {
    return process.kill(pid, 0);
  } catch {
    return false;
  }
}

const namesIn = (folder: string) => (existsSync(folder) ? readdirSync(folder) : []);

export interface Draft {
  readonly id: string;
  /** That of its project, or else of its scan. */
  readonly name: string;
  readonly savedAtMs: number;
}

/**
 * One window's private files: a draft of its unsaved work, and a scratch folder for a browser's uploads and downloads.
 * A draft that outlives its window is offered to the next, and keeps an uploaded scan from being removed.
 */
export class Recovery {
  private readonly id = `${process.pid}-${randomBytes(6).toString('hex')}`;
  private readonly drafts: string;
  private readonly scratch: string;

  constructor(stateFolder: string) {
    this.drafts = join(stateFolder, 'unsaved');
    this.scratch = join(stateFolder, 'scratch');
    sessionsHere.add(this.id);
    this.tidy();
  }

  keep(project: Project): void {
    mkdirSync(this.drafts, { recursive: true, mode: 0o700 });
    writeProject(this.fileOf(this.id), project);
  }

  discard(id = this.id): void {
    rmSync(this.fileOf(id), { force: true });
    this.tidy();
  }

  /** The drafts of windows that are gone, newest first. */
  orphans(): Draft[] {
    return this.allDrafts()
      .filter(({ id }) => !isAlive(id))
      .map(({ id, project, savedAtMs }) => ({ id, name: basename(project.draftOf ?? project.scan.path), savedAtMs }))
      .sort((a, b) => b.savedAtMs - a.savedAtMs);
  }

  read(id: string): Project {
    return readProject(this.fileOf(id)).project;
  }

  /** Makes another window's draft this one's, once its work is open here. */
  adopt(id: string): void {
    renamePatiently(this.fileOf(id), this.fileOf(this.id));
  }

  newScratchFolder(): string {
    const own = join(this.scratch, this.id);
    mkdirSync(own, { recursive: true, mode: 0o700 });
    return mkdtempSync(own + sep);
  }

  /** The folder from `newScratchFolder` that holds a path, if one does. */
  scratchFolderOf(path: string): string | undefined {
    if (!path.startsWith(this.scratch + sep)) return undefined;
    const [session, folder] = relative(this.scratch, path).split(sep);
    return folder && session !== '..' ? join(this.scratch, session, folder) : undefined;
  }

  leave(): void {
    sessionsHere.delete(this.id);
    this.tidy();
  }

  private fileOf(id: string): string {
    return join(this.drafts, `${basename(id)}.voxform`);
  }

  private allDrafts() {
    return namesIn(this.drafts)
      .filter((name) => DRAFT_NAME.test(name))
      .flatMap((name) => {
        const id = basename(name, '.voxform');
        try {
          return [{ id, project: this.read(id), savedAtMs: statSync(this.fileOf(id)).mtimeMs }];
        } catch {
          return []; // A newer Voxform's draft is left for it.
        }
      });
  }

  private tidy(): void {
    const needed = this.allDrafts().flatMap(({ project }) => scansOf(project).map(({ path }) => path));
    for (const id of namesIn(this.scratch)) {
      const folder = join(this.scratch, id);
      if (isAlive(id) || needed.some((path) => path.startsWith(folder + sep))) continue;
      rmSync(folder, { recursive: true, force: true });
    }
  }
}
