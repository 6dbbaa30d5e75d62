// How an AIM file packs its floats and its masks.
import type { Vec3 } from '../../volume/vec3';
import { damaged } from '../faults';
import { readExactly } from '../files/input-file';
import { fileChunks } from '../voxels/byte-reader';
import { bytesOf } from '../voxels/samples';
import type { Decoder } from '../voxels/stored-voxels';

export interface MaskLayout {
  readonly size: Vec3;
  /** The voxels at either end of each axis that only pad the picture. */
  readonly margin: Vec3;
  readonly wordBytes: number;
  readonly dataBytes: number;
}

const bits = new DataView(new ArrayBuffer(4));

/** A VAX float is IEEE's with its two halves exchanged, and four times as large. */
export function vaxFloatAt(bytes: Buffer, at: number): number {
  bits.setUint16(0, bytes.readUInt16LE(at));
  bits.setUint16(2, bytes.readUInt16LE(at + 2));
  return bits.getFloat32(0) / 4;
}

export const vaxFloats: Decoder = {
  ratio: 1,
  *chunks(file, offset) {
    for (const chunk of fileChunks(file, offset)) {
      yield bytesOf(Float32Array.from({ length: chunk.length >> 2 }, (_, n) => vaxFloatAt(chunk, 4 * n)));
    }
  },
};

/** Each byte is a cube of 2 x 2 x 2 voxels, and the byte after the last is the value of those that are set. */
export const bitCubes = ({ size }: MaskLayout): Decoder => ({
  ratio: 8,
  *chunks(file, offset) {
    const [across, down, deep] = size.map((side) => Math.ceil(side / 2));
    const value = readExactly(file, offset + across * down * deep, 1)[0] || 127;
    for (let k = 0; k < size[2]; k++) {
      const cubes = readExactly(file, offset + across * down * (k >> 1), across * down);
      const slice = new Uint8Array(size[0] * size[1]);
      for (let j = 0, at = 0; j < size[1]; j++) {
        for (let i = 0; i < size[0]; i++, at++) {
          slice[at] = value * ((cubes[(i >> 1) + across * (j >> 1)] >> (4 * (k & 1) + 2 * (j & 1) + (i & 1))) & 1);
        }
      }
      yield slice;
    }
  },
});

type Run = readonly [value: number, length: number];

/** Two values, and then lengths of each in turn. 255 stands for 254 with no change of value after it. */
function* alternatingRuns(bytes: Buffer): Generator<Run> {
  for (let at = 2, which = 0; at < bytes.length; at++) {
    yield [bytes[which], Math.min(bytes[at], 254)];
    if (bytes[at] < 255) which = 1 - which;
  }
}

function* pairedRuns(bytes: Buffer, valueAt: number): Generator<Run> {
  for (let at = 0; at + 1 < bytes.length; at += 2) yield [bytes[at + valueAt], bytes[at + 1 - valueAt]];
}

function lengthOf(all: Iterable<Run>): number {
  let total = 0;
  for (const [, length] of all) total += length;
  return total;
}

function* slicesOf(all: Iterator<Run, Run>, size: Vec3, margin: Vec3): Generator<Uint8Array> {
  let [value, left] = [0, 0];
  for (let k = 0; k < size[2]; k++) {
    const slice = new Uint8Array(size[0] * size[1]);
    const isMargin = k < margin[2] || k >= size[2] - margin[2];
    for (let j = margin[1]; !isMargin && j < size[1] - margin[1]; j++) {
      const end = (j + 1) * size[0] - margin[0];
      for (let at = j * size[0] + margin[0]; at < end;) {
        if (left === 0) [value, left] = all.next().value;
        const count = Math.min(left, end - at);
        slice.fill(value, at, at + count);
        at += count;
        left -= count;
      }
    }
    yield slice;
  }
}

/**
 * ITK and AimIO disagree on whether a pair starts with its value, and on whether runs cover the margin. The reading
 * whose lengths add up to the voxels is the right one.
 */
export const runs = ({ size, margin, wordBytes, dataBytes }: MaskLayout, kind: 'pairs' | 'alternating'): Decoder => ({
  // A byte gives up to 254 voxels, and a margin takes none.
  ratio: 1024,
  *chunks(file, offset) {
    const bytes = readExactly(file, offset + wordBytes, dataBytes - wordBytes);
    const readings =
      kind === 'pairs' ? [0, 1].map((at) => () => pairedRuns(bytes, at)) : [() => alternatingRuns(bytes)];
    for (const reading of readings) {
      const total = lengthOf(reading());
      const fits = (around: Vec3) =>
        around.every((width, axis) => width >= 0 && 2 * width < size[axis]) &&
        total === size.reduce((voxels, side, axis) => voxels * (side - 2 * around[axis]), 1);
      const uncovered = [margin, [0, 0, 0] as const].find(fits);
      if (uncovered) return yield* slicesOf(reading(), size, uncovered);
    }
    throw damaged(file.path, 'its runs of voxels do not add up to its size');
  },
});
