import { determinant } from '../../volume/affine';
import type { Grid } from '../../volume/volume';
import { cropMask, intersectBoxes, isEmptyBox, type VoxelBox } from '../../volume/voxel-box';
import { alongEach, wholeBox, widenBox, type Mask } from '../../volume/voxel-box';
import {
  BAND_VOXELS,
  DEEPEST,
  indexMap,
  ONE_VOXEL,
  subdivisionsOf,
  toLevel,
  type LevelSet,
} from '../level-set/level-set';
import { MASK_MARGIN, smoothMask } from './smooth-mask';
import { subdivideSlices } from './thick-slices';

/** Two labels that touch each stay this far, in voxels, from the boundary between them. */
const HALF_GAP_VOXELS = 0.025;

/** The smooth solid of a mask's voxels, which holds their volume. */
export function maskToLevelSet(mask: Mask): LevelSet {
  const parts = subdivisionsOf(mask);
  const margins = alongEach((axis) => (parts[axis] > 1 ? 1 + MASK_MARGIN / parts[axis] : MASK_MARGIN));
  const padded = cropMask(mask, widenBox(wholeBox(mask), margins));
  const count = mask.values.reduce((sum, value) => sum + (value ? 1 : 0), 0);
  const volumeMm3 = count * Math.abs(determinant(mask.affine));
  const axis = parts.findIndex((part) => part > 1);
  if (axis < 0) return { ...smoothMask(padded), volumeMm3 };
  const finer = subdivideSlices(padded, axis, parts[axis]);
  const stride = [1, finer.size[0], finer.size[0] * finer.size[1]][axis];
  const isGuess = (at: number) => (Math.floor(at / stride) % finer.size[axis]) % parts[axis] > 0;
  return { ...smoothMask(finer, isGuess), volumeMm3 };
}

/** The solid where a mask's fractions, from 0 to 255, exceed a half. They place its boundary, and need no smoothing. */
function fractionsToLevelSet(mask: Mask): LevelSet {
  const { size, affine, values } = cropMask(mask, widenBox(wholeBox(mask), 2));
  return { size, affine, levels: Int8Array.from(values, (value) => toLevel((value - 127.5) / 127.5)) };
}

/** Where the voxels of `b` lie among those of `a`; undefined unless both grids are parts of one lattice. */
function boxWithin(a: Grid, b: Grid): VoxelBox | undefined {
  const map = indexMap(b, a);
  const isShift = (entry: number, at: number) =>
    at % 4 === 3 ? Math.abs(entry - Math.round(entry)) < 0.02 : Math.abs(entry - (at % 5 === 0 ? 1 : 0)) < 1e-4;
  if (!map.every(isShift)) return undefined;
  const first = alongEach((axis) => Math.round(map[4 * axis + 3]));
  return { first, last: alongEach((axis) => first[axis] + b.size[axis] - 1) };
}

/** Visits the voxels that two grids have in common, with their place in each. */
function forEachShared(a: Grid, b: Grid, visit: (inA: number, inB: number) => void): void {
  const box = boxWithin(a, b);
  if (!box) return;
  const [shift, { first, last }] = [box.first, intersectBoxes(wholeBox(a), box)];
  for (let k = first[2]; k <= last[2]; k++) {
    for (let j = first[1]; j <= last[1]; j++) {
      const rowA = a.size[0] * (j + a.size[1] * k);
      const rowB = b.size[0] * (j - shift[1] + b.size[1] * (k - shift[2])) - shift[0];
      for (let i = first[0]; i <= last[0]; i++) visit(rowA + i, rowB + i);
    }
  }
}

/**
 * Confines a label to where it lies deeper than any of its neighbours, which share its lattice. With depths f and g,
 * the territories (f - g) / 2 and (g - f) / 2 of two labels have no point in common under any linear interpolation.
 */
function withTerritory(set: LevelSet, neighbours: readonly LevelSet[]): LevelSet {
  const territory = new Int8Array(set.levels.length).fill(DEEPEST);
  let isConfined = false;
  for (const neighbour of neighbours) {
    forEachShared(set, neighbour, (own, other) => {
      if (neighbour.levels[other] === -DEEPEST) return;
      isConfined = true;
      territory[own] = Math.min(territory[own], (set.levels[own] - neighbour.levels[other]) >> 1);
    });
  }
  if (!isConfined) return set;
  const gap = Math.round(HALF_GAP_VOXELS * ONE_VOXEL);
  // No voxel changes sides: a label that is thin beside a deep neighbour would lose it.
  const levels = set.levels.map((level, at) => Math.min(level, level > 0 ? Math.max(territory[at] - gap, 1) : level));
  return { ...set, levels, territory };
}

/** A label's voxels, which are made when they are asked for. */
export interface MaskSource {
  /** The box round them. */
  readonly grid: Grid;
  readonly isFractional?: boolean;
  mask(): Mask;
}

function overlap(a: MaskSource, own: Mask, b: MaskSource): boolean {
  const other = b.mask();
  const [leastA, leastB] = [a, b].map(({ isFractional }) => (isFractional ? 128 : 1));
  let isShared = false;
  forEachShared(own, other, (inA, inB) => (isShared ||= own.values[inA] >= leastA && other.values[inB] >= leastB));
  return isShared;
}

/** The level set of each chosen label in turn. It stays clear of all the others, but for those that it overlaps. */
export function* labelsToLevelSets<Label extends MaskSource>(
  all: readonly Label[],
  chosen: readonly Label[],
): Generator<[Label, LevelSet]> {
  const neighbours = chosen.map((label) =>
    all.filter((other) => {
      const box = other !== label && boxWithin(label.grid, other.grid);
      return box && !isEmptyBox(intersectBoxes(widenBox(wholeBox(label.grid), BAND_VOXELS), box));
    }),
  );
  const lastUse = new Map(chosen.flatMap((label, at) => [label, ...neighbours[at]].map((used) => [used, at])));
  const smoothed = new Map<Label, LevelSet>();
  const setOf = (label: Label) => {
    if (!smoothed.has(label))
      smoothed.set(label, (label.isFractional ? fractionsToLevelSet : maskToLevelSet)(label.mask()));
    return smoothed.get(label)!;
  };
  for (const [at, label] of chosen.entries()) {
    const mask = label.mask();
    const apart = neighbours[at].filter((other) => !overlap(label, mask, other));
    yield [label, withTerritory(setOf(label), apart.map(setOf))];
    for (const held of smoothed.keys()) if (lastUse.get(held) === at) smoothed.delete(held);
  }
}
