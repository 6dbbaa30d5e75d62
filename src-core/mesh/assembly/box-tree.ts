import {
  allocate,
  allocateBytes,
  Block,
  countUp,
  Doubles,
  Floats,
  Ints,
  mark,
  release,
  results,
  zeros,
} from '../../kernels/assembly/arrays';
import { add, greater, pointAt, scale, subtract, xOf, yOf, zOf } from '../../kernels/assembly/vectors';

/** Testing this many boxes against each other directly beats splitting them further. */
const LEAF_SIZE = 8;
const BITS_PER_AXIS = 10;
const DIGITS = 1 << BITS_PER_AXIS;

/** Box b is six floats from 6b on: its least x, y, z, then its greatest. A corner's spare lane is arbitrary. */
@unmanaged
export class Boxes {
  @inline static create(count: i32): Boxes {
    return changetype<Boxes>(allocate<f32>(6 * count));
  }

  @inline get count(): i32 {
    return changetype<Floats>(this).length / 6;
  }

  @inline low(box: i32): v128 {
    return v128.load(changetype<usize>(this) + 24 * box);
  }

  @inline high(box: i32): v128 {
    return v128.load(changetype<usize>(this) + 24 * box, 12);
  }

  @inline put(box: i32, low: v128, high: v128): void {
    v128.store(changetype<usize>(this) + 24 * box, v128.shuffle<f32>(low, high, 0, 1, 2, 4));
    v128.store64_lane(changetype<usize>(this) + 24 * box, v128.shuffle<f32>(high, high, 1, 2, 1, 2), 0, 16);
  }

  @inline touches(box: i32, low: v128, high: v128): bool {
    return (i32x4.bitmask(v128.and(f32x4.le(low, this.high(box)), f32x4.le(this.low(box), high))) & 7) == 7;
  }
}

/** The boxes around faces of `sides` points each. Rounding to 32 bits is monotone, so boxes that touch still do. */
export function boxesAround(points: Doubles, faces: Ints, sides: i32): Boxes {
  const count = faces.length / sides;
  const boxes = Boxes.create(count);
  for (let face = 0; face < count; face++) {
    let low = pointAt(points, faces[sides * face]);
    let high = low;
    for (let corner = 1; corner < sides; corner++) {
      const point = pointAt(points, faces[sides * face + corner]);
      low = f32x4.pmin(low, point);
      high = f32x4.pmax(high, point);
    }
    boxes.put(face, low, high);
  }
  return boxes;
}

/** Moves each lane's ten bits three places apart. */
function spreadBits(bits: v128): v128 {
  bits = v128.and(v128.or(bits, i32x4.shl(bits, 16)), i32x4.splat(0x030000ff));
  bits = v128.and(v128.or(bits, i32x4.shl(bits, 8)), i32x4.splat(0x0300f00f));
  bits = v128.and(v128.or(bits, i32x4.shl(bits, 4)), i32x4.splat(0x030c30c3));
  return v128.and(v128.or(bits, i32x4.shl(bits, 2)), i32x4.splat(0x09249249));
}

/** Each box's place on a Morton curve through the cube around them all. */
function mortonCodes(boxes: Boxes): Ints {
  const count = boxes.count;
  let low = f32x4.splat(Infinity);
  let high = f32x4.splat(-Infinity);
  for (let box = 0; box < count; box++) {
    low = f32x4.pmin(low, boxes.low(box));
    high = f32x4.pmax(high, boxes.high(box));
  }
  const extent = subtract(high, low);
  const perLength = f32(DIGITS - 1) / (2 * greater(greater(xOf(extent), yOf(extent)), zOf(extent)));
  const codes = allocate<i32>(count);
  for (let box = 0; box < count; box++) {
    const place = scale(add(subtract(boxes.low(box), low), subtract(boxes.high(box), low)), perLength);
    const bits = spreadBits(v128.and(i32x4.trunc_sat_f32x4_s(place), i32x4.splat(DIGITS - 1)));
    codes[box] = i32x4.extract_lane(bits, 0) | (i32x4.extract_lane(bits, 1) << 1) | (i32x4.extract_lane(bits, 2) << 2);
  }
  return codes;
}

/** One pass of a radix sort. */
function sortByDigit(codes: Ints, order: Ints, shift: i32, sortedCodes: Ints, sortedOrder: Ints): void {
  const count = codes.length;
  const top = mark();
  const starts = zeros<i32>(DIGITS + 1);
  for (let at = 0; at < count; at++) starts[((codes[at] >> shift) & (DIGITS - 1)) + 1] += 1;
  for (let digit = 1; digit < DIGITS; digit++) starts[digit] += starts[digit - 1];
  for (let at = 0; at < count; at++) {
    const digit = (codes[at] >> shift) & (DIGITS - 1);
    const place = starts[digit];
    starts[digit] = place + 1;
    sortedCodes[place] = codes[at];
    sortedOrder[place] = order[at];
  }
  release(top);
}

export type PairVisitor = (a: i32, b: i32) => void;

/**
 * A bounding volume hierarchy over the Morton order of its boxes (Lauterbach et al. 2009). Node n holds the sorted boxes
 * from first[n] up to end[n], and its children are n + 1 and second[n], which is 0 for a leaf.
 */
@unmanaged
export class BoxTree {
  order: Ints;
  sorted: Boxes;
  first: Ints;
  end: Ints;
  second: Ints;
  bounds: Boxes;
  nodeCount: i32;

  divide(codes: Ints, first: i32, end: i32): i32 {
    const node = this.nodeCount++;
    this.first[node] = first;
    this.end[node] = end;
    this.second[node] = 0;
    if (end - first <= LEAF_SIZE) return node;
    let middle = (first + end) >> 1;
    const differing = codes[first] ^ codes[end - 1];
    if (differing) {
      const bit = 1 << (31 - clz(differing));
      let below = first;
      for (middle = end - 1; middle - below > 1;) {
        const probe = (below + middle) >> 1;
        if (codes[probe] & bit) middle = probe;
        else below = probe;
      }
    }
    this.divide(codes, first, middle);
    const second = this.divide(codes, middle, end);
    this.second[node] = second;
    return node;
  }

  bound(node: i32): void {
    const bounds = this.bounds;
    const sorted = this.sorted;
    const second = this.second[node];
    let low = f32x4.splat(Infinity);
    let high = f32x4.splat(-Infinity);
    if (second) {
      low = f32x4.pmin(bounds.low(node + 1), bounds.low(second));
      high = f32x4.pmax(bounds.high(node + 1), bounds.high(second));
    } else {
      for (let at = this.first[node]; at < this.end[node]; at++) {
        low = f32x4.pmin(low, sorted.low(at));
        high = f32x4.pmax(high, sorted.high(at));
      }
    }
    bounds.put(node, low, high);
  }

  /** Visits once each pair of boxes that overlap or touch. */
  forEachOverlap(visit: PairVisitor): void {
    for (let node = 0; node < this.nodeCount; node++) {
      if (this.second[node]) this.visitBetween(node + 1, this.second[node], visit);
      else this.visitLeaves(node, node, visit);
    }
  }

  /** Whether any box under a node overlaps or touches the given one. */
  touches(low: v128, high: v128, node: i32): bool {
    if (!this.bounds.touches(node, low, high)) return false;
    if (this.second[node]) return this.touches(low, high, node + 1) || this.touches(low, high, this.second[node]);
    for (let at = this.first[node]; at < this.end[node]; at++) if (this.sorted.touches(at, low, high)) return true;
    return false;
  }

  private visitBetween(a: i32, b: i32, visit: PairVisitor): void {
    const bounds = this.bounds;
    const second = this.second;
    while (bounds.touches(a, bounds.low(b), bounds.high(b))) {
      if (!(second[a] | second[b])) return this.visitLeaves(a, b, visit);
      const larger = this.end[a] - this.first[a] < this.end[b] - this.first[b] ? b : a;
      b ^= a ^ larger;
      this.visitBetween(larger + 1, b, visit);
      a = second[larger];
    }
  }

  private visitLeaves(a: i32, b: i32, visit: PairVisitor): void {
    const sorted = this.sorted;
    const order = this.order;
    const end = this.end[b];
    for (let i = this.first[a]; i < this.end[a]; i++) {
      const low = sorted.low(i);
      const high = sorted.high(i);
      if (!this.bounds.touches(b, low, high)) continue;
      // The hits are gathered first, since a branch on each is as good as random.
      const first = a == b ? i + 1 : this.first[b];
      let hits = 0;
      for (let j = first; j < end; j++) hits |= i32(sorted.touches(j, low, high)) << (j - first);
      for (; hits; hits &= hits - 1) visit(order[i], order[first + ctz(hits)]);
    }
  }
}

export function buildBoxTree(boxes: Boxes): BoxTree {
  const count = boxes.count;
  const tree = changetype<BoxTree>(allocateBytes(offsetof<BoxTree>()));
  const unsortedCodes = mortonCodes(boxes);
  const unsorted = countUp(count);
  const codes = allocate<i32>(count);
  const order = (tree.order = allocate<i32>(count));
  sortByDigit(unsortedCodes, unsorted, 0, codes, order);
  sortByDigit(codes, order, BITS_PER_AXIS, unsortedCodes, unsorted);
  sortByDigit(unsortedCodes, unsorted, 2 * BITS_PER_AXIS, codes, order);
  tree.sorted = Boxes.create(count);
  for (let at = 0; at < count; at++) tree.sorted.put(at, boxes.low(order[at]), boxes.high(order[at]));
  tree.first = allocate<i32>(2 * count + 1);
  tree.end = allocate<i32>(2 * count + 1);
  tree.second = allocate<i32>(2 * count + 1);
  tree.nodeCount = 0;
  tree.divide(codes, 0, count);
  tree.first.length = tree.nodeCount;
  tree.end.length = tree.nodeCount;
  tree.second.length = tree.nodeCount;
  tree.bounds = Boxes.create(tree.nodeCount);
  for (let node = tree.nodeCount - 1; node >= 0; node--) tree.bound(node);
  return tree;
}

export function boxTreeParts(tree: BoxTree): Block<usize> {
  const sorted = changetype<usize>(tree.sorted);
  const bounds = changetype<usize>(tree.bounds);
  return results(tree.order.address, tree.first.address, tree.end.address, tree.second.address, sorted, bounds);
}
