import { closeSync, openSync, readdirSync, readSync, statSync, type BigIntStats } from 'node:fs';
import { dirname, isAbsolute, join, sep } from 'node:path';
import { InputError } from '../../errors';
import { cutShort } from '../faults';
import { checkCount } from '../limits';
import { decodeText, inNaturalOrder, type InputFile } from './input-file';
import { holdsChunks } from './zarr-layout';

/** The name's own bytes reach a file whose name is not valid UTF-8, as on old discs. */
type Location = string | Buffer;

const NOT_THERE = 'there is no such file or folder. Check the path';
const NOT_ALLOWED = 'you may not read it. Check its permissions';
const CAUSES: Record<string, string> = {
  ENOENT: NOT_THERE,
  ENOTDIR: NOT_THERE,
  ERR_INVALID_ARG_VALUE: NOT_THERE,
  EACCES: NOT_ALLOWED,
  EPERM: NOT_ALLOWED,
  EBUSY: 'another program holds it. Close that program',
  EIO: 'the disk reports a fault. Copy it to another disk',
};

/** One system call reads under 2 GiB. */
const READ_BYTES = 2 ** 30;

function explained<T>(path: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (error instanceof InputError || !code) throw error;
    const cause = CAUSES[code] ?? `the system reports ${code}. Check the path`;
    throw new InputError(cause === NOT_THERE ? 'no-such-file' : 'unreadable', `Cannot open ${path}: ${cause}.`);
  }
}

function statIfThere(location: Location): BigIntStats | undefined {
  try {
    return statSync(location, { bigint: true, throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

function diskFile(path: string, location: Location, stats: BigIntStats): InputFile {
  const open = () => explained(path, () => openSync(location, 'r'));
  const readInto = (target: Uint8Array, offset: number) =>
    explained(path, () => {
      const handle = open();
      try {
        for (let done = 0; done < target.length;) {
          const count = readSync(handle, target, done, Math.min(target.length - done, READ_BYTES), offset + done);
          if (count === 0) throw cutShort(path);
          done += count;
        }
      } finally {
        closeSync(handle);
      }
    });
  return {
    path,
    size: Number(stats.size),
    readInto: Object.assign(readInto, { open }),
    neighbours: () => listFiles(dirname(path), { nested: false }),
    resolve(name) {
      const other = isAbsolute(name) ? name : join(dirname(path), name);
      const found = statIfThere(other);
      return found?.isFile() ? diskFile(other, other, found) : undefined;
    },
  };
}

/** Gives undefined for a folder. */
export function openFile(path: string): InputFile | undefined {
  const stats = explained(path, () => statSync(path, { bigint: true }));
  if (stats.isDirectory()) return undefined;
  if (stats.isFile()) return diskFile(path, path, stats);
  throw new InputError('unreadable', `Cannot open ${path}: it is not an ordinary file or folder. Save it to a file.`);
}

/** What systems leave in folders and archives beside the user's files. */
export const isClutter = (name: string) => /^(\.(?!zarray$)|(__MACOSX|@eaDir|Thumbs\.db|desktop\.ini)$)/i.test(name);

/** In natural order. Each folder is entered once, however links lead to it, and inner ones that are locked are passed. */
export function listFiles(root: string, { nested }: { nested: boolean }): InputFile[] {
  const files: InputFile[] = [];
  const identity = (stats?: BigIntStats) => `${stats?.dev}:${stats?.ino}`;
  const entered = new Set([identity(statIfThere(root))]);
  const folders = [{ path: root, location: Buffer.from(root) }];
  for (const folder of folders) {
    let names: Buffer[] = [];
    try {
      names = explained(folder.path, () => readdirSync(folder.location, { encoding: 'buffer' }));
    } catch (error) {
      if (folder === folders[0]) throw error;
    }
    const beside = new Set(names.map(decodeText));
    for (const bytes of names) {
      const name = decodeText(bytes);
      if (isClutter(name) || holdsChunks(name, (other) => beside.has(other))) continue;
      const [path, location] = [join(folder.path, name), Buffer.concat([folder.location, Buffer.from(sep), bytes])];
      const stats = statIfThere(location);
      if (stats?.isFile()) files.push(diskFile(path, location, stats));
      // Some network drives give every folder the number 0.
      if (nested && stats?.isDirectory() && (stats.ino === 0n || !entered.has(identity(stats)))) {
        entered.add(identity(stats));
        folders.push({ path, location });
      }
      checkCount(root, files.length + folders.length, 'files');
    }
  }
  return inNaturalOrder(files);
}
