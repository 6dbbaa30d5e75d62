// Siemens packs the slices of a volume as tiles of one picture: https://nipy.org/nibabel/dicom/dicom_mosaic.html
import { add, dot, scale } from '../../volume/vec3';
import { unsupported } from '../faults';
import { toVec3 } from '../placement';
import type { DataSet } from './data-set';
import { normalOf, type Frame } from './frames';
import { TAG } from './tags';

const UNITED_IMAGING_TILE_COUNT = 0x00651050;

/** A private element lies in whichever block of its group its creator has reserved. */
function privateTag(dataSet: DataSet, group: number, creator: string, element: number): number {
  const blocks = Array.from({ length: 0xf0 }, (_, n) => n + 0x10);
  const block = blocks.find((candidate) => dataSet.text((group << 16) + candidate) === creator) ?? 0x10;
  return (group << 16) + (block << 8) + element;
}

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

export function isMosaic(dataSet: DataSet): boolean {
  const tiles = dataSet.text(TAG.imageType).includes('VFRAME') && dataSet.elements.has(UNITED_IMAGING_TILE_COUNT);
  return tiles || /(^|\\)\s*MOSAIC\b/i.test(dataSet.text(TAG.imageType));
}

/** The stated position is that of the whole picture, as if it were one slice with the same centre as the first. */
export function tilesOf(dataSet: DataSet, whole: Frame): Frame[] {
  const csa = dataSet.value(privateTag(dataSet, 0x29, 'SIEMENS CSA HEADER', 0x10));
  const count =
    csaNumbers(csa, 'NumberOfImagesInMosaic')[0] ??
    dataSet.number(privateTag(dataSet, 0x19, 'SIEMENS MR HEADER', 0x0a), 'US');
  const sliceNormal = csaNumbers(csa, 'SliceNormalVector');
  const step = Math.abs(dataSet.number(TAG.spacingBetweenSlices) ?? 0);
  const side = Math.ceil(Math.sqrt(count));
  const [columns, rows] = [whole.columns / side, whole.rows / side];
  const { position, orientation, spacing } = whole;
  const isTiled = [count, columns, rows].every(Number.isInteger) && count < 2 ** 16;
  if (!isTiled || sliceNormal.length < 3 || !step || !position || !orientation || !spacing) {
    const feature = "is a mosaic of tiled slices without Siemens' record of their number and order";
    throw unsupported(whole.image.path, feature, 'Convert it with dcm2niix, or export it with its private tags');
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
