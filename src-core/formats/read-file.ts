import { InputError } from '../errors';
import type { Progress } from '../progress';
import { detectFormat, type FormatName } from './detect-format';
import { unsupported } from './faults';
import type { InputFile } from './files/input-file';
import type { Sidecar } from './raw/sidecar';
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
  scanco: async (file) => (await import('./volumes/scanco')).readScanco(file),
  mrc: async (file) => (await import('./volumes/mrc')).readMrc(file),
  mgh: async (file) => (await import('./volumes/mgh')).readMgh(file),
  vtk: async (file) => (await import('./volumes/vtk-legacy')).readVtkLegacy(file),
  vti: async (file) => (await import('./volumes/vtk-xml')).readVtkXml(file),
  minc: async (file) => (await import('./arrays/minc-netcdf')).readMinc1(file),
  hdf5: async (file) => (await import('./arrays/hdf5')).readHdf5(file),
  zarr: async (file) => (await import('./arrays/zarr')).readZarr(file),
  picture: async (file, _, progress) => (await import('./images/picture-stack')).readPicture(file, progress),
  points: async (file, options) => (await import('./points/point-cloud')).readPointCloud(file, options),
  sidecar: (file, options) => readThroughSidecar(file, options),
  raw: readHeaderless,
};

export const KNOWN_FORMATS =
  'DICOM, NIfTI, NRRD, MetaImage, TIFF, PNG, BMP, ISQ, AIM, MRC, MGZ, MINC, VTK, HDF5, Zarr and raw voxels';

export async function readDescribed({ data, hints, isPictures }: Sidecar, options: OpenOptions): Promise<ScanEntry[]> {
  return isPictures
    ? READERS.picture(data[0], options)
    : (await import('./raw/raw')).readRawFiles(data, options, hints);
}

async function readThroughSidecar(file: InputFile, options: OpenOptions, named?: InputFile): Promise<ScanEntry[]> {
  const sidecars = (await import('./raw/sidecar')).readSidecar(file, named);
  const found = await Promise.all(sidecars.map((sidecar) => readDescribed(sidecar, options)));
  return found.flatMap((entries, n) =>
    entries.map((entry) => ({
      ...entry,
      named: sidecars[n].data[0].path === named?.path,
      summary: { ...entry.summary, id: found.length > 1 ? String(n + 1) : entry.summary.id },
    })),
  );
}

/** A header or sidecar of the same name describes the file, unless the user gives a size for it. */
async function readHeaderless(file: InputFile, options: OpenOptions): Promise<ScanEntry[]> {
  for (const companion of (await import('./raw/sidecar')).companionsOf(file)) {
    const format = detectFormat(companion);
    if (format === 'sidecar' || /\.xtekct$/i.test(companion.path)) return readThroughSidecar(companion, options, file);
    const isHeader = format === 'nrrd' || format === 'nifti' || format === 'metaimage';
    if (isHeader && !options.raw?.size) return READERS[format](companion, options);
  }
  return (await import('./raw/raw')).readRaw(file, options);
}

/** Taken for raw voxels, these would load as noise. */
const OTHER_PROGRAMS_FILES: [ending: RegExp, feature: string, remedy: string][] = [
  [/\.(7z|rar|tar|tgz|xz|bz2|zst|iso|tar\.gz)$/i, 'is a kind of archive', 'Unpack it first'],
  [/\.(vgl|vgp|vgarchive)$/i, 'is a VGSTUDIO project', 'Open the folder of its volume'],
  [/\.(txm|txrm|czi|lif|nd2|oib|oir|dm[34]|am)$/i, "is in its vendor's own format", 'Export it as TIFF'],
];

/** A file of no known format may still be raw voxels, if flags, a sidecar or its name say how they lie. */
export async function readUnknown(file: InputFile, options: OpenOptions): Promise<ScanEntry[]> {
  const { path } = file;
  const other = OTHER_PROGRAMS_FILES.find(([ending]) => ending.test(path));
  if (other && !options.raw?.size) throw unsupported(path, other[1], other[2]);
  try {
    return await readHeaderless(file, options);
  } catch (error) {
    const mayBeRaw = !/\.[a-z]\w*$/i.test(path);
    if (mayBeRaw || !(error instanceof InputError) || error.code !== 'raw-needs-size') throw error;
    const remedy = `It reads ${KNOWN_FORMATS}; for raw voxels, give --size and --type.`;
    throw new InputError('unknown-format', `${path} is not a scan that Voxform knows. ${remedy}`);
  }
}
