import { accessSync, closeSync, constants, fsyncSync, openSync, realpathSync } from 'node:fs';
import { rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { InputError } from '../errors';
import { renamePatiently } from './rename';

/** A file's content, whole or in pieces. Text is written as UTF-8. A piece is valid only until the next is asked for. */
export type Content = string | Uint8Array | Iterable<string | Uint8Array>;

export interface OutputFile {
  readonly path: string;
  readonly content: Content;
}

const NO_FOLDER = 'its folder does not exist. Create the folder or choose another';
const NO_PERMISSION = 'you may not write there, or another program holds the file. Choose another place';
const NO_SPACE = 'the disk is full. Free some space or choose another disk';
const IS_FOLDER = 'it is a folder. Give the name of a file';
const CAUSES: Record<string, string> = {
  ENOENT: NO_FOLDER,
  ENOTDIR: NO_FOLDER,
  EACCES: NO_PERMISSION,
  EPERM: NO_PERMISSION,
  EBUSY: NO_PERMISSION,
  EROFS: 'the disk is read-only. Choose another place',
  ENOSPC: NO_SPACE,
  EDQUOT: NO_SPACE,
  EFBIG: 'the file is larger than this disk allows. Choose another disk',
  EISDIR: IS_FOLDER,
  ENAMETOOLONG: 'its name is too long. Choose a shorter one',
};

const unwritable = (path: string, cause: string) => new InputError('unwritable', `Cannot write ${path}: ${cause}.`);

function explained<T>(path: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    const { code, syscall } = error as NodeJS.ErrnoException;
    if (!code || !syscall) throw error;
    throw unwritable(path, CAUSES[code] ?? `the system reports ${code}. Choose another place`);
  }
}

/** Refuses an output that cannot be written, before long work is spent on it. Returns the file behind any link. */
export function checkWritable(path: string): string {
  return explained(path, () => {
    const existing = statSync(path, { throwIfNoEntry: false });
    if (existing?.isDirectory()) throw unwritable(path, IS_FOLDER);
    if (existing && !existing.isFile()) throw unwritable(path, 'it is not an ordinary file. Choose another name');
    const target = existing ? realpathSync(path) : resolve(path);
    if (existing) accessSync(target, constants.W_OK);
    accessSync(dirname(target), constants.W_OK);
    return target;
  });
}

/** It need only be unlikely, since a draft never replaces a file. Loading `node:crypto` would take 9 ms. */
const draftName = () => `.voxform-${Math.floor(Math.random() * 2 ** 48).toString(16)}.part`;

function writeDraft(draft: string, content: Content): void {
  const file = openSync(draft, 'wx');
  try {
    const pieces = typeof content === 'string' || content instanceof Uint8Array ? [content] : content;
    for (const piece of pieces) writeFileSync(file, piece);
    fsyncSync(file);
  } finally {
    closeSync(file);
  }
}

/** Drafts every file beside its target and only then renames them, so a failure leaves existing files untouched. */
export function writeAllWhole(files: Iterable<OutputFile>): void {
  const drafts: { path: string; target: string; draft: string }[] = [];
  try {
    for (const { path, content } of files) {
      const target = checkWritable(path);
      const draft = join(dirname(target), draftName());
      drafts.push({ path, target, draft });
      explained(path, () => writeDraft(draft, content));
    }
    for (const { path, target, draft } of drafts) explained(path, () => renamePatiently(draft, target));
  } catch (error) {
    for (const { draft } of drafts) rmSync(draft, { force: true });
    throw error;
  }
}

export function writeWhole(path: string, content: Content): void {
  writeAllWhole([{ path, content }]);
}
