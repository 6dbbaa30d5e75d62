// Finds the patches that a search for crossings must look at again. Patches are marked by a byte each.
import {
  allocate,
  Block,
  Bytes,
  Doubles,
  IntList,
  Ints,
  mark,
  release,
  zeroBytes,
} from '../../kernels/assembly/arrays';
import { Boxes, boxesAround, buildBoxTree } from '../../mesh/assembly/box-tree';
import { sideKey } from './nets';

/** 2⁶⁴ over the golden ratio. */
const GOLDEN: u64 = (u64(0x9e3779b9) << 32) | 0x7f4a7c15;

function stir(hash: u64, bits: u64): u64 {
  const product = (hash ^ bits) * GOLDEN;
  return product ^ (product >> 29);
}

/** A 64-bit hash of each patch's control points, which stands in for a copy of them at a thirtieth of the memory. */
export function fingerprintsOf(points: Doubles, patches: Ints): Block<u64> {
  const bits = changetype<Block<u64>>(points);
  const fingerprints = allocate<u64>(patches.length / 16);
  for (let patch = 0; patch < fingerprints.length; patch++) {
    let x: u64 = 0;
    let y: u64 = 0;
    let z: u64 = 0;
    for (let slot = 16 * patch; slot < 16 * patch + 16; slot++) {
      const at = 3 * patches[slot];
      x = stir(x, bits[at]);
      y = stir(y, bits[at + 1]);
      z = stir(z, bits[at + 2]);
    }
    fingerprints[patch] = stir(stir(stir(0, x), y), z);
  }
  return fingerprints;
}

export function changedPatches(now: Block<u64>, before: Block<u64>): Bytes {
  const isChanged = zeroBytes(now.length);
  for (let patch = 0; patch < now.length; patch++) isChanged[patch] = i32(now[patch] != before[patch]);
  return isChanged;
}

/** Also marks the patches whose divisions have changed, and those beside them, whose sides may be cut differently. */
export function markRecutPatches(
  patches: Ints,
  pointCount: i32,
  divisions: Block<u16>,
  before: Block<u16>,
  isMarked: Bytes,
): void {
  const top = mark();
  const isRecut = zeroBytes(pointCount);
  const count = divisions.length;
  for (let patch = 0; patch < count; patch++) {
    if (divisions[patch] != before[patch])
      for (let side = 0; side < 4; side++) isRecut[sideKey(patches, patch, side)] = 1;
  }
  for (let patch = 0; patch < count; patch++) {
    for (let side = 0; side < 4; side++) isMarked[patch] |= isRecut[sideKey(patches, patch, side)];
  }
  release(top);
}

/** The marked patches, and all whose control points' box touches one of theirs. */
export function patchesNear(points: Doubles, patches: Ints, isMarked: Bytes): Ints {
  const boxes = boxesAround(points, patches, 16);
  const count = boxes.count;
  let markedCount = 0;
  for (let patch = 0; patch < count; patch++) markedCount += isMarked[patch];
  const marked = Boxes.create(markedCount);
  for (let patch = 0, at = 0; patch < count; patch++)
    if (isMarked[patch]) marked.put(at++, boxes.low(patch), boxes.high(patch));
  const tree = buildBoxTree(marked);
  const near = IntList.create();
  for (let patch = 0; patch < count; patch++) {
    if (isMarked[patch] || tree.touches(boxes.low(patch), boxes.high(patch), 0)) near.push(patch);
  }
  return near.finish();
}
