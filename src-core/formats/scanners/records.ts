// The settings that industrial scanners leave beside their radiographs and their reconstruction: GE phoenix's `.pca`
// and `.pcr`, Nikon's `.xtekct`, and the logs of Bruker SkyScan.
import { dirname } from 'node:path';
import { InputError } from '../../errors';
import type { Vec3 } from '../../volume/vec3';
import { nameOf, stemOf, type InputFile } from '../files/input-file';
import { byAxis, isSpacing, unitToMm } from '../placement';
import type { RawDescription } from '../raw/raw-name';
import { fieldIn, namedFirst, numberIn, sectionsOf } from './sections';
import { readVgi } from './vgi';

/** What is known of a run of pictures from a record. */
export type RunRole = { readonly record: string } & (
  { readonly kind: 'radiographs' } | { readonly kind: 'reconstruction'; readonly spacing: Vec3 }
);

/** The facts of a run by which a record knows it. */
export interface RunShape {
  readonly first: InputFile;
  readonly size: Vec3;
  /** The difference between the numbers of its files. */
  readonly step: number;
}

/** Far longer than any of them, and short enough that another program's log is not read. */
const LONGEST_RECORD_BYTES = 2 ** 20;

export const isRecord = ({ path, size }: InputFile) =>
  /\.(pca|pcr|xtekct|vgi|log)$/i.test(path) && size <= LONGEST_RECORD_BYTES;

const GE_TYPES: Record<string, string | undefined> = { 1: 'uint8', 5: 'uint16', 10: 'float32' };

const sizeOrNone = (size: Vec3) => (size.every((side) => side > 0) ? size : undefined);

export function readPcr(file: InputFile): RawDescription {
  const sections = namedFirst(sectionsOf(file), 'volumedata');
  const format = fieldIn(sections, 'format');
  return {
    // The name that it states is stale once the files are renamed together.
    dataNames: file.resolve(`${stemOf(file.path)}.vol`) ? [] : [fieldIn(sections, 'vol_file') ?? []].flat(),
    typeName: format && (GE_TYPES[format] ?? `Format=${format}`),
    size: sizeOrNone(byAxis((axis) => numberIn(sections, `volume_size${'xyz'[axis]}`))),
    spacing: byAxis(() => numberIn(sections, 'voxelsizerec')),
  };
}

/** Its volume has the type that was chosen for the reconstruction, which only the length tells. */
export function readXtekct(file: InputFile): RawDescription & { name?: string; radiographs: number } {
  const sections = namedFirst(sectionsOf(file), 'xtekct');
  const unit = unitToMm(fieldIn(sections, 'units') ?? '') ?? 1;
  return {
    dataNames: [],
    size: sizeOrNone(byAxis((axis) => numberIn(sections, `voxels${'xyz'[axis]}`))),
    spacing: byAxis((axis) => unit * numberIn(sections, `voxelsize${'xyz'[axis]}`)),
    name: fieldIn(sections, 'name'),
    radiographs: numberIn(sections, 'projections'),
  };
}

/** Whether the file's name is the prefix and a number. */
function isNumbered(file: InputFile, prefix: string): boolean {
  const [stem, start] = [stemOf(file.path), prefix].map((name) => name.normalize().toLowerCase());
  return stem.startsWith(start) && /^[_ ]*\d+$/.test(stem.slice(start.length));
}

const areNeighbours = (a: InputFile, b: InputFile) => dirname(a.path) === dirname(b.path);

/** NRecon also appends its settings to the log of the radiographs, so only a log's name tells which it is. */
function bySkyScanLog(log: InputFile, { first, step }: RunShape): RunRole | undefined {
  const [stem, record] = [stemOf(log.path), nameOf(log.path)];
  const isOfReconstruction = /_rec/i.test(stem);
  if (isOfReconstruction && isNumbered(first, stem.replace(/_rec.*/i, ''))) return { record, kind: 'radiographs' };
  if (!areNeighbours(log, first) || !isNumbered(first, stem)) return undefined;
  const sections = sectionsOf(log).reverse();
  if (!isOfReconstruction)
    return sections.some(({ name }) => name === 'acquisition') ? { record, kind: 'radiographs' } : undefined;
  const pixelMm = numberIn(sections, 'pixelsize(um)') / 1000;
  // Sections are numbered by the detector's rows, of which an undersampled pixel spans several.
  const rows = Math.max(numberIn(sections, 'sectiontosectionstep') || 1, step);
  const stepMm = pixelMm * Math.max(rows / (numberIn(sections, 'undersamplingfactor') || 1), 1);
  return isSpacing(pixelMm) ? { record, kind: 'reconstruction', spacing: [pixelMm, pixelMm, stepMm] } : undefined;
}

/** Slices that were exported from a volume are known by its size. */
function byVolumeRecord(file: InputFile, { first, size }: RunShape): RunRole | undefined {
  const record = nameOf(file.path);
  const nikon = /\.xtekct$/i.test(record) ? readXtekct(file) : undefined;
  const isNamedAlike =
    areNeighbours(file, first) && [stemOf(record), nikon?.name].some((name) => name && isNumbered(first, name));
  if (isNamedAlike && nikon?.radiographs === size[2]) return { record, kind: 'radiographs' };
  const volumes = nikon ? [nikon] : /\.vgi$/i.test(record) ? readVgi(file) : [readPcr(file)];
  const { spacing } = volumes.find((volume) => String(volume.size) === String(size)) ?? {};
  if (spacing?.every(isSpacing)) return { record, kind: 'reconstruction', spacing };
  return isNamedAlike && !/\.vgi$/i.test(record) ? { record, kind: 'radiographs' } : undefined;
}

/** The nearest record that gives a run's voxel size counts first, then any that takes it for radiographs. */
export function roleOf(run: RunShape, records: readonly InputFile[]): RunRole | undefined {
  const isAbove = ({ path }: InputFile) => run.first.path.startsWith(dirname(path).replace(/^\.$/, ''));
  const roles = records
    .filter((file) => isAbove(file) || /\.log$/i.test(file.path))
    .sort((a, b) => dirname(b.path).length - dirname(a.path).length)
    .flatMap((file) => {
      try {
        return (/\.log$/i.test(file.path) ? bySkyScanLog : byVolumeRecord)(file, run) ?? [];
      } catch (error) {
        if (error instanceof InputError) return [];
        throw error;
      }
    });
  return roles.find(({ kind }) => kind === 'reconstruction') ?? roles[0];
}
