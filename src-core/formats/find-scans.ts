import { dirname } from 'node:path';
import { InputError } from '../errors';
import type { Progress } from '../progress';
import { detectFormat } from './detect-format';
import { listFiles, openFile } from './files/disk';
import { nameOf, readUpTo, stemOf, type InputFile } from './files/input-file';
import { ZARR_GROUP_FILE, ZARR_METADATA } from './files/zarr-layout';
import { READERS, readUnknown } from './read-file';
import type { OpenOptions } from './scan';
import type { Findings, ScanEntry } from './scan-source';

const isZip = (file: InputFile) =>
  /\.zip$/i.test(file.path) || readUpTo(file, 0, 4).toString('latin1') === 'PK\x03\x04';
const membersOf = async (archives: InputFile[]) => archives.flatMap((await import('./files/zip')).listZip);

/** The files of a folder, of the disc that a DICOMDIR indexes, or of an archive; or else the one file named. */
export async function filesAt(path: string): Promise<InputFile | InputFile[]> {
  const file = openFile(path);
  if (file?.size === 0) throw new InputError('no-scan', `${path} is empty. Copy or export it again.`);
  // A disc's index is often out of date, so the files themselves are searched.
  if (file && /^DICOMDIR\.?(;1)?$/i.test(nameOf(path))) return listFiles(dirname(path), { nested: true });
  if (file && [ZARR_METADATA, ZARR_GROUP_FILE].some((name) => name.test(path)))
    return listFiles(dirname(path), { nested: true });
  if (!file) return listFiles(path, { nested: true });
  return isZip(file) ? membersOf([file]) : file;
}

/** Archives within a folder or another archive are searched only where nothing else is found. */
async function findAmong(
  path: string,
  files: InputFile[],
  options: OpenOptions,
  progress?: Progress,
): Promise<Findings> {
  const { searchFolder } = await import('./search-folder');
  try {
    return await searchFolder(path, files, options, progress);
  } catch (error) {
    const archives = files.filter((file) => /\.zip$/i.test(file.path));
    if (archives.length === 0 || !(error instanceof InputError) || error.code !== 'no-scan') throw error;
    return searchFolder(path, await membersOf(archives), options, progress);
  }
}

/** Any one file of a series stands for the series, whose other files lie beside it. */
async function findAround(file: InputFile, progress?: Progress): Promise<Findings> {
  const [{ sortByFormat }, { findDicom }] = await Promise.all([import('./search-folder'), import('./dicom/dicom')]);
  const filesOf = await sortByFormat(file.neighbours(), [], progress);
  return findDicom(file.path, filesOf('dicom'), file, progress);
}

/** A scanner's settings name no file of voxels, so they stand for their folder, and first for the scan of their name. */
async function findRecorded(record: InputFile, options: OpenOptions, progress?: Progress): Promise<Findings> {
  const folder = dirname(record.path);
  const { entries, faults } = await findAmong(folder, listFiles(folder, { nested: true }), options, progress);
  const isNamed = ({ summary, role }: ScanEntry) =>
    role === 'reconstruction' && nameOf(summary.id).startsWith(stemOf(record.path));
  return { entries: entries.map((entry) => ({ ...entry, named: isNamed(entry) })), faults };
}

export async function findScans(path: string, options: OpenOptions, progress?: Progress): Promise<Findings> {
  const found = await filesAt(path);
  if (Array.isArray(found)) return findAmong(path, found, options, progress);
  if (/(\.pca|\.xtekct|_rec[^/\\]*\.log)$/i.test(path)) return findRecorded(found, options, progress);
  const format = detectFormat(found);
  if (format === 'dicom') return findAround(found, progress);
  return { entries: await (format ? READERS[format] : readUnknown)(found, options, progress), faults: [] };
}
