/** Box b is boxes[6b .. 6b + 5]: its least x, y, z, then its greatest. */
export type Boxes = Float32Array;

type PairVisitor = (a: number, b: number) => void;

/** Testing this many boxes against each other directly beats splitting them further. */
const LEAF_SIZE = 8;
const BITS_PER_AXIS = 10;

/** The boxes around faces of `sides` points each. Rounding to 32 bits is monotone, so boxes that touch still do. */
export function boxesAround(points: Float64Array, faces: Uint32Array, sides: number): Boxes {
  const boxes = new Float32Array((6 * faces.length) / sides);
  for (let face = 0, at = 0; face < faces.length; face += sides, at += 6) {
    for (let axis = 0; axis < 3; axis++) {
      let least = points[3 * faces[face] + axis];
      let greatest = least;
      for (let corner = 1; corner < sides; corner++) {
        const value = points[3 * faces[face + corner] + axis];
        if (value < least) least = value;
        if (value > greatest) greatest = value;
      }
      boxes[at + axis] = least;
      boxes[at + 3 + axis] = greatest;
    }
  }
  return boxes;
}

function overlap(a: Boxes, i: number, b: Boxes, j: number): boolean {
  return (
    a[i] <= b[j + 3] &&
    b[j] <= a[i + 3] &&
    a[i + 1] <= b[j + 4] &&
    b[j + 1] <= a[i + 4] &&
    a[i + 2] <= b[j + 5] &&
    b[j + 2] <= a[i + 5]
  );
}

/** Each box's place on a Morton curve through the cube around them all. */
function mortonCodes(boxes: Boxes): Uint32Array {
  const least = [Infinity, Infinity, Infinity];
  let extent = Number.MIN_VALUE;
  for (let at = 0; at < boxes.length; at += 6) {
    for (let axis = 0; axis < 3; axis++) least[axis] = Math.min(least[axis], boxes[at + axis]);
  }
  for (let at = 0; at < boxes.length; at += 6) {
    for (let axis = 0; axis < 3; axis++) extent = Math.max(extent, boxes[at + 3 + axis] - least[axis]);
  }
  const spread = new Uint32Array(2 ** BITS_PER_AXIS);
  for (let value = 1; value < spread.length; value++) spread[value] = (spread[value >> 1] << 3) | (value & 1);
  const codes = new Uint32Array(boxes.length / 6);
  for (let box = 0; box < codes.length; box++) {
    for (let axis = 0; axis < 3; axis++) {
      const middle = (boxes[6 * box + axis] + boxes[6 * box + 3 + axis]) / 2 - least[axis];
      codes[box] |= spread[Math.floor((middle / extent) * (spread.length - 1))] << axis;
    }
  }
  return codes;
}

/** A radix sort of the boxes' numbers by their codes. */
function sortByCode(unsorted: Uint32Array): { order: Uint32Array; codes: Uint32Array } {
  const mask = 2 ** BITS_PER_AXIS - 1;
  let [codes, nextCodes] = [unsorted, unsorted.slice()] as Uint32Array[];
  let [order, nextOrder] = [unsorted.map((_, box) => box), unsorted.slice()];
  for (let shift = 0; shift < 3 * BITS_PER_AXIS; shift += BITS_PER_AXIS) {
    const starts = new Uint32Array(mask + 2);
    for (let at = 0; at < codes.length; at++) starts[((codes[at] >> shift) & mask) + 1]++;
    for (let digit = 1; digit < starts.length; digit++) starts[digit] += starts[digit - 1];
    for (let at = 0; at < codes.length; at++) {
      const place = starts[(codes[at] >> shift) & mask]++;
      nextCodes[place] = codes[at];
      nextOrder[place] = order[at];
    }
    [codes, nextCodes, order, nextOrder] = [nextCodes, codes, nextOrder, order];
  }
  return { order, codes };
}

/** One search of a tree. The tree offers it every box within its reach, and it shortens the reach as it finds things. */
export interface Probe {
  readonly origin: Float64Array;
  /** A squared distance in `searchAround`, and a multiple of the direction in `searchAlong`. */
  reach: number;
  test(box: number): void;
}

/**
 * A bounding volume hierarchy over the Morton order of its boxes (Lauterbach et al. 2009). It finds the pairs that
 * overlap, the boxes near a point and the boxes along a ray. Node n's children are n + 1 and second[n].
 */
export class BoxTree {
  private readonly order: Uint32Array;
  private readonly codes: Uint32Array;
  private readonly sorted: Boxes;
  private readonly first: number[] = [];
  private readonly end: number[] = [];
  /** 0 for a leaf. */
  private readonly second: number[] = [];
  private readonly bounds: Boxes;
  /** Boxes are rounded to 32 bits, so points and rays search them this much wider. */
  private readonly slack: number;
  private readonly inverseDirection = new Float64Array(3);

  constructor(boxes: Boxes) {
    ({ order: this.order, codes: this.codes } = sortByCode(mortonCodes(boxes)));
    this.sorted = new Float32Array(boxes.length);
    for (let at = 0; at < this.order.length; at++) {
      for (let k = 0; k < 6; k++) this.sorted[6 * at + k] = boxes[6 * this.order[at] + k];
    }
    this.divide(0, this.order.length);
    this.bounds = new Float32Array(6 * this.first.length);
    for (let node = this.first.length - 1; node >= 0; node--) this.bound(node);
    this.slack = 2 ** -23 * Math.max(...this.bounds.subarray(0, 6).map(Math.abs));
  }

  private divide(first: number, end: number): number {
    const node = this.first.push(first) - 1;
    this.end.push(end);
    this.second.push(0);
    if (end - first <= LEAF_SIZE) return node;
    let middle = (first + end) >> 1;
    const differing = this.codes[first] ^ this.codes[end - 1];
    if (differing) {
      const bit = 1 << (31 - Math.clz32(differing));
      let below = first;
      for (middle = end - 1; middle - below > 1;) {
        const probe = (below + middle) >> 1;
        if (this.codes[probe] & bit) middle = probe;
        else below = probe;
      }
    }
    this.divide(first, middle);
    this.second[node] = this.divide(middle, end);
    return node;
  }

  private bound(node: number): void {
    const { bounds, sorted } = this;
    const second = this.second[node];
    for (let k = 0; k < 6; k++) {
      const sign = k < 3 ? 1 : -1;
      let least = Infinity;
      if (second) least = Math.min(sign * bounds[6 * node + 6 + k], sign * bounds[6 * second + k]);
      else
        for (let at = this.first[node]; at < this.end[node]; at++) least = Math.min(least, sign * sorted[6 * at + k]);
      bounds[6 * node + k] = sign * least;
    }
  }

  /** Visits once each pair of boxes that overlap or touch. */
  forEachOverlap(visit: PairVisitor, node = 0): void {
    const second = this.second[node];
    if (!second) return this.visitLeaves(node, node, visit);
    this.forEachOverlap(visit, node + 1);
    this.forEachOverlap(visit, second);
    this.visitBetween(node + 1, second, visit);
  }

  private visitBetween(a: number, b: number, visit: PairVisitor): void {
    const { first, end, second } = this;
    if (!overlap(this.bounds, 6 * a, this.bounds, 6 * b)) return;
    if (!second[a] && !second[b]) return this.visitLeaves(a, b, visit);
    if (end[a] - first[a] < end[b] - first[b]) return this.visitBetween(b, a, visit);
    this.visitBetween(a + 1, b, visit);
    this.visitBetween(second[a], b, visit);
  }

  private visitLeaves(a: number, b: number, visit: PairVisitor): void {
    const { sorted, order } = this;
    const end = this.end[b];
    for (let i = this.first[a]; i < this.end[a]; i++) {
      if (!overlap(sorted, 6 * i, this.bounds, 6 * b)) continue;
      for (let j = a === b ? i + 1 : this.first[b]; j < end; j++) {
        if (overlap(sorted, 6 * i, sorted, 6 * j)) visit(order[i], order[j]);
      }
    }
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
