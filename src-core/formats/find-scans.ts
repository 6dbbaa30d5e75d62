import { InputError } from '../errors';
import type { Progress } from '../progress';
import { detectFormat, type FormatName } from './detect-format';
import { listFiles, openFile } from './files/disk';
import type { OpenOptions } from './scan';
import type { Findings, ScanReader } from './scan-source';

/** Each reader is loaded when a file first needs it. */
const READERS: Record<FormatName, () => Promise<ScanReader>> = {
  nrrd: async () => (await import('./volumes/nrrd')).readNrrd,
  nifti: async () => (await import('./volumes/nifti')).readNifti,
  metaimage: async () => (await import('./volumes/metaimage')).readMetaImage,
  gipl: async () => (await import('./volumes/gipl')).readGipl,
  raw: async () => (await import('./raw/raw')).readRaw,
};

export async function findScans(path: string, options: OpenOptions, progress?: Progress): Promise<Findings> {
  progress?.('Reading headers', 0);
  const file = openFile(path) ?? listFiles(path, { nested: false })[0];
  if (!file?.size) throw new InputError('no-scan', `${path} is empty. Copy or export it again.`);
  return { entries: await (await READERS[detectFormat(file) ?? 'raw']())(file, options), warnings: [] };
}
