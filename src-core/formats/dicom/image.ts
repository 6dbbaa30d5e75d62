import type { VoxelType } from '../../volume/volume';
import { cutShort, damaged, grouped, quoted, unsupported } from '../faults';
import { decodeText } from '../files/input-file';
import { checkCount, checkSize } from '../limits';
import { luminance } from '../voxels/samples';
import { UNDEFINED_LENGTH, type DataSet, type Element } from './data-set';
import { PIXEL_TAGS, type Header } from './header';
import { TAG } from './tags';

/** Maps stored value `first + n` to `values[n]`, and those beyond to the ends. */
export interface LookupTable {
  readonly first: number;
  readonly values: readonly number[];
}

/** What one file says of all its frames. It keeps none of the header's bytes. */
export interface DicomImage {
  readonly path: string;
  readonly openBody: Header['openBody'];
  readonly pixels: Element;
  readonly transferSyntax: string;
  readonly isLittle: boolean;
  readonly frameCount: number;
  readonly columns: number;
  readonly rows: number;
  readonly channels: number;
  readonly isPlanar: boolean;
  readonly photometric: string;
  readonly bitsAllocated: number;
  readonly bitsStored: number;
  readonly highBit: number;
  readonly type: VoxelType;
  /** The lowest and highest stored values that mark pixels outside the field of view. */
  readonly padding?: readonly [number, number];
  /** A palette's luminance, or a modality table. */
  readonly table?: LookupTable;
  readonly doseScaling?: number;
  readonly series: {
    studyUid: string;
    uid: string;
    number?: number;
    description: string;
    modality: string;
    frameOfReferenceUid: string;
  };
  readonly instanceUid: string;
  readonly instanceNumber?: number;
  /** Only in a segmentation: its segments' labels by their numbers. */
  readonly segmentLabels?: ReadonlyMap<number | undefined, string>;
  /** Shared by the files among which one object is divided. */
  readonly concatenationUid: string;
}

const CHARACTER_SETS: [RegExp, string][] = [
  [/IR 101/, 'iso-8859-2'],
  [/IR 144/, 'iso-8859-5'],
  [/IR 126/, 'iso-8859-7'],
  [/IR 148/, 'iso-8859-9'],
  [/IR 87/, 'iso-2022-jp'],
  [/IR 13$/, 'shift_jis'],
  [/IR 149/, 'euc-kr'],
  [/GB18030|GBK|IR 58/, 'gb18030'],
];

/** Text for people to read, in the character set of the object `dataSet`. */
export function decodedText(dataSet: DataSet, holder: DataSet, tag: number): string {
  const bytes = holder.value(tag)?.subarray(0, 256) ?? Buffer.alloc(0);
  const encoding = CHARACTER_SETS.find(([name]) => name.test(dataSet.text(TAG.characterSet)))?.[1];
  const text = encoding ? new TextDecoder(encoding).decode(bytes) : decodeText(bytes);
  return text.replace(/\p{Cc}(\$\)[AC])?/gu, ' ').trim();
}

function segmentLabelsOf(dataSet: DataSet): DicomImage['segmentLabels'] {
  if (dataSet.text(TAG.modality) !== 'SEG' && !dataSet.elements.has(TAG.segmentationType)) return undefined;
  return new Map(
    dataSet
      .items(TAG.segmentListSequence)
      .map((item) => [item.number(TAG.listedSegmentNumber, 'US'), decodedText(dataSet, item, TAG.segmentLabel)]),
  );
}

function tableOf(dataSet: DataSet, photometric: string, asStored: (value: number) => number): LookupTable | undefined {
  const isPalette = photometric === 'PALETTE COLOR';
  const holder = isPalette ? dataSet : dataSet.items(TAG.modalityLutSequence)[0];
  const [count, first] = holder?.numbers(isPalette ? TAG.redPaletteDescriptor : TAG.lutDescriptor, 'US') ?? [];
  if (first === undefined) return undefined;
  const entries = (tag: number) => {
    const bytes = holder.value(tag) ?? [];
    return bytes.length === (count & 0xffff || 0x10000) ? [...bytes] : holder.numbers(tag, 'US');
  };
  const [red, green, blue] = isPalette ? [0, 1, 2].map((n) => entries(TAG.redPalette + n)) : [entries(TAG.lutData)];
  const values = isPalette ? red.map((value, n) => luminance(value, green[n] ?? 0, blue[n] ?? 0)) : red;
  return values.length > 0 ? { first: asStored(first), values } : undefined;
}

function typeOf(pixelTag: number, bits: number, isSigned: boolean): VoxelType {
  if (pixelTag !== TAG.pixelData) return pixelTag === TAG.floatPixelData ? 'float32' : 'float64';
  return `${isSigned && bits > 1 ? '' : 'u'}int${bits <= 8 ? 8 : bits <= 16 ? 16 : 32}`;
}

/** Where the count is left out, the pixels' length tells it, or for compressed pixels the groups of the frames. */
function frameCountOf(dataSet: DataSet, { length }: Element, frameBytes: number): number {
  const stated = dataSet.number(TAG.frameCount) ?? 0;
  if (Number.isInteger(stated) && stated > 0) return stated;
  if (length === UNDEFINED_LENGTH) return dataSet.items(TAG.perFrameGroups).length || 1;
  return (frameBytes > 1 && length % frameBytes === 0 && length / frameBytes) || 1;
}

/** Gives undefined for an object that is no image, such as a report or a DICOMDIR. */
export function describeImage(path: string, { dataSet, transferSyntax, openBody }: Header): DicomImage | undefined {
  const short = (tag: number) => dataSet.number(tag, 'US');
  const pixelTag = PIXEL_TAGS.find((tag) => dataSet.elements.has(tag));
  const pixels = dataSet.elements.get(pixelTag ?? TAG.pixelData);
  const [columns, rows, bitsAllocated] = [short(TAG.columns), short(TAG.rows), short(TAG.bitsAllocated)];
  if (!pixels && bitsAllocated !== undefined && rows) throw cutShort(path, 'it describes an image but holds no pixels');
  if (!pixelTag || !pixels) return undefined;
  if (!columns || !rows || !bitsAllocated)
    throw damaged(path, 'it does not state the rows, columns and bits of its pixels');

  const channels = short(TAG.samplesPerPixel) || 1;
  const statedBits = short(TAG.bitsStored) ?? 0;
  const bitsStored = statedBits > 0 && statedBits <= bitsAllocated ? statedBits : bitsAllocated;
  const highBit = short(TAG.highBit) ?? 0;
  const isSigned = short(TAG.pixelRepresentation) === 1 && channels === 1;
  // These tags share the pixels' sign, whatever type the file gives them.
  const asStored = (value: number) => (isSigned ? (value << 16) >> 16 : value & 0xffff);
  const padding = [TAG.paddingValue, TAG.paddingLimit].flatMap((tag) => short(tag) ?? []).map(asStored);
  // The palette of a label map only colours the display; the indices are the data.
  const isLabelMap = dataSet.text(TAG.segmentationType) === 'LABELMAP';
  const photometric = isLabelMap ? 'MONOCHROME2' : dataSet.text(TAG.photometric).toUpperCase();
  const frameCount = frameCountOf(dataSet, pixels, (columns * rows * channels * bitsAllocated) / 8);
  checkCount(path, frameCount, 'frames');
  const segmentLabels = segmentLabelsOf(dataSet);
  return {
    path,
    openBody,
    pixels,
    transferSyntax,
    isLittle: dataSet.syntax.isLittle,
    frameCount,
    columns,
    rows,
    channels,
    isPlanar: short(TAG.planarConfiguration) === 1,
    photometric,
    bitsAllocated,
    bitsStored,
    highBit: highBit >= bitsStored && highBit < bitsAllocated ? highBit : bitsStored - 1,
    type: typeOf(pixelTag, bitsAllocated, isSigned),
    padding: padding.length > 0 && channels === 1 ? [Math.min(...padding), Math.max(...padding)] : undefined,
    table: tableOf(dataSet, photometric, asStored),
    doseScaling: dataSet.number(TAG.doseGridScaling),
    series: {
      studyUid: dataSet.text(TAG.studyUid),
      uid: dataSet.text(TAG.seriesUid),
      number: dataSet.number(TAG.seriesNumber),
      description:
        decodedText(dataSet, dataSet, TAG.seriesDescription) || decodedText(dataSet, dataSet, TAG.protocolName),
      modality: dataSet.text(TAG.modality),
      frameOfReferenceUid: dataSet.text(TAG.frameOfReferenceUid),
    },
    instanceUid: dataSet.text(TAG.sopInstanceUid),
    instanceNumber: dataSet.number(TAG.instanceNumber),
    segmentLabels,
    concatenationUid: dataSet.text(TAG.concatenationUid),
  };
}

export const isEncapsulated = (image: DicomImage) => image.pixels.length === UNDEFINED_LENGTH;

/** Uncompressed 4:2:2 stores two values a pixel, not three. */
export function isHalfChroma({ photometric, pixels, columns, rows, frameCount, bitsAllocated }: DicomImage): boolean {
  return photometric.endsWith('_422') && 8 * pixels.length < 3 * columns * rows * frameCount * bitsAllocated;
}

export function frameBits(image: DicomImage): number {
  return image.columns * image.rows * (isHalfChroma(image) ? 2 : image.channels) * image.bitsAllocated;
}

/** Refuses what cannot be decoded, and pixels that the file is too short to hold. */
export function checkImage(image: DicomImage): void {
  const { path, pixels, bitsAllocated, channels, photometric, type, frameCount } = image;
  const widths =
    type === 'float32' ? [32] : type === 'float64' ? [64] : isEncapsulated(image) ? [1, 8, 12, 16, 32] : [1, 8, 16, 32];
  if (!widths.includes(bitsAllocated)) throw unsupported(path, `stores pixels in ${bitsAllocated} bits each`);
  const isKnown = channels === 1 ? photometric !== 'PALETTE COLOR' || image.table : /^(RGB|YBR)/.test(photometric);
  if (!isKnown || (channels !== 1 && (channels !== 3 || bitsAllocated === 1))) {
    throw unsupported(path, `has ${channels} values a pixel in the colour model ${quoted(photometric)}`);
  }
  checkSize(path, [image.columns, image.rows, 1], Math.ceil(bitsAllocated / 8) * channels);
  // A compressed frame takes at least the header of its item.
  const needed = isEncapsulated(image) ? 8 * frameCount : Math.ceil((frameBits(image) * frameCount) / 8);
  const held = Math.min(pixels.length, image.openBody(pixels).size - pixels.offset);
  if (held < needed)
    throw cutShort(path, `${grouped(needed)} bytes of pixels are too large for the ${grouped(held)} it holds`);
}
