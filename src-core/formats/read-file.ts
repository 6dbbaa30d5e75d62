import { InputError } from '../errors';
import type { Progress } from '../progress';
import { detectFormat, type FormatName } from './detect-format';
import { unsupported } from './faults';
import type { InputFile } from './files/input-file';
import type { OpenOptions } from './scan';
import type { ScanEntry } from './scan-source';

/** The formats in which one file leads to its voxels. A DICOM file needs its neighbours. */
type FileFormat = Exclude<FormatName, 'dicom'>;

type Reader = (file: InputFile, options: OpenOptions, progress?: Progress) => Promise<ScanEntry[]>;

/** Each reader is loaded when a file first needs it. */
export const READERS: Record<FileFormat, Reader> = {
  nrrd: async (file) => (await import('./volumes/nrrd')).readNrrd(file),
  nifti: async (file) => (await import('./volumes/nifti')).readNifti(file),
  metaimage: async (file) => (await import('./volumes/metaimage')).readMetaImage(file),
  gipl: async (file) => (await import('./volumes/gipl')).readGipl(file),
  picture: async (file, _, progress) => (await import('./images/picture-stack')).readPicture(file, progress),
  points: async (file, options) => (await import('./points/point-cloud')).readPointCloud(file, options),
  sidecar: readThroughSidecar,
  raw: readHeaderless,
};

export const KNOWN_FORMATS = 'DICOM, NIfTI, NRRD, MetaImage, TIFF, PNG, BMP and raw voxels';

async function readThroughSidecar(file: InputFile, options: OpenOptions): Promise<ScanEntry[]> {
  const { data, hints } = (await import('./raw/sidecar')).readSidecar(file);
  return (await import('./raw/raw')).readRawFiles([data], options, hints);
}

/** A header or sidecar of the same name describes the file, unless the user gives a size for it. */
async function readHeaderless(file: InputFile, options: OpenOptions): Promise<ScanEntry[]> {
  for (const companion of (await import('./raw/sidecar')).companionsOf(file)) {
    const format = detectFormat(companion);
    if (format === 'sidecar') return readThroughSidecar(companion, options);
    const isHeader = format === 'nrrd' || format === 'nifti' || format === 'metaimage';
    if (isHeader && !options.raw?.size) return READERS[format](companion, options);
  }
  return (await import('./raw/raw')).readRaw(file, options);
}

/** A file of no known format may still be raw voxels, if flags, a sidecar or its name say how they lie. */
export async function readUnknown(file: InputFile, options: OpenOptions): Promise<ScanEntry[]> {
  const { path } = file;
  if (/\.(7z|rar|tar|tgz|xz|bz2|iso|tar\.gz)$/i.test(path))
    throw unsupported(path, 'is a kind of archive', 'Unpack it first');
  try {
    return await readHeaderless(file, options);
  } catch (error) {
    const mayBeRaw = !/\.[a-z]\w*$/i.test(path);
    if (mayBeRaw || !(error instanceof InputError) || error.code !== 'raw-needs-size') throw error;
    const remedy = `It reads ${KNOWN_FORMATS}; for raw voxels, give --size and --type.`;
    throw new InputError('unknown-format', `${path} is not a scan that Voxform knows. ${remedy}`);
  }
}
