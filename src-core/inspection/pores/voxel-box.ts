import { InputError } from '../../errors';
import { forEachEnclosedRun } from '../../mesh/rasterize';
import { invertAffine, transformPoints } from '../../volume/affine';
import { length, pointAt, type Vec3 } from '../../volume/vec3';
import { valueAt, type Volume } from '../../volume/volume';
import type { InspectedPart } from '../part';

/** What a voxel is to the part. The skin is inside, but so near to the outer surface that its blur reaches it. */
export const OUTSIDE = 0;
export const SKIN = 1;
export const INTERIOR = 2;

/** The voxels around a part, numbered in storage order, with a margin so that every voxel inside has its neighbours. */
export class VoxelBox {
  readonly origin: Vec3;
  readonly size: Vec3;
  readonly strides: Vec3;
  readonly zones: Uint8Array;

  constructor(
    readonly volume: Volume,
    part: InspectedPart,
    margin: number,
    skinVoxels: number,
  ) {
    const [low, high] = [[Infinity, Infinity, Infinity], [-Infinity, -Infinity, -Infinity]]; // prettier-ignore
    transformPoints(invertAffine(volume.affine), part.mesh.positionsMm).forEach((index, at) => {
      low[at % 3] = Math.min(low[at % 3], Math.floor(index) - margin);
      high[at % 3] = Math.max(high[at % 3], Math.ceil(index) + margin);
    });
    this.origin = pointAt(low, 0);
    this.size = pointAt(high.map((last, axis) => last - low[axis] + 1), 0); // prettier-ignore
    const [width, height, depth] = this.size;
    if (width * height * depth >= 2 ** 31) {
      throw new InputError(
        'part-too-large',
        'The part spans over 2,100 million voxels. Crop the scan, and inspect it in pieces.',
      );
    }
    this.strides = [1, width, width * height];
    const zones = (this.zones = new Uint8Array(width * height * depth));
    forEachEnclosedRun(part.envelope(), volume, (first, last, j, k) => {
      const start = this.indexOf([first, j, k]);
      zones.fill(INTERIOR, start, start + last - first + 1);
    });
    // The voxels at the surface lie up to one voxel deep themselves.
    const offsets = this.offsetsWithin(skinVoxels);
    for (let at = 0; at < zones.length; at++) {
      if (zones[at] !== OUTSIDE || !this.touches(at)) continue;
      for (const offset of offsets) if (zones[at + offset] === INTERIOR) zones[at + offset] = SKIN;
    }
  }

  private touches(at: number): boolean {
    const { zones } = this;
    const [, row, slice] = this.strides;
    if (at < slice || at >= zones.length - slice) return false;
    return (
      (zones[at - 1] | zones[at + 1] | zones[at - row] | zones[at + row] | zones[at - slice] | zones[at + slice]) > 0
    );
  }

  indexOf([i, j, k]: Vec3): number {
    const { origin, strides } = this;
    return i - origin[0] + strides[1] * (j - origin[1]) + strides[2] * (k - origin[2]);
  }

  /** In the scan's indices. */
  voxelOf(at: number): Vec3 {
    const { origin, size, strides } = this;
    return [
      origin[0] + (at % size[0]),
      origin[1] + (Math.floor(at / size[0]) % size[1]),
      origin[2] + Math.floor(at / strides[2]),
    ];
  }

  /** Of a voxel that is not outside. */
  valueOf(at: number): number {
    return valueAt(this.volume, ...this.voxelOf(at));
  }

  /** The steps to the other voxels within a radius, the nearest first. */
  offsetsWithin(radius: number): Int32Array {
    const span = Array.from({ length: 2 * Math.floor(radius) + 1 }, (_, at) => at - Math.floor(radius));
    const steps = span.flatMap((k) => span.flatMap((j) => span.map((i): Vec3 => [i, j, k])));
    const kept = steps
      .filter((step) => length(step) > 0 && length(step) <= radius)
      .sort((a, b) => length(a) - length(b));
    return Int32Array.from(kept, ([i, j, k]) => i + this.strides[1] * j + this.strides[2] * k);
  }
}
