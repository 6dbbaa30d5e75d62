import { relative } from 'node:path';
import { InputError } from '../errors';
import type { Progress } from '../progress';
import { detectFormat, VOLUME_FORMATS, type FormatName } from './detect-format';
import type { InputFile } from './files/input-file';
import { groupBy, numberedRuns } from './files/numbered-files';
import { ZARR_METADATA } from './files/zarr-layout';
import { KNOWN_FORMATS, readDescribed, READERS } from './read-file';
import type { OpenOptions } from './scan';
import type { Findings, ScanEntry } from './scan-source';
import { isRecord } from './scanners/records';

export type FilesByFormat = (format: FormatName | undefined) => InputFile[];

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

const isStack = ({ summary, role }: ScanEntry) => summary.size[2] > 1 && role !== 'radiographs';

/** Gathers the scans of a folder or an archive, a kind of file at a time. */
class FolderSearch {
  readonly entries: ScanEntry[] = [];
  /** The files that the scans found so far are made of, where another file might lead to them again. */
  private readonly taken = new Set<string>();
  hasDicom = false;

  constructor(
    private readonly root: string,
    private readonly filesOf: FilesByFormat,
    readonly faults: InputError[],
    private readonly options: OpenOptions,
    private readonly progress?: Progress,
  ) {}

  /** A scan that is a file is known by its path from the root. */
  private add({ path }: InputFile, found: readonly ScanEntry[] = [], facts?: Partial<ScanEntry>): void {
    const name = relative(this.root, path)
      .replaceAll('\\', '/')
      .replace(/^\.\.\//, '')
      .replace(ZARR_METADATA, '');
    for (const entry of found) {
      const id = !name ? entry.summary.id : found.length > 1 ? `${name}#${entry.summary.id}` : name;
      this.entries.push({
        ...entry,
        named: false,
        isMinor: this.hasDicom || entry.isMinor,
        ...facts,
        summary: { ...entry.summary, id },
      });
    }
  }

  async addDicom(): Promise<void> {
    const files = this.filesOf('dicom');
    if (files.length === 0) return;
    const dicom = (await import('./dicom/dicom')).findDicom(this.root, files, undefined, this.progress);
    for (const entry of dicom.entries) this.entries.push(entry);
    for (const fault of dicom.faults) this.faults.push(fault);
    this.hasDicom = dicom.entries.length > 0;
  }

  async addPictures(): Promise<void> {
    if (this.filesOf('picture').length === 0) return;
    const { entriesOfFile, readPictureFile, stacksOfRun } = await import('./images/picture-stack');
    const records = [...this.filesOf('sidecar'), ...this.filesOf(undefined)].filter(isRecord);
    const addFile = (file: InputFile, picture = readPictureFile(file)) => {
      for (const member of picture.members ?? []) this.taken.add(member);
      this.add(file, entriesOfFile(file, picture), { isMinor: this.hasDicom });
    };
    for (const run of numberedRuns(this.filesOf('picture'))) {
      if (run.every(({ path }) => this.taken.has(path))) continue;
      // A disc's viewer brings icons and previews, whose faults are of no concern.
      await tolerating(this.hasDicom ? [] : this.faults, () => {
        const first = readPictureFile(run[0]);
        const stacks = stacksOfRun(run, first, { records, progress: this.progress });
        if (stacks) return this.add(run[0], stacks);
        for (const file of run) if (!this.taken.has(file.path)) addFile(file, file === run[0] ? first : undefined);
      });
    }
  }

  async addVolumes(): Promise<void> {
    const volumes = VOLUME_FORMATS.flatMap((format) => this.filesOf(format).map((file) => ({ file, format })));
    // Of equal sizes the first is taken, so a scan comes before the label maps made from it, which pack smaller.
    for (const { file, format } of volumes.sort((a, b) => b.file.size - a.file.size)) {
      this.add(file, await tolerating(this.faults, () => READERS[format](file, this.options)));
    }
  }

  /** GE writes both a `.pcr` and a `.vgi` for one volume. Nikon may leave only the `.xtekct` of its radiographs. */
  async addDescribed(): Promise<void> {
    const isVgi = ({ path }: InputFile) => /\.vgi$/i.test(path);
    for (const file of this.filesOf('sidecar').toSorted((a, b) => Number(isVgi(b)) - Number(isVgi(a)))) {
      await tolerating(this.faults, async () => {
        const sidecars = (await import('./raw/sidecar')).readSidecar(file);
        const fresh = sidecars.filter(({ data, isPictures }) => !isPictures && !this.taken.has(data[0].path));
        const found = (await Promise.all(fresh.map((sidecar) => readDescribed(sidecar, this.options)))).flat();
        for (const { path } of fresh.flatMap(({ data }) => data)) this.taken.add(path);
        const numbered = found.map((entry, n) => ({ ...entry, summary: { ...entry.summary, id: String(n + 1) } }));
        this.add(file, numbered, isRecord(file) ? { role: 'reconstruction' } : {});
      });
    }
    if (!this.filesOf(undefined).some(({ path }) => /\.xtekct$/i.test(path))) return;
    for (const file of this.filesOf('raw').filter(({ path }) => /\.vol$/i.test(path) && !this.taken.has(path))) {
      this.taken.add(file.path);
      this.add(file, await tolerating(this.faults, () => READERS.raw(file, this.options)), { role: 'reconstruction' });
    }
  }

  async addRaw(): Promise<void> {
    const { rawFilesOf, readRawFiles } = await import('./raw/raw');
    const { faults, options } = this;
    for (const run of rawRunsAmong(this.filesOf).filter(([{ path }]) => !this.taken.has(path))) {
      const isRun = run.length > 1 && rawFilesOf(run[0], options.raw).length > 1;
      const facts = { isMinor: false };
      if (isRun) this.add(run[0], await tolerating(faults, () => readRawFiles(run, options)), facts);
      else for (const file of run) this.add(file, await tolerating(faults, () => READERS.raw(file, options)), facts);
    }
  }
}

/** Everything in a folder or an archive that is a scan. */
export async function searchFolder(
  root: string,
  files: readonly InputFile[],
  options: OpenOptions,
  progress?: Progress,
): Promise<Findings> {
  const faults: InputError[] = [];
  const search = new FolderSearch(root, await sortByFormat(files, faults, progress), faults, options, progress);
  const { entries } = search;
  if (options.raw?.size) await search.addRaw();
  if (entries.length > 0) return { entries, faults };

  await search.addDicom();
  await search.addPictures();
  const faultsOfPictures = faults.length;
  await search.addVolumes();
  await search.addDescribed();
  if (!entries.some(isStack) && !options.raw?.size) {
    const faultsBefore = entries.some(({ role }) => role) ? faultsOfPictures : faults.length;
    await search.addRaw();
    // Neither a screenshot nor the radiographs beside a raw file may hide the question of its size.
    const isAsked = !search.hasDicom && options.series === undefined && !entries.some(isStack);
    if (isAsked && faults.length > faultsBefore) throw faults[0];
  }
  // Lone pictures beside a volume are logos and previews.
  if (entries.some(isStack))
    return { entries: entries.filter(({ summary }) => summary.size[2] > 1 || summary.modality), faults };
  if (entries.length > 0) return { entries, faults };
  if (faults.length > 0) throw faults[0];
  const cause = files.length === 0 ? 'is empty' : `holds no scan. Voxform reads ${KNOWN_FORMATS}`;
  throw new InputError('no-scan', `${root} ${cause}. Choose another folder or file.`);
}
