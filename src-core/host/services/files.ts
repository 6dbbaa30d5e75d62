import { statSync } from 'node:fs';
import { appendFile, mkdir, open, readdir, rm } from 'node:fs/promises';
import { dirname, join, resolve, sep } from 'node:path';
import { InputError } from '../../errors';
import { writeWhole } from '../../formats/write-whole';
import type { Session } from '../session';

const CHUNK_BYTES = 2 ** 23;
const byName = new Intl.Collator(undefined, { numeric: true });

async function explained<T>(action: string, work: Promise<T>): Promise<T> {
  return work.catch(({ code }: NodeJS.ErrnoException) => {
    const causes: Record<string, string> = {
      ENOENT: 'it does not exist. Check its name',
      ENOTDIR: 'it is not a folder. Check its name',
      EACCES: 'you lack the permission. Choose another place',
      ENOSPC: 'the disk is full. Free some space',
    };
    throw new InputError('file-access', `Cannot ${action}: ${causes[code ?? ''] ?? `the system reports ${code}`}.`);
  });
}

function leadsToFolder(path: string): boolean {
  try {
    return statSync(path).isDirectory();
  } catch {
    return false;
  }
}

/** Mostly what a browser needs in place of native dialogs and paths. */
export function fileServices({ recovery }: Session) {
  function inScratch(folder: string, name: string): string {
    const path = resolve(folder, name);
    if (recovery.scratchFolderOf(path) === folder) return path;
    throw new InputError('file-access', `${name} lies outside the folder of this transfer.`);
  }

  return {
    'file.write': ({ path, bytes }: { path: string; bytes: Uint8Array }) => writeWhole(path, bytes),

    /** Lists the working folder unless told another. */
    async 'folder.list'({ path = '.' }: { path?: string }) {
      const folder = resolve(path);
      const entries = (await explained(`list ${folder}`, readdir(folder, { withFileTypes: true })))
        .filter(({ name }) => !name.startsWith('.'))
        .map((entry) => ({
          name: entry.name,
          isFolder: entry.isSymbolicLink() ? leadsToFolder(join(folder, entry.name)) : entry.isDirectory(),
        }))
        .sort((a, b) => Number(b.isFolder) - Number(a.isFolder) || byName.compare(a.name, b.name));
      return { folder, parent: dirname(folder), separator: sep, entries };
    },

    'transfer.begin': () => ({ folder: recovery.newScratchFolder(), separator: sep }),

    async 'transfer.append'({ folder, name, bytes }: { folder: string; name: string; bytes: Uint8Array }) {
      const path = inScratch(folder, name);
      await explained(`receive ${name}`, mkdir(dirname(path), { recursive: true }));
      await explained(`receive ${name}`, appendFile(path, bytes));
    },

    /** An empty chunk ends the file. */
    async 'transfer.read'({ folder, name, offset }: { folder: string; name: string; offset: number }) {
      const file = await explained(`read ${name}`, open(inScratch(folder, name)));
      try {
        const { buffer, bytesRead } = await file.read(new Uint8Array(CHUNK_BYTES), 0, CHUNK_BYTES, offset);
        return buffer.subarray(0, bytesRead);
      } finally {
        await file.close();
      }
    },

    'transfer.end': ({ folder }: { folder: string }) => rm(inScratch(folder, '.'), { recursive: true, force: true }),
  };
}
