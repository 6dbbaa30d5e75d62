import { posix } from 'node:path';
import { InputError } from '../../errors';
import { cutShort } from '../faults';

export interface FileReader {
  /** Fills `target`, or throws if the file ends first. */
  (target: Uint8Array, offset: number): void;
  /** Gives a descriptor for the caller to close, where the bytes lie on disk at these same offsets. */
  readonly open?: () => number;
}

/** A file on disk or in an archive. It holds nothing open between reads. */
export interface InputFile {
  /** As messages show it. */
  readonly path: string;
  readonly size: number;
  readonly readInto: FileReader;
  /** The files of its folder, itself among them. */
  neighbours(): InputFile[];
  /** The file at a path that is taken from this file's folder. */
  resolve(path: string): InputFile | undefined;
}

/** The last part of a path from any system. */
export const nameOf = (path: string) => posix.basename(path.replaceAll('\\', '/'));

/** A name without its ending: both `a.nii.gz` and `a.nrrd` give `a`. */
export const stemOf = (path: string) => nameOf(path).replace(/(?<=.)\.[a-z][a-z\d]{0,4}(\.gz)?$/i, '');

export function readExactly(file: InputFile, offset: number, length: number): Buffer {
  // A length that the file cannot hold gets one byte beyond the end, so it fails with nothing allocated.
  const fits = offset >= 0 && length >= 0 && offset + length <= file.size && length < 2 ** 31;
  const bytes = Buffer.allocUnsafeSlow(fits ? length : 1);
  file.readInto(bytes, fits ? offset : file.size);
  return bytes;
}

/** Gives fewer bytes where the file ends. */
export function readUpTo(file: InputFile, offset: number, length: number): Buffer {
  return offset < file.size ? readExactly(file, offset, Math.min(length, file.size - offset)) : Buffer.alloc(0);
}

/** The bytes from `start` on as a file of their own, which ends after `length` of them or where the whole does. */
export function partOf(file: InputFile, start: number, length = Infinity): InputFile {
  const size = Math.min(length, file.size - start);
  return {
    ...file,
    size,
    readInto: (target, at) => file.readInto(target, at + target.length > size ? file.size : start + at),
  };
}

/** Stands for bytes that were taken from the file. */
export function inMemory(file: InputFile, bytes: Buffer): InputFile {
  function readInto(target: Uint8Array, offset: number): void {
    if (offset + target.length > bytes.length) throw cutShort(file.path);
    bytes.copy(target, 0, offset);
  }
  return { ...file, size: bytes.length, readInto };
}

/** Headers and archives declare no encoding: what is not UTF-8 is taken as Latin-1. */
export function decodeText(bytes: Buffer): string {
  const text = bytes.toString('utf8');
  return text.includes('\uFFFD') ? bytes.toString('latin1') : text;
}

/** Finds a file beside another, also after a copy has changed the letter case or Unicode form of its name. */
export function findBeside(file: InputFile, ...names: string[]): InputFile | undefined {
  const folded = (path: string) => nameOf(path).normalize().toLowerCase();
  const wanted = new Set(names.map(folded));
  const exact = names.map((name) => file.resolve(name.replaceAll('\\', '/'))).find(Boolean);
  return exact ?? file.neighbours().find((other) => wanted.has(folded(other.path)));
}

export function requireBeside(header: InputFile, ...names: string[]): InputFile {
  const found = findBeside(header, ...names);
  if (found) return found;
  throw new InputError(
    'missing-file',
    `${header.path} needs the file ${names[0]}, which is missing. Put it beside it.`,
  );
}

/** Orders runs of digits by their value, so that `s9` comes before `s10`, the same in every locale. */
export function inNaturalOrder<T extends { path: string }>(files: readonly T[]): T[] {
  const keyOf = (path: string) => `${path.toLowerCase().replace(/\d+/g, (run) => run.padStart(40, '0'))}\0${path}`;
  const keyed = files.map((file) => ({ file, key: keyOf(file.path) }));
  return keyed.sort((a, b) => (a.key < b.key ? -1 : 1)).map(({ file }) => file);
}
