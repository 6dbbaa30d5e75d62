// Siemens and United Imaging pack the slices of a volume as tiles of one picture:
// https://nipy.org/nibabel/dicom/dicom_mosaic.html and https://github.com/rordenlab/dcm2niix/tree/master/UIH
import { add, dot, scale } from '../../volume/vec3';
import { unsupported } from '../faults';
import { toVec3 } from '../placement';
import type { DataSet } from './data-set';
import { normalOf, type Frame } from './frames';
import { likelyTag, PRIVATE } from './private-tags';
import { TAG } from './tags';

/**
 * The numbers of one entry of a CSA header. An entry is a name of 64 bytes and 20 of description, with its number of
 * items at 76. An item is four integers and its text, padded to four bytes; the second integer is the text's length.
 */
function csaNumbers(csa: Buffer | undefined, name: string): number[] {
  const start = csa?.indexOf(`${name}\0`) ?? -1;
  if (!csa || start < 0 || start + 84 > csa.length) return [];
  const values: number[] = [];
  for (let n = csa.readUInt32LE(start + 76), at = start + 84; n > 0 && at + 16 <= csa.length; n--) {
    const length = csa.readUInt32LE(at + 4);
    values.push(parseFloat(csa.toString('latin1', at + 16, at + 16 + length)));
    at += 16 + 4 * Math.ceil(length / 4);
  }
  return values.filter(Number.isFinite);
}

const isUnitedImagingGrid = (dataSet: DataSet) =>
  dataSet.text(TAG.imageType).includes('VFRAME') && dataSet.elements.has(likelyTag(dataSet, PRIVATE.uihTileCount));

export function isMosaic(dataSet: DataSet): boolean {
  return isUnitedImagingGrid(dataSet) || /(^|\\)\s*MOSAIC\b/i.test(dataSet.text(TAG.imageType));
}

function withoutRecord({ image }: Frame, vendor: string) {
  const feature = `is a mosaic of tiled slices without ${vendor} record of their number and order`;
  return unsupported(image.path, feature, 'Convert it with dcm2niix, or export it with its private tags');
}

/** The tiles fill as few rows as they need, and each has its position in a private sequence. */
function unitedImagingTiles(dataSet: DataSet, whole: Frame): Frame[] {
  const count = dataSet.number(likelyTag(dataSet, PRIVATE.uihTileCount)) ?? 0;
  const positions = dataSet
    .items(likelyTag(dataSet, PRIVATE.uihTileSequence))
    .map((item) => item.numbers(TAG.position));
  const across = Math.ceil(Math.sqrt(count));
  const [columns, rows] = [whole.columns / across, whole.rows / Math.ceil(count / across)];
  const isPlaced = positions.length === count && positions.every(({ length }) => length >= 3);
  if (!isPlaced || ![columns, rows].every(Number.isInteger)) throw withoutRecord(whole, "United Imaging's");
  return positions.map((position, tile) => ({ ...whole, columns, rows, tile, position: toVec3(position) }));
}

/** The stated position is that of the whole picture, as if it were one slice with the same centre as the first. */
function siemensTiles(dataSet: DataSet, whole: Frame): Frame[] {
  const csa = dataSet.value(likelyTag(dataSet, PRIVATE.siemensImageHeader));
  const count =
    csaNumbers(csa, 'NumberOfImagesInMosaic')[0] ?? dataSet.number(likelyTag(dataSet, PRIVATE.siemensTileCount), 'US');
  const sliceNormal = csaNumbers(csa, 'SliceNormalVector');
  const step = Math.abs(dataSet.number(TAG.spacingBetweenSlices) ?? 0);
  const side = Math.ceil(Math.sqrt(count));
  const [columns, rows] = [whole.columns / side, whole.rows / side];
  const { position, orientation, spacing } = whole;
  const isTiled = [count, columns, rows].every(Number.isInteger) && count < 2 ** 16;
  if (!isTiled || sliceNormal.length < 3 || !step || !position || !orientation || !spacing) {
    throw withoutRecord(whole, "Siemens'");
  }
  const margins = [whole.columns - columns, whole.rows - rows];
  const [right, down] = margins.map((margin, axis) => scale(orientation[axis], (spacing[axis] * margin) / 2));
  const first = add(position, add(right, down));
  const normal = normalOf(orientation);
  const toNext = scale(normal, dot(normal, toVec3(sliceNormal)) < 0 ? -step : step);
  return Array.from({ length: count }, (_, tile) => ({
    ...whole,
    columns,
    rows,
    tile,
    position: add(first, scale(toNext, tile)),
  }));
}

export function tilesOf(dataSet: DataSet, whole: Frame): Frame[] {
  return (isUnitedImagingGrid(dataSet) ? unitedImagingTiles : siemensTiles)(dataSet, whole);
}
