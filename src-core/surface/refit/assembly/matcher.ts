// Finds the points of the original and of the refit that belong together: near, and on the same side of a thin wall.
import { dot, subtract } from '../../../kernels/assembly/vectors';
import { addAnchor, Anchor, drop, firstAnchor, lift } from './anchors';
import { FootPoint, onOriginal, onRefit } from './foot-point';
import { ALLOWANCE } from './limits';
import { allocate, createBlock, createList, Records, shared } from './memory';
import { isOwn, isUsed, turn } from './mesh';
import { distance } from './lanes';

/** Where the middle of a patch of the original lies on the refit. The patch is -1 while that is not known. */
@unmanaged
export class Foot {
  patch: i32;
  u: f32;
  v: f32;
  /** The distance, or more where the two surfaces face different ways. */
  miss: f32;

  @inline
  get isOnRefit(): bool {
    return this.patch >= 0 && isUsed(this.patch);
  }

  @inline
  keep(found: FootPoint, miss: f32): void {
    this.patch = found.patch;
    this.u = found.u;
    this.v = found.v;
    this.miss = miss;
  }
}

/** By patch of the original: the foot that it had when one was last sought. */
export const lastFeet = shared<Records<Foot>>('lastFeet');

/** A walk that has stuck starts again from the anchors of the patches around, of which there are at most so many. */
const MOST_PATCHES_AROUND = 256;
const MOST_STARTS = 1024;
const around = createList(MOST_PATCHES_AROUND);
const starts = createBlock<Anchor>(MOST_STARTS);
const gapsOfStarts = createBlock<f32>(MOST_STARTS);
const best = changetype<Foot>(allocate(offsetof<Foot>()));

/** A match counts as farther where the surfaces face opposite ways, as across a thin wall. */
export function missOf(gap: f32): f32 {
  return dot(onRefit.normal, onOriginal.normal) > 0 ? gap : gap + f32(ALLOWANCE);
}

/** Of several walks, the one to trust: the best match among those near enough, or else the nearest. */
function rankOf(gap: f32): f32 {
  return gap <= f32(ALLOWANCE) ? missOf(gap) : gap + f32(ALLOWANCE);
}

/** Walks `onRefit` to the point that `onOriginal` is at. If that gives a poor match, it tries from the feet around. */
export function walkToRefit(patch: i32, u: f32, v: f32): f32 {
  onOriginal.findNormal();
  let gap = onRefit.walk(onOriginal.point, patch, u, v);
  if (rankOf(gap) <= f32(ALLOWANCE)) return gap;
  best.keep(onRefit, rankOf(gap));
  for (let side = -1; side < 4 && best.miss > f32(ALLOWANCE); side++) {
    const foot = lastFeet[side < 0 ? onOriginal.patch : onOriginal.opposite[4 * onOriginal.patch + side] >> 2];
    if (!foot.isOnRefit) continue;
    const rank = rankOf(onRefit.walk(onOriginal.point, foot.patch, foot.u, foot.v));
    if (!(rank < best.miss)) continue;
    best.keep(onRefit, rank);
    gap = onRefit.distance;
  }
  onRefit.moveTo(best.patch, best.u, best.v);
  return gap;
}

/** How unlikely an anchor is to be a good start for a walk to the point that `onRefit` is at. */
function gapTo(anchor: Anchor): f32 {
  return distance(anchor.point, onRefit.point) - f32(ALLOWANCE) * (dot(onRefit.normal, anchor.normal) - 1);
}

function walkFrom(anchor: Anchor): f32 {
  return rankOf(onOriginal.walk(onRefit.point, anchor.sourcePatch, anchor.sourceU, anchor.sourceV));
}

/** Lists the anchors of ring after ring of patches, until there are two that are not `tried`. Returns their number. */
function gatherStarts(patch: i32, tried: Anchor | null): i32 {
  around.length = 0;
  around.push(patch);
  let count = 0;
  for (let inside = 0; count < 2 && inside < around.length;) {
    for (const end = around.length; inside < end; inside++) {
      for (let side = 4 * around[inside]; side < 4 * around[inside] + 4; side++) {
        for (let out = turn(side); out !== side && around.length < MOST_PATCHES_AROUND; out = turn(out)) {
          if (isOwn(out >> 2) && !around.includes(out >> 2)) around.push(out >> 2);
        }
      }
    }
    count = 0;
    for (let index = 0; index < around.length; index++) {
      for (let anchor = firstAnchor[around[index]]; anchor && count < MOST_STARTS; anchor = anchor!.next) {
        if (anchor === tried) continue;
        starts[count] = anchor;
        gapsOfStarts[count++] = gapTo(anchor);
      }
    }
  }
  return count;
}

/**
 * Walks `onOriginal` to the point nearest to a place of the refit, from the anchor beside that place. A walk can stick in
 * a hollow of the original, so a poor match is tried again from up to `retries` other anchors.
 */
export function walkToOriginal(patch: i32, u: f32, v: f32, retries: i32): f32 {
  onRefit.moveTo(patch, u, v);
  onRefit.findNormal();
  let nearest: Anchor | null = null;
  let least: f32 = Infinity;
  for (let anchor = firstAnchor[patch]; anchor; anchor = anchor!.next) {
    const gap = gapTo(anchor);
    nearest = gap < least ? anchor : nearest;
    least = gap < least ? gap : least;
  }
  least = nearest ? walkFrom(nearest) : Infinity;
  if (least <= f32(ALLOWANCE)) return onOriginal.distance;
  const count = gatherStarts(patch, nearest);
  for (let retry = 0; retry < min(count, retries); retry++) {
    let next = 0;
    for (let index = 1; index < count; index++) if (gapsOfStarts[index] < gapsOfStarts[next]) next = index;
    gapsOfStarts[next] = Infinity;
    const rank = walkFrom(starts[next]);
    if (rank <= f32(ALLOWANCE)) return onOriginal.distance;
    if (!(rank < least)) continue;
    least = rank;
    nearest = starts[next];
  }
  if (!nearest) return Infinity;
  walkFrom(nearest);
  return onOriginal.distance;
}

/** As many retries as ever help. */
export const THOROUGH_RETRIES = 12;

/** The distance of a place on the refit from the original: positive outside it. */
export function deviationAt(patch: i32, u: f32, v: f32): f32 {
  const gap = walkToOriginal(patch, u, v, THOROUGH_RETRIES);
  return dot(subtract(onRefit.point, onOriginal.point), onOriginal.normal) < 0 ? -gap : gap;
}

/** An anchor that parts two sheets measures from its own aim, so its distance says nothing of its walk. */
function isPoor(anchor: Anchor): bool {
  return (anchor.share > 1 || anchor.facing < 0) && anchor.offset === 0;
}

/** Gives poorly matched anchors another walk, from other starts. A backward one that has stuck is let go. */
export function freeStuckAnchors(patch: i32): void {
  let hasPoor = false;
  for (let anchor = firstAnchor[patch]; anchor; anchor = anchor!.next) {
    if (!isPoor(anchor)) continue;
    hasPoor = true;
    const isStuck =
      anchor.isBackward && walkToOriginal(patch, anchor.u, anchor.v, THOROUGH_RETRIES) < anchor.distance * 0.9;
    if (isStuck) anchor.weight = 0;
  }
  for (let anchor = hasPoor ? lift(patch) : null; anchor;) {
    const next = anchor.next;
    if (isPoor(anchor) && !anchor.isBackward) {
      onOriginal.moveTo(anchor.sourcePatch, anchor.sourceU, anchor.sourceV);
      walkToRefit(patch, anchor.u, anchor.v);
      drop(anchor, onRefit.patch, onRefit.u, onRefit.v);
    } else if (anchor.weight > 0) {
      drop(anchor, patch, anchor.u, anchor.v);
    }
    anchor = next;
  }
}

/**
 * Sets anchors that keep two crossing sheets on their own sides. Each sheet is held to a band of the tolerance that lies
 * away from the other, and the nearer the original's sheets are, the narrower the bands.
 * Returns false, and sets none, unless the original has two sheets there that face different ways.
 */
export function holdApart(patchA: i32, uA: f32, vA: f32, patchB: i32, uB: f32, vB: f32): bool {
  if (walkToOriginal(patchA, uA, vA, THOROUGH_RETRIES) === Infinity) return false;
  const point = onOriginal.point;
  const normal = onOriginal.normal;
  const source = onOriginal.patch;
  const sourceU = onOriginal.u;
  const sourceV = onOriginal.v;
  if (dot(onRefit.normal, normal) < 0 || walkToOriginal(patchB, uB, vB, THOROUGH_RETRIES) === Infinity) return false;
  if (dot(onRefit.normal, onOriginal.normal) < 0 || dot(normal, onOriginal.normal) > 0.5) return false;
  // Positive where material lies between the sheets.
  const gap = dot(subtract(point, onOriginal.point), subtract(normal, onOriginal.normal)) / 2;
  const offset = copysign(max(f32(ALLOWANCE) * 0.1, f32(ALLOWANCE) * 0.56 - abs(gap) * 0.2), gap);
  addAnchor(onOriginal.patch, onOriginal.u, onOriginal.v, patchB, uB, vB, true, offset);
  addAnchor(source, sourceU, sourceV, patchA, uA, vA, true, offset);
  return true;
}
