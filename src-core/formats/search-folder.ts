import { relative } from 'node:path';
import { InputError } from '../errors';
import type { Progress } from '../progress';
import { detectFormat, type FormatName } from './detect-format';
import type { InputFile } from './files/input-file';
import { groupBy, numberedRuns } from './files/numbered-files';
import { KNOWN_FORMATS, READERS } from './read-file';
import type { OpenOptions } from './scan';
import type { Findings, ScanEntry } from './scan-source';

export type FilesByFormat = (format: FormatName | undefined) => InputFile[];

const VOLUME_FORMATS = ['nrrd', 'nifti', 'metaimage', 'gipl', 'sidecar'] as const;

/** Runs `read`, and notes a fault of the input in place of throwing it. */
async function tolerating<T>(faults: InputError[], read: () => T | Promise<T>): Promise<T | undefined> {
  try {
    return await read();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    faults.push(error);
    return undefined;
  }
}

export async function sortByFormat(
  files: readonly InputFile[],
  faults: InputError[],
  progress?: Progress,
): Promise<FilesByFormat> {
  const found: { file: InputFile; format?: FormatName }[] = [];
  for (const [n, file] of files.entries()) {
    progress?.('Looking through the files', n / files.length);
    await tolerating(faults, () => found.push({ file, format: detectFormat(file) }));
  }
  const groups = new Map(
    groupBy(found, ({ format }) => format).map((group) => [group[0].format, group.map(({ file }) => file)]),
  );
  return (format) => groups.get(format) ?? [];
}

/** The runs that may be raw slices, the longest first. Files of unknown format count only where several are numbered. */
export function rawRunsAmong(filesOf: FilesByFormat): InputFile[][] {
  const unknown = numberedRuns(filesOf(undefined)).filter((run) => run.length > 1 && run[0].size === run[1].size);
  return [...numberedRuns(filesOf('raw')), ...unknown].sort((a, b) => b.length - a.length);
}

/** Everything in a folder or an archive that is a scan. One that is a file is known by its path from `root`. */
export async function searchFolder(
  root: string,
  files: readonly InputFile[],
  options: OpenOptions,
  progress?: Progress,
): Promise<Findings> {
  const faults: InputError[] = [];
  const entries: ScanEntry[] = [];
  const filesOf = await sortByFormat(files, faults, progress);

  function add({ path }: InputFile, found: readonly ScanEntry[] = [], isMinor = false): void {
    const name = relative(root, path)
      .replaceAll('\\', '/')
      .replace(/^\.\.\//, '');
    for (const entry of found) {
      const id = found.length > 1 ? `${name}#${entry.summary.id}` : name;
      entries.push({ ...entry, isMinor, summary: { ...entry.summary, id } });
    }
  }

  async function addRaw(): Promise<void> {
    const { rawFilesOf, readRawFiles } = await import('./raw/raw');
    for (const run of rawRunsAmong(filesOf)) {
      const isStack = run.length > 1 && rawFilesOf(run[0], options.raw).length > 1;
      if (isStack) add(run[0], await tolerating(faults, () => readRawFiles(run, options)));
      else for (const file of run) add(file, await tolerating(faults, () => READERS.raw(file, options)));
    }
  }

  if (options.raw?.size) await addRaw();
  if (entries.length > 0) return { entries, faults };

  if (filesOf('dicom').length > 0) {
    const dicom = (await import('./dicom/dicom')).findDicom(root, filesOf('dicom'), undefined, progress);
    for (const entry of dicom.entries) entries.push(entry);
    for (const fault of dicom.faults) faults.push(fault);
  }
  const hasDicom = entries.length > 0;
  for (const run of numberedRuns(filesOf('picture'))) {
    const { readPictureRun } = await import('./images/picture-stack');
    // A disc's viewer brings icons and previews, whose faults are of no concern.
    await tolerating(hasDicom ? [] : faults, () => {
      const stack = readPictureRun(run, progress);
      if (stack) add(run[0], stack, hasDicom);
      else for (const file of run) add(file, readPictureRun([file]), hasDicom);
    });
  }
  const volumes = VOLUME_FORMATS.flatMap((format) => filesOf(format).map((file) => ({ file, format })));
  // Of equal sizes the first is taken, so a scan comes before the label maps made from it, which pack smaller.
  for (const { file, format } of volumes.sort((a, b) => b.file.size - a.file.size)) {
    add(file, await tolerating(faults, () => READERS[format](file, options)), hasDicom);
  }

  const isStack = ({ summary }: ScanEntry) => summary.size[2] > 1;
  if (!entries.some(isStack) && !options.raw?.size) {
    const faultsBefore = faults.length;
    await addRaw();
    // A screenshot beside a raw file must not hide the question of its size.
    if (!hasDicom && !entries.some(isStack) && faults.length > faultsBefore) throw faults[0];
  }
  // Lone pictures beside a volume are logos and previews.
  if (entries.some(isStack))
    return { entries: entries.filter((entry) => isStack(entry) || entry.summary.modality), faults };
  if (entries.length > 0) return { entries, faults };
  if (faults.length > 0) throw faults[0];
  const cause = files.length === 0 ? 'is empty' : `holds no scan. Voxform reads ${KNOWN_FORMATS}`;
  throw new InputError('no-scan', `${root} ${cause}. Choose another folder or file.`);
}
