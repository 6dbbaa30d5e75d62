import type { VoxelArray } from '../../volume/volume';
import type { decodePicture } from '../codecs/decode-picture';
import { interleaved, type Picture } from '../codecs/picture';
import { unsupported } from '../faults';
import { readExactly, type InputFile } from '../files/input-file';
import { unpackedReader } from '../files/unpacked-file';
import { bytesOf, isFloat, mixChannels, swapBytes } from '../voxels/samples';
import { decodeRle, fragmentsByFrame, joinFragments, spreadBits } from './fragments';
import { frameBits, isEncapsulated, isHalfChroma, type DicomImage } from './image';

const RLE = '1.2.840.10008.1.2.5';
const DEFLATED_FRAMES = '1.2.840.10008.1.2.8.1';
const LOSSY = /^1\.2\.840\.10008\.1\.2\.4\.(50|51|81|91|203)$/;
const UNREAD_SYNTAXES: [RegExp, string][] = [
  [/^1\.2\.840\.10008\.1\.2\.4\.10\d/, 'video'],
  [/^1\.2\.840\.10008\.1\.2\.4\.11\d$/, 'JPEG XL'],
  [/^(?!1\.2\.840\.10008\.1\.2(\.[125]|\.4\.\d+)?$)./, 'a rare or private compression'],
];

/** Fills the target, of the image's type, with the stored values of one frame. */
export type FrameReader = (index: number, target: VoxelArray) => void | Promise<void>;

/** Tests 16-bit values two at a time, as they are nearly always clean. Signed ones repeat their sign in the spare bits. */
function hasNoStrayBits(values: VoxelArray, bits: number): boolean {
  if (values.BYTES_PER_ELEMENT !== 2 || values.byteOffset % 4 > 0 || values.length % 2 > 0) return false;
  const pairs = new Int32Array(values.buffer, values.byteOffset, values.length / 2);
  const sign = values instanceof Int16Array ? -1 : 0;
  let stray = 0;
  for (let at = 0; at < pairs.length; at++) stray |= pairs[at] ^ ((pairs[at] << 1) & sign);
  const spare = (0xffff << bits) & 0xffff;
  return (stray & (spare | (spare << 16))) === 0;
}

/** Keeps `bits` bits, from `highBit` down, and extends their sign. Others may hold overlays, or nothing of meaning. */
function keepBits(
  { type, bitsAllocated, padding }: DicomImage,
  values: VoxelArray,
  bits: number,
  highBit: number,
): void {
  if (bits >= Math.max(bitsAllocated, 8 * values.BYTES_PER_ELEMENT) || bitsAllocated === 1 || isFloat(type)) return;
  if (highBit === bits - 1 && hasNoStrayBits(values, bits)) return;
  const [up, down] = [31 - highBit, 32 - bits];
  const isSigned = type.startsWith('int');
  // Some writers put a padding value beyond the bits that they declare.
  const kept = padding?.[0] ?? NaN;
  for (let at = 0; at < values.length; at++) {
    const value = values[at];
    if (value !== kept) values[at] = isSigned ? (value << up) >> down : (value << up) >>> down;
  }
}

function readBytes(image: DicomImage, body: InputFile, offset: number, target: Uint8Array): void {
  const { isLittle, pixels, bitsAllocated } = image;
  if (isLittle || bitsAllocated > 8 || pixels.vr !== 'OW') {
    body.readInto(target, pixels.offset + offset);
    if (!isLittle) swapBytes(target, bitsAllocated / 8);
    return;
  }
  // Bytes that are stored as big-endian words come in swapped pairs.
  const skipped = offset % 2;
  const words = readExactly(body, pixels.offset + offset - skipped, 2 * Math.ceil((skipped + target.length) / 2));
  target.set(words.swap16().subarray(skipped, skipped + target.length));
}

function readNativeColour(image: DicomImage, body: InputFile, index: number, target: VoxelArray): void {
  const bytes = new Uint8Array(frameBits(image) / 8);
  readBytes(image, body, index * bytes.length, bytes);
  const Samples = image.bitsAllocated === 8 ? Uint8Array : image.bitsAllocated === 16 ? Uint16Array : Uint32Array;
  const samples = new Samples(bytes.buffer);
  // Each two pixels are Y, Y, Cb, Cr.
  if (isHalfChroma(image)) for (let at = 0; at < target.length; at++) target[at] = samples[2 * at - (at % 2)];
  else mixColour(image, { samples: image.isPlanar ? interleaved(samples, 3) : samples }, target);
}

/** JPEG 2000 undoes its own colour transform. In the other YBR models the first channel is the luminance. */
function mixColour({ photometric }: DicomImage, picture: Pick<Picture, 'samples' | 'isRgb'>, target: VoxelArray): void {
  const isRgb = picture.isRgb || /^(RGB|YBR_[IR]CT)/.test(photometric);
  mixChannels(picture.samples, 3, isRgb ? 'luminance' : 0, target);
}

function nativeReader(image: DicomImage, body: InputFile): FrameReader {
  return (index, target) => {
    if (image.channels > 1) return readNativeColour(image, body, index, target);
    if (image.bitsAllocated > 1) {
      readBytes(image, body, index * target.byteLength, bytesOf(target));
      return keepBits(image, target, image.bitsStored, image.highBit);
    }
    // Frames of single bits follow one another with no padding.
    const skipped = (index * target.length) % 8;
    const bytes = new Uint8Array(Math.ceil((skipped + target.length) / 8));
    readBytes(image, body, Math.floor((index * target.length) / 8), bytes);
    spreadBits(bytes, skipped, target);
  };
}

function compressedReader(image: DicomImage, body: InputFile, decode: typeof decodePicture): FrameReader {
  const { path, transferSyntax, bitsStored } = image;
  const unread = UNREAD_SYNTAXES.find(([syntax]) => syntax.test(transferSyntax))?.[1];
  if (unread) throw unsupported(path, `holds ${unread} (transfer syntax ${transferSyntax})`, 'Export it uncompressed');
  const frames = fragmentsByFrame(image, body);
  return async (index, target) => {
    const bytes = joinFragments(body, frames[index]);
    const isRle = transferSyntax === RLE;
    const picture = isRle ? decodeRle(image, bytes) : await decode(path, bytes, image, image.photometric === 'RGB');
    if (image.channels > 1) return mixColour(image, picture, target);
    target.set(picture.samples);
    // Lossy coding overshoots the declared bits, and a signed stream has its sign at its own precision.
    const declared = LOSSY.test(transferSyntax) ? Math.max(bitsStored, picture.precision) : bitsStored;
    const bits = picture.isSigned && picture.precision <= 8 ? picture.precision : declared;
    keepBits(image, target, bits, isRle ? image.highBit : bits - 1);
  };
}

/** Each frame is a deflate stream of its plain pixels. */
function deflatedReader(image: DicomImage, body: InputFile): FrameReader {
  const frames = fragmentsByFrame(image, body);
  const size = Math.ceil(frameBits(image) / 8);
  const plain = { ...image, frameCount: 1, pixels: { ...image.pixels, offset: 0, length: size } };
  return (index, target) => {
    const readInto = unpackedReader(image.path, { file: body, ...frames[index][0] }, { size, slack: 1 });
    return nativeReader(plain, { ...body, size, readInto })(0, target);
  };
}

export const isSlowToDecode = (image: DicomImage) =>
  isEncapsulated(image) && ![RLE, DEFLATED_FRAMES].includes(image.transferSyntax);

export function frameReader(image: DicomImage, decode: typeof decodePicture): FrameReader {
  const body = image.openBody(image.pixels);
  if (!isEncapsulated(image)) return nativeReader(image, body);
  return image.transferSyntax === DEFLATED_FRAMES ? deflatedReader(image, body) : compressedReader(image, body, decode);
}
