import { InputError } from '../../errors';
import { holdsLabels } from '../../volume/label-test';
import { createVolume } from '../../volume/volume';
import { detectFormat } from '../detect-format';
import { listFiles, openFile } from '../files/disk';
import { readUpTo, type InputFile } from '../files/input-file';
import { findScans } from '../find-scans';
import { isDicomSegmentation } from './dicom-labels';
import { MASK_FILE, openLabelTable } from './read-labels';

export const MESH_FILE = /\.(stl|obj|ply|step|stp)$/i;
/** So many slices from the middle of a volume tell a scan from a label map. */
const PROBED_SLICES = 5;

/** A file that cannot be read as a segmentation is left to the scan's reader, which then explains it. */
async function orFalse(test: () => boolean | Promise<boolean>): Promise<boolean> {
  try {
    return await test();
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}

/** By its ending. A text file may also be a scanner's log, so it counts only if it reads as a table. */
export function isLabelTable(path: string): boolean {
  if (!/\.txt$/i.test(path)) return /\.(label|ctbl)$/i.test(path);
  try {
    return openLabelTable(path).size > 0;
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}

/** Empty slices count as labels, since no scan's middle is all one value. */
async function isLabelVolume(file: InputFile): Promise<boolean> {
  const [entry] = (await findScans(file.path, {})).entries;
  const source = await entry.open();
  const [columns, rows, layers] = source.size;
  const count = Math.min(PROBED_SLICES, layers);
  const first = (layers - count) >> 1;
  const probe = createVolume({ size: [columns, rows, count], affine: source.affine }, source.type);
  const values = new Set<number>();
  for await (const slice of source.read(first, first + count, (k) => probe.slices[k - first])) {
    for (let at = 0; at < slice.length && values.size <= 2; at++) values.add(slice[at]);
  }
  return values.size <= 2 || holdsLabels(probe, [columns >> 1, rows >> 1, count >> 1]) !== false;
}

/** What kind of segmentation a path holds, from little more than its header; undefined for anything else. */
export async function segmentationKind(path: string): Promise<'volume' | 'other' | undefined> {
  const given = openFile(path);
  const files = given ? [given] : listFiles(path, { nested: false });
  const masks = files.filter((file) => MASK_FILE.test(file.path));
  const [file] = given || files.length === 1 ? files : masks;
  if (!file || file.size === 0) return undefined;
  // A PLY file without faces is a cloud of points, which opens as a scan.
  const hasFaces = () =>
    !/\.ply$/i.test(path) || /^element face [1-9]/m.test(readUpTo(file, 0, 2 ** 16).toString('latin1'));
  if (MESH_FILE.test(path)) return hasFaces() ? 'other' : undefined;
  const format = detectFormat(file);
  if (format === 'dicom') return (await orFalse(() => isDicomSegmentation(file))) ? 'other' : undefined;
  if (!format || format === 'points' || format === 'raw') return undefined;
  for (const each of given ? files : [file, ...masks.slice(1)])
    if (!(await orFalse(() => isLabelVolume(each)))) return undefined;
  return 'volume';
}
