import { Block, Vectors } from '../../../kernels/assembly/arrays';
import { dot, scale, subtract } from '../../../kernels/assembly/vectors';
import { onOriginal, onRefit } from './foot-point';
import { ALLOWANCE, LIMIT } from './limits';
import { addressOf, createStack, List, Records, shared } from './memory';
import { setZone } from './mesh';
import { remember, setWord } from './undo-log';

/** Weights settle where an anchor has this share of its allowance, and grow by at most `MOST_GAIN` a step. */
const AIMED_SHARE: f32 = 0.8;
const MOST_GAIN: f32 = 2.5;
/** Heavier anchors pull patches into loops, where a split would serve. */
const MOST_WEIGHT: f32 = 15;
/** A thread takes so many anchors from the pool at once, which keeps those of a patch together in memory. */
const RUN = 16;

/** A pair of nearest points that holds the refit to the original. It is listed with its patch of the refit. */
@unmanaged
export class Anchor {
  /** The end on the original, and the normal there. */
  point: v128;
  normal: v128;
  /** The normal along which the distance grows as the refit moves. */
  direction: v128;
  sourcePatch: i32;
  sourceU: f32;
  sourceV: f32;
  /** Whether the end on the refit stays put and the one on the original follows it. */
  isBackward: bool;
  /** The end on the refit. */
  u: f32;
  v: f32;
  distance: f32;
  /** The cosine between the two surfaces' normals. It is negative where the anchor has crossed a thin wall. */
  facing: f32;
  weight: f32;
  allowance: f32;
  /** A backward anchor aims this far outside the original, to keep clear of another sheet. */
  offset: f32;
  next: Anchor | null;

  @inline
  get share(): f32 {
    return this.distance / this.allowance;
  }

  @inline
  remember(): void {
    remember(changetype<usize>(this), offsetof<Anchor>());
  }

  @inline
  setWeight(weight: f32): void {
    if (weight !== this.weight) setWord(changetype<usize>(this) + offsetof<Anchor>('weight'), reinterpret<u32>(weight));
  }

  /** Takes `onOriginal` for its end on the original. */
  @inline
  keepSource(): void {
    this.point = onOriginal.point;
    this.normal = onOriginal.normal;
    this.sourcePatch = onOriginal.patch;
    this.sourceU = onOriginal.u;
    this.sourceV = onOriginal.v;
  }
}

const anchorPool = shared<Records<Anchor>>('anchorPool');
const anchorCapacity = shared<i32>('anchorCapacity');
/** Where the number of anchors taken from the pool is kept. It passes the capacity once the pool is spent. */
const anchorCount = shared<usize>('anchorCount');
export const firstAnchor = shared<Block<Anchor | null>>('firstAnchor');

let nextOfRun = 0;
let endOfRun = 0;
const scratch = createStack();

/** Each task starts a new run, so how many anchors are taken does not depend on which thread did what before. */
export function enterZone(zone: i32): void {
  setZone(zone);
  nextOfRun = endOfRun = 0;
}

function setFirst(patch: i32, anchor: Anchor | null): void {
  setWord(addressOf(firstAnchor, patch), changetype<usize>(anchor));
}

/** Takes the anchors off a patch's list, and returns the first. Those that are not dropped again are gone. */
export function lift(patch: i32): Anchor | null {
  const first = firstAnchor[patch];
  setFirst(patch, null);
  return first;
}

/** Lists an anchor at the given place, and lets its free end walk to the nearest point. */
export function drop(anchor: Anchor, patch: i32, u: f32, v: f32): void {
  anchor.remember();
  const walker = anchor.isBackward ? onOriginal : onRefit;
  if (anchor.isBackward) {
    onRefit.moveTo(patch, u, v);
    onRefit.findNormal();
    onOriginal.walk(onRefit.point, anchor.sourcePatch, anchor.sourceU, anchor.sourceV);
    anchor.keepSource();
  } else {
    onRefit.walk(anchor.point, patch, u, v);
  }
  const gap = subtract(onRefit.point, anchor.point);
  const height = dot(gap, walker.normal) - anchor.offset;
  const distance = anchor.offset === 0 ? walker.distance : abs(height);
  // At a crease or a tip, the nearest point does not lie along the normal.
  const isAslant = abs(height) < distance * 0.7 && distance > anchor.allowance * 0.5;
  anchor.direction = isAslant ? scale(gap, 1 / distance) : scale(walker.normal, copysign<f32>(1, height));
  anchor.facing = dot(onRefit.normal, anchor.normal);
  anchor.u = onRefit.u;
  anchor.v = onRefit.v;
  anchor.distance = distance;
  anchor.next = firstAnchor[onRefit.patch];
  setFirst(onRefit.patch, anchor);
}

/** Joins a place on the original to one on the refit. Not to be called within a trial, which could not take it back. */
export function addAnchor(
  source: i32,
  sourceU: f32,
  sourceV: f32,
  patch: i32,
  u: f32,
  v: f32,
  isBackward: bool,
  offset: f32,
): void {
  if (nextOfRun === endOfRun) {
    nextOfRun = atomic.add<i32>(anchorCount, RUN);
    endOfRun = nextOfRun + RUN;
  }
  const number = nextOfRun++;
  if (number >= anchorCapacity) return;
  const anchor = anchorPool[number];
  onOriginal.moveTo(source, sourceU, sourceV);
  onOriginal.findNormal();
  anchor.keepSource();
  anchor.isBackward = isBackward;
  anchor.weight = 1;
  anchor.allowance = f32(ALLOWANCE) - abs(offset);
  anchor.offset = offset;
  drop(anchor, patch, u, v);
}

/** Brings these patches' anchors up to date, after the patches have moved. */
export function follow(patches: List): void {
  scratch.reserve(4 * patches.length);
  const firsts = changetype<Block<Anchor | null>>(scratch.start);
  for (let index = 0; index < patches.length; index++) firsts[index] = lift(patches[index]);
  for (let index = 0; index < patches.length; index++) {
    for (let anchor = firsts[index]; anchor;) {
      const next = anchor.next;
      drop(anchor, patches[index], anchor.u, anchor.v);
      anchor = next;
    }
  }
}

/** Hands the anchors of patches that an edit has replaced to the nearest of `homes`, and lets those `around` follow. */
export function rehouse(replaced: List, homes: List, around: List): void {
  let homeless: Anchor | null = null;
  for (let index = 0; index < replaced.length; index++) {
    for (let anchor = lift(replaced[index]); anchor;) {
      const next = anchor.next;
      setWord(changetype<usize>(anchor) + offsetof<Anchor>('next'), changetype<usize>(homeless));
      homeless = anchor;
      anchor = next;
    }
  }
  follow(around);
  scratch.reserve(16 * homes.length);
  const centres = changetype<Vectors>(scratch.start);
  for (let index = 0; index < homes.length; index++) {
    onRefit.moveTo(homes[index], 0.5, 0.5);
    centres[index] = onRefit.point;
  }
  while (homeless) {
    const anchor: Anchor = homeless;
    homeless = anchor.next;
    let home = homes[0];
    let least: f32 = Infinity;
    for (let index = 0; index < homes.length; index++) {
      const gap = subtract(centres[index], anchor.point);
      const squared = dot(gap, gap);
      if (squared >= least) continue;
      least = squared;
      home = homes[index];
    }
    onRefit.walk(anchor.point, home, 0.5, 0.5);
    drop(anchor, onRefit.patch, onRefit.u, onRefit.v);
  }
}

/** The largest share of its allowance that an anchor of the patch takes. */
export function worstShare(patch: i32): f32 {
  let worst: f32 = 0;
  for (let anchor = firstAnchor[patch]; anchor; anchor = anchor!.next)
    if (!(anchor.share <= worst)) worst = anchor.share;
  return worst;
}

/** Whether a patch has an anchor of this kind beyond its allowance. */
export function hasFarAnchor(patch: i32, isBackward: bool): bool {
  for (let anchor = firstAnchor[patch]; anchor; anchor = anchor!.next) {
    if (anchor.isBackward === isBackward && anchor.share > 1) return true;
  }
  return false;
}

/** Lawson's rule: anchors near or beyond their allowance gain weight, and the others lose what they had gained. */
export function reweigh(patches: List): void {
  for (let index = 0; index < patches.length; index++) {
    for (let anchor = firstAnchor[patches[index]]; anchor; anchor = anchor!.next) {
      const excess = anchor.share / AIMED_SHARE;
      anchor.setWeight(min(MOST_WEIGHT, max<f32>(1, anchor.weight * min(MOST_GAIN, excess * excess))));
    }
  }
}

/** Returns a patch's anchors to their first weight. */
export function ease(patch: i32): void {
  for (let anchor = firstAnchor[patch]; anchor; anchor = anchor!.next) anchor.setWeight(1);
}

/** Makes do with the distances that a patch's anchors have, as far as they are within the limit. */
export function forgive(patch: i32): void {
  for (let anchor = firstAnchor[patch]; anchor; anchor = anchor!.next) {
    anchor.allowance = max(anchor.allowance, min(f32(LIMIT), anchor.distance * 1.02));
  }
}
