import type { VoxelArray } from '../../volume/volume';
import { cutShort, damaged, unsupported } from '../faults';
import { readExactly, type InputFile } from '../files/input-file';
import { checkSize } from '../limits';
import {
  bytesOf,
  mixChannels,
  newSamples,
  swapBytes,
  voxelTypeOf,
  type SampleArray,
  type SampleType,
} from '../voxels/samples';
import type { Page } from './page';
import { paletteOf } from './palette';
import { decodeBlock, FLOAT_DIFFERENCES, rowBytesOf, type BlockFormat, type Compression } from './tiff-block';
import { TIFF_TAG as TAG, type Directory } from './tiff-directory';

const COMPRESSIONS: Record<number, Compression | undefined> = {
  1: 'none',
  5: 'LZW',
  7: 'JPEG',
  8: 'deflate',
  32773: 'PackBits',
  32946: 'deflate',
};
const UNREAD_COMPRESSIONS: Record<number, string | undefined> = {
  2: 'fax',
  3: 'fax',
  4: 'fax',
  6: 'old-style JPEG',
  34712: 'JPEG 2000',
  34925: 'LZMA',
  50000: 'Zstandard',
};
/** The most bytes that one packed byte can give. */
const RATIOS: Record<Compression, number> = { none: 1, PackBits: 64, deflate: 1032, LZW: 2731, JPEG: 4096 };
const [WHITE_IS_ZERO, BLACK_IS_ZERO, RGB, PALETTE, YCBCR] = [0, 1, 2, 3, 6];
const REMEDY = 'Save it as a plain grey TIFF';

function sampleTypeOf(sampleFormat: number, bits: number): SampleType | undefined {
  if (sampleFormat === 3) return bits === 64 ? 'float64' : bits === 32 || bits === 16 ? 'float32' : undefined;
  if (sampleFormat > 4) return undefined;
  if (bits === 8 || bits === 16 || bits === 32 || bits === 64) return `${sampleFormat === 2 ? '' : 'u'}int${bits}`;
  return sampleFormat !== 2 && Number.isInteger(bits) && bits > 0 && bits < 16
    ? bits < 8
      ? 'uint8'
      : 'uint16'
    : undefined;
}

function layoutOf(file: InputFile, directory: Directory, keepsSamples?: boolean) {
  const { path } = file;
  const first = (tag: number, usual: number) => directory.numbers(tag)[0] ?? usual;
  const [columns, rows, channels, bits] = [
    first(TAG.columns, 0),
    first(TAG.rows, 0),
    directory.samples,
    first(TAG.bitsPerSample, 1),
  ];
  const [code, photometric, orientation] = [
    first(TAG.compression, 1),
    first(TAG.photometric, BLACK_IS_ZERO),
    first(TAG.orientation, 1),
  ];
  const [compression, sample] = [COMPRESSIONS[code], sampleTypeOf(first(TAG.sampleFormat, 1), bits)];
  if (!compression) throw unsupported(path, `uses the TIFF compression ${UNREAD_COMPRESSIONS[code] ?? code}`, REMEDY);
  if (!sample) throw unsupported(path, `has ${bits}-bit pixels of sample format ${first(TAG.sampleFormat, 1)}`, REMEDY);
  if (photometric > PALETTE && !(photometric === YCBCR && compression === 'JPEG')) {
    throw unsupported(path, `uses the TIFF colour model ${photometric}`, REMEDY);
  }
  const predictor = compression === 'none' ? 1 : first(TAG.predictor, 1);
  if (
    orientation > 4 ||
    first(TAG.fillOrder, 1) === 2 ||
    first(TAG.imageDepth, 1) > 1 ||
    predictor > FLOAT_DIFFERENCES
  ) {
    throw unsupported(path, 'is a TIFF with turned axes, reversed bits, deep tiles or a rare predictor', REMEDY);
  }
  const isTiled = first(TAG.tileColumns, 0) > 0;
  const [blockColumns, blockRows] = isTiled
    ? [first(TAG.tileColumns, 0), first(TAG.tileRows, 0)]
    : [columns, Math.min(first(TAG.rowsPerStrip, rows) || rows, rows)];
  checkSize(path, [columns, rows, channels], channels * Math.ceil(bits / 8));
  checkSize(path, [blockColumns, blockRows, 1], channels * Math.ceil(bits / 8));
  const isColour = !keepsSamples && channels >= 3 && (photometric === RGB || photometric === YCBCR);
  const isPlanar = first(TAG.planarConfiguration, 1) === 2;
  const format: BlockFormat = {
    compression,
    predictor,
    bits,
    sample,
    isLittle: directory.isLittle,
    columns: blockColumns,
    channels: isPlanar ? 1 : channels,
  };
  return {
    columns,
    rows,
    channels,
    photometric,
    orientation,
    isColour,
    isTiled,
    blockRows,
    format,
    planes: isPlanar ? channels : 1,
  };
}

function blocksOf(file: InputFile, directory: Directory, layout: ReturnType<typeof layoutOf>, shift: number) {
  const { columns, rows, isTiled, blockRows, format, planes } = layout;
  const [offsets, lengths] = (isTiled ? [TAG.tileOffsets, TAG.tileLengths] : [TAG.stripOffsets, TAG.stripLengths]).map(
    directory.numbers,
  );
  const [across, down] = [Math.ceil(columns / format.columns), Math.ceil(rows / blockRows)];
  if (offsets.length < across * down * planes)
    throw damaged(file.path, 'it lists too few strips or tiles for its size');
  return offsets.slice(0, across * down * planes).map((offset, n) => {
    const [left, top] = [(n % across) * format.columns, (Math.floor(n / across) % down) * blockRows];
    const height = isTiled ? blockRows : Math.min(blockRows, rows - top);
    // The lengths of uncompressed strips are often missing or wrong.
    const needed = height * rowBytesOf(format);
    const length = format.compression === 'none' ? needed : lengths[n];
    if (![offset, length].every(Number.isInteger) || offset <= 0)
      throw damaged(file.path, 'its list of strips or tiles is invalid');
    if (offset + shift + length > file.size || length * RATIOS[format.compression] < needed) {
      throw cutShort(file.path, `${columns} x ${rows} pixels a page are too large for it`);
    }
    return { offset: offset + shift, length, left, top, height, plane: Math.floor(n / (across * down)) };
  });
}

/** The tables that all blocks share are a JPEG stream of their own, whose end and the block's start are dropped. */
async function decodeJpegBlock(
  path: string,
  tables: Buffer,
  packed: Buffer,
  format: BlockFormat,
  rows: number,
  isRgb: boolean,
) {
  const { decodePicture } = await import('../codecs/decode-picture');
  const bytes = tables.length > 4 ? Buffer.concat([tables.subarray(0, -2), packed.subarray(2)]) : packed;
  return (await decodePicture(path, bytes, { ...format, rows }, isRgb)).samples;
}

/** Orientations 2, 3 and 4 store the picture mirrored across, both ways, and down. */
function turnUpright(pixels: VoxelArray, columns: number, orientation: number): void {
  if (orientation === 3 || orientation === 4) pixels.reverse();
  if (orientation !== 2 && orientation !== 4) return;
  for (let start = 0; start < pixels.length; start += columns) pixels.subarray(start, start + columns).reverse();
}

export interface TiffPageOptions {
  /** The pixels lie this many bytes after those that the directory describes. */
  readonly shift?: number;
  /** The palette only colours the display. */
  readonly keepsIndices?: boolean;
  /** The values of a pixel are no colours, whatever the page says. */
  readonly keepsSamples?: boolean;
}

/** One page for a grey or a colour picture, and otherwise one for each value of a pixel, but for an opacity. */
export function tiffPages(file: InputFile, directory: Directory, options: TiffPageOptions): Page[] {
  const { shift = 0, keepsIndices, keepsSamples } = options;
  const layout = layoutOf(file, directory, keepsSamples);
  const { columns, rows, format, isColour, isTiled, photometric, planes } = layout;
  const map = photometric === PALETTE && !keepsIndices ? directory.numbers(TAG.colourMap) : [];
  const [entries, toByte] = [
    Math.floor(map.length / 3),
    format.bits <= 8 && map.some((value) => value > 255) ? 1 / 256 : 1,
  ];
  const palette = paletteOf(entries, (n) => [0, 1, 2].map((part) => Math.floor(map[part * entries + n] * toByte)));
  blocksOf(file, directory, layout, shift);

  const channels = planes * format.channels;
  const isDirect = channels === 1 && format.sample === voxelTypeOf(format);
  const isVerbatim = (target: VoxelArray) =>
    isDirect && !isTiled && format.compression === 'none' && format.bits === 8 * target.BYTES_PER_ELEMENT;

  async function readSamples(samples: SampleArray, channel: number): Promise<void> {
    for (const { offset, length, left, top, height, plane } of blocksOf(file, directory, layout, shift)) {
      if (planes > 1 && !isColour && plane !== channel) continue;
      const packed = readExactly(file, offset, length);
      const block =
        format.compression === 'JPEG'
          ? await decodeJpegBlock(
              file.path,
              directory.bytes(TAG.jpegTables),
              packed,
              format,
              height,
              photometric === RGB,
            )
          : decodeBlock(file.path, format, packed, height, layout.blockRows);
      const count = Math.min(format.columns, columns - left) * format.channels;
      for (let y = 0; y < Math.min(height, rows - top); y++) {
        const [from, to] = [y * format.columns * format.channels, ((top + y) * columns + left) * channels + plane];
        for (let n = 0; n < count; n++) samples[to + n * planes] = block[from + n];
      }
    }
  }

  function readVerbatim(bytes: Uint8Array): void {
    const blocks = blocksOf(file, directory, layout, shift);
    const rowBytes = rowBytesOf(format);
    if (blocks.every(({ offset, top }) => offset === blocks[0].offset + top * rowBytes))
      file.readInto(bytes, blocks[0].offset);
    else
      for (const { offset, top, length } of blocks)
        file.readInto(bytes.subarray(top * rowBytes, top * rowBytes + length), offset);
    if (!format.isLittle) swapBytes(bytes, format.bits / 8);
  }

  async function read(target: VoxelArray, channel: number): Promise<void> {
    const samples = isDirect ? target : newSamples(format.sample, target.length * channels);
    if (isVerbatim(target)) readVerbatim(bytesOf(target));
    else await readSamples(samples, channel);
    if (!isDirect) mixChannels(samples, channels, isColour ? 'luminance' : channel, target);
    if (entries > 0) for (let at = 0; at < target.length; at++) target[at] = palette.greys[target[at]] ?? 0;
    turnUpright(target, columns, layout.orientation);
  }
  const hasOpacity = !keepsSamples && channels === 2 && directory.numbers(TAG.extraSamples)[0] > 0;
  return Array.from({ length: isColour || hasOpacity ? 1 : channels }, (_, channel) => ({
    columns,
    rows,
    type: voxelTypeOf(format),
    isColour: isColour || palette.isColour,
    whiteIsLow: photometric === WHITE_IS_ZERO,
    read: (target) => read(target, channel),
  }));
}
