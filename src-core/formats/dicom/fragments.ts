// Compressed pixels lie in items, after one that may hold a table of offsets (PS3.5, A.4).
import type { VoxelArray } from '../../volume/volume';
import { startsPicture } from '../codecs/decode-picture';
import { unpackBits } from '../codecs/packbits';
import type { Picture } from '../codecs/picture';
import { counted, cutShort, damaged } from '../faults';
import { readExactly, readUpTo, type InputFile } from '../files/input-file';
import { checkCount } from '../limits';
import { ITEM, tagAt } from './data-set';
import type { DicomImage } from './image';

export interface Fragment {
  readonly offset: number;
  readonly length: number;
}

/** The table is often empty or wrong, so a frame that is split is found by the marker that starts it. */
export function fragmentsByFrame({ path, pixels, frameCount }: DicomImage, body: InputFile): Fragment[][] {
  const fragments: (Fragment & { isStart: boolean })[] = [];
  for (let at = pixels.offset; at + 8 <= body.size;) {
    const head = readUpTo(body, at, 16);
    if (tagAt(head, 0, true) !== ITEM) break;
    const fragment = { offset: at + 8, length: head.readUInt32LE(4), isStart: startsPicture(head.subarray(8)) };
    if (fragment.offset + fragment.length > body.size) throw cutShort(path, 'it ends within its compressed pixels');
    if (fragment.length > 0 && (at > pixels.offset || fragment.isStart)) fragments.push(fragment);
    checkCount(path, fragments.length, 'fragments');
    at = fragment.offset + fragment.length;
  }
  const frames: Fragment[][] = [];
  for (const fragment of fragments) {
    if (frames.length === 0 || fragment.isStart || fragments.length === frameCount) frames.push([]);
    frames[frames.length - 1].push(fragment);
  }
  if (frames.length < frameCount)
    throw cutShort(path, `it holds ${frames.length} of its ${counted(frameCount, 'frame')}`);
  return frames;
}

export function joinFragments(body: InputFile, fragments: readonly Fragment[]): Buffer {
  return Buffer.concat(fragments.map(({ offset, length }) => readExactly(body, offset, length)));
}

/** Single bits follow one another with the lowest first, and those of this frame start after `skipped` others. */
export function spreadBits(bytes: Uint8Array, skipped: number, target: VoxelArray): void {
  for (let at = 0; at < target.length; at++) target[at] = (bytes[(at + skipped) >> 3] >> ((at + skipped) & 7)) & 1;
}

/** Annex G: each byte of each channel is a segment of its own, the most significant first. */
export function decodeRle({ path, columns, rows, channels, bitsAllocated }: DicomImage, bytes: Buffer): Picture {
  const width = Math.ceil(bitsAllocated / 8);
  const count = width * channels;
  if (bytes.length < 64 || bytes.readUInt32LE(0) !== count)
    throw damaged(path, 'its RLE header does not fit its pixels');
  const target = new Uint8Array(columns * rows * count);
  for (let n = 0; n < count; n++) {
    const segment = bytes.subarray(
      bytes.readUInt32LE(4 + 4 * n),
      n + 1 < count ? bytes.readUInt32LE(8 + 4 * n) : undefined,
    );
    const place = n + width - 1 - 2 * (n % width);
    if (unpackBits(segment, target, place, count)) continue;
    // Some writers give each single bit a byte, and others pack eight into one.
    const packed = new Uint8Array(Math.ceil(target.length / 8));
    if (bitsAllocated > 1 || !unpackBits(segment, packed))
      throw cutShort(path, 'its RLE data end before the picture does');
    spreadBits(packed, 0, target);
  }
  const samples = width === 1 ? target : new (width === 2 ? Uint16Array : Uint32Array)(target.buffer);
  return { samples, precision: bitsAllocated };
}
