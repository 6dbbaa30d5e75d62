import { withKernels } from '../kernels/scratch';
import { MESH_KERNELS } from './kernels';

/** Box b is boxes[6b .. 6b + 5]: its least x, y, z, then its greatest. */
export type Boxes = Float32Array;

/** The boxes around faces of `sides` points each. Rounding to 32 bits is monotone, so boxes that touch still do. */
export function boxesAround(points: Float64Array, faces: Uint32Array, sides: number): Boxes {
  return withKernels(MESH_KERNELS, (kernels, scratch) =>
    scratch.take(Float32Array, kernels.boxesAround(scratch.place(points), scratch.place(faces), sides)),
  );
}

/** One search of a tree. The tree offers it every box within its reach, and it shortens the reach as it finds things. */
export interface Probe {
  readonly origin: Float64Array;
  /** A squared distance in `searchAround`, and a multiple of the direction in `searchAlong`. */
  reach: number;
  test(box: number): void;
}

/**
 * Finds the boxes near a point and the boxes along a ray. assembly/box-tree.ts builds the tree, and says how it is laid
 * out; the kernels also search it for the pairs that overlap.
 */
export class BoxTree {
  private readonly order: Int32Array;
  private readonly first: Int32Array;
  private readonly end: Int32Array;
  private readonly second: Int32Array;
  private readonly sorted: Boxes;
  private readonly bounds: Boxes;
  /** Boxes are rounded to 32 bits, so points and rays search them this much wider. */
  private readonly slack: number;
  private readonly inverseDirection = new Float64Array(3);

  constructor(boxes: Boxes) {
    const { indices, corners } = withKernels(MESH_KERNELS, (kernels, scratch) => {
      const parts = scratch.results(kernels.boxTreeParts(kernels.buildBoxTree(scratch.place(boxes))));
      return {
        indices: parts.slice(0, 4).map((part) => scratch.take(Int32Array, part)),
        corners: parts.slice(4).map((part) => scratch.take(Float32Array, part)),
      };
    });
    [this.order, this.first, this.end, this.second] = indices;
    [this.sorted, this.bounds] = corners;
    this.slack = 2 ** -23 * Math.max(...this.bounds.subarray(0, 6).map(Math.abs));
  }

  /** Offers the boxes near the probe's origin, roughly the nearest first. */
  searchAround(probe: Probe): void {
    this.descend(probe, false, 0);
  }

  /** Offers the boxes that the ray from the probe's origin passes through, roughly in the order met. */
  searchAlong(probe: Probe, direction: ArrayLike<number>): void {
    for (let c = 0; c < 3; c++) this.inverseDirection[c] = 1 / direction[c];
    this.descend(probe, true, 0);
  }

  private descend(probe: Probe, isRay: boolean, node: number): void {
    const { bounds, sorted } = this;
    const { origin } = probe;
    const second = this.second[node];
    if (!second) {
      for (let at = this.first[node]; at < this.end[node]; at++) {
        const toBox = isRay ? this.entry(sorted, at, origin) : this.squaredGap(sorted, at, origin);
        if (toBox < probe.reach) probe.test(this.order[at]);
      }
      return;
    }
    const toFirst = isRay ? this.entry(bounds, node + 1, origin) : this.squaredGap(bounds, node + 1, origin);
    const toSecond = isRay ? this.entry(bounds, second, origin) : this.squaredGap(bounds, second, origin);
    if (Math.min(toFirst, toSecond) < probe.reach) this.descend(probe, isRay, toFirst < toSecond ? node + 1 : second);
    if (Math.max(toFirst, toSecond) < probe.reach) this.descend(probe, isRay, toFirst < toSecond ? second : node + 1);
  }

  private squaredGap(boxes: Boxes, box: number, point: Float64Array): number {
    let sum = 0;
    for (let c = 0; c < 3; c++) {
      const gap = Math.max(boxes[6 * box + c] - point[c], point[c] - boxes[6 * box + 3 + c]) - this.slack;
      if (gap > 0) sum += gap * gap;
    }
    return sum;
  }

  /** Where the ray enters a box, by the slab test of Kay and Kajiya; Infinity if it misses. */
  private entry(boxes: Boxes, box: number, origin: Float64Array): number {
    let enters = 0;
    let leaves = Infinity;
    for (let c = 0; c < 3; c++) {
      const inverse = this.inverseDirection[c];
      const low = (boxes[6 * box + c] - this.slack - origin[c]) * inverse;
      const high = (boxes[6 * box + 3 + c] + this.slack - origin[c]) * inverse;
      const near = inverse < 0 ? high : low;
      const far = inverse < 0 ? low : high;
      if (near > enters) enters = near;
      if (far < leaves) leaves = far;
    }
    return enters <= leaves ? enters : Infinity;
  }
}
