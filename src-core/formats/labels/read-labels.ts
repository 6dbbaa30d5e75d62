import { dirname } from 'node:path';
import { InputError } from '../../errors';
import type { Progress } from '../../progress';
import type { Grid } from '../../volume/volume';
import { chooseSeries } from '../choose-series';
import { detectFormat } from '../detect-format';
import { damaged } from '../faults';
import { listFiles, openFile } from '../files/disk';
import { findBeside, stemOf, type InputFile } from '../files/input-file';
import { findScans } from '../find-scans';
import { isPlacement, withSpacing } from '../placement';
import type { OpenOptions } from '../scan';
import { readDicomLabels } from './dicom-labels';
import { niftiLabelTable, readLabelTable, type LabelTable } from './label-tables';
import { labelsOfSource } from './label-volume';
import { slicerSegments, type SlicerSegment } from './slicer-segments';
import { emptyWarnings, type Label, type Labels } from './types';

export interface LabelOptions extends Pick<OpenOptions, 'series' | 'spacing' | 'raw'> {
  /** A table of names and colours. By default, one with the label map's name beside it. */
  readonly table?: string;
  /** The thickness of a structure that has a single contour. */
  readonly sliceMm?: number;
}

const TABLE_ENDINGS = ['label', 'ctbl', 'txt'];
export const MASK_FILE = /\.(nii|nii\.gz|nrrd|nhdr|mha|mhd)$/i;

/** Where two labels share an id, as in two layers, all go by their place instead. */
function withDistinctIds(labels: readonly Label[]): readonly Label[] {
  if (new Set(labels.map(({ id }) => id)).size === labels.length) return labels;
  return labels.map((label, at) => ({ ...label, id: String(at + 1) }));
}

const styledBy = (table: LabelTable, labels: readonly Label[]) =>
  labels.map((label) => ({ ...label, ...table.get(label.id) }));

/** A text file beside a label map may be anything, so it counts only if it reads as a table. */
function tableBeside(file: InputFile): LabelTable {
  const found = TABLE_ENDINGS.map((ending) => findBeside(file, `${stemOf(file.path)}.${ending}`)).find(Boolean);
  try {
    return found ? readLabelTable(found) : new Map();
  } catch (error) {
    if (error instanceof InputError) return new Map();
    throw error;
  }
}

/** The labels that the header lists, in its order, and then any that it does not. */
function namedBySlicer(path: string, layers: Label[][], segments: readonly SlicerSegment[], warnings: string[]) {
  const found = segments.map(({ layer, value }) => layers[layer]?.find(({ id }) => id === (value ?? id)));
  const empty = segments.flatMap(({ name }, at) => (found[at] ? [] : [name ?? `segment ${at + 1}`]));
  warnings.push(...emptyWarnings(path, empty));
  const named = found.flatMap((label, at) =>
    label ? [{ ...label, name: segments[at].name, colour: segments[at].colour }] : [],
  );
  return [...named, ...layers.flat().filter((label) => !found.includes(label))];
}

/** The volumes of one file are layers. Voxels are never resampled, since a blend of two ids is neither. */
async function readVolumes(
  path: string,
  file: InputFile | undefined,
  options: LabelOptions,
  progress?: Progress,
): Promise<Labels> {
  const format = file && detectFormat(file);
  const { entries } = await findScans(path, options, progress);
  const areLayers = options.series === undefined && (format === 'nrrd' || format === 'nifti' || format === 'metaimage');
  const chosen = areLayers ? undefined : chooseSeries(path, entries, options.series);
  const warnings = [...(chosen?.warnings ?? [])];
  const layers: Label[][] = [];
  let grid!: Grid;
  for (const [layer, entry] of entries.entries()) {
    if (chosen && entry !== chosen.entry) continue;
    const stored = await entry.open();
    if (!isPlacement(stored.affine)) throw damaged(path, 'the directions or spacing that it states span no volume');
    grid = { size: stored.size, affine: options.spacing ? withSpacing(stored.affine, options.spacing) : stored.affine };
    layers[layer] = await labelsOfSource(path, { ...stored, ...grid }, progress);
    warnings.push(...stored.warnings);
    if (stored.spacingAssumed && !options.spacing)
      warnings.push(`${path} does not state its voxel spacing, so sizes may be wrong. Give it (--spacing X,Y,Z).`);
  }
  const segments = file && format === 'nrrd' ? slicerSegments(file) : [];
  let labels = namedBySlicer(path, layers, segments, warnings);
  if (file && format === 'nifti') labels = styledBy(niftiLabelTable(file), labels);
  if (file && segments.length === 0) labels = styledBy(tableBeside(file), labels);
  return { labels: withDistinctIds(labels), grid, warnings: [...new Set(warnings)] };
}

/** A mask in each file, as TotalSegmentator writes them, is named after its file. */
async function readMasks(
  path: string,
  files: readonly InputFile[],
  options: LabelOptions,
  progress?: Progress,
): Promise<Labels> {
  const all: Labels[] = [];
  for (const [at, file] of files.entries()) {
    const found = await readVolumes(file.path, file, options, () => progress?.('Reading the masks', at / files.length));
    const labels = found.labels.map((label) => {
      const mask = label.mask();
      const name = found.labels.length === 1 ? stemOf(file.path) : `${stemOf(file.path)} ${label.id}`;
      return { ...label, name: label.name ?? name, mask: () => mask };
    });
    all.push({ ...found, labels });
  }
  const empty = files.filter((_, at) => all[at].labels.length === 0).map((file) => stemOf(file.path));
  return {
    labels: withDistinctIds(all.flatMap(({ labels }) => labels)),
    grid: all[0].grid,
    warnings: [...all.flatMap(({ warnings }) => warnings), ...emptyWarnings(path, empty)],
  };
}

async function readAny(path: string | readonly string[], options: LabelOptions, progress?: Progress): Promise<Labels> {
  if (typeof path !== 'string')
    return readMasks(
      dirname(path[0]),
      path.flatMap((each) => openFile(each) ?? []),
      options,
      progress,
    );
  const given = openFile(path);
  const files = given ? [given] : listFiles(path, { nested: false });
  const masks = files.filter((file) => MASK_FILE.test(file.path));
  if (!given && masks.length > 0) return readMasks(path, masks, options, progress);
  const isDicom = files.length === 1 && files[0].size > 0 && detectFormat(files[0]) === 'dicom';
  const dicom = isDicom ? await readDicomLabels(files[0], options.sliceMm, progress) : undefined;
  return dicom ?? readVolumes(path, given, options, progress);
}

export function openLabelTable(path: string): LabelTable {
  const file = openFile(path);
  if (file) return readLabelTable(file);
  throw new InputError('bad-label-table', `${path} is a folder. Give the file of the label table.`);
}

/** A label map in any volume format, a folder or a list of masks, a DICOM Segmentation or an RT Structure Set. */
export async function readLabels(
  path: string | readonly string[],
  options: LabelOptions = {},
  progress?: Progress,
): Promise<Labels> {
  const table = options.table === undefined ? new Map() : openLabelTable(options.table);
  const found = await readAny(path, options, progress);
  if (found.labels.length === 0)
    throw new InputError('no-labels', `${path} holds no label: all its voxels are background. Export it again.`);
  return { ...found, labels: styledBy(table, found.labels) };
}
