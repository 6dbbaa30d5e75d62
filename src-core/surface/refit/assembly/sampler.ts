// Compares the refit with the original in both directions, and sets anchors where they are missing or too far apart.
// A sampling of some patches calls `findFeet` once, then `sampleOriginal` and `anchorPatches` in any number of parts.
import { Block, Floats, Ints } from '../../../kernels/assembly/arrays';
import { addAnchor, firstAnchor } from './anchors';
import { onOriginal, onRefit } from './foot-point';
import { CELLS, LIMIT, NORMAL, THOROUGH } from './limits';
import { addressOf, allocate, createBlock, List, Records, shared } from './memory';
import { Foot, lastFeet, missOf, THOROUGH_RETRIES, walkToOriginal, walkToRefit } from './matcher';

/** A point of the original and its nearest on the refit. */
@unmanaged
class Match {
  /** Negative while there is none. */
  gap: f32;
  source: i32;
  sourceU: f32;
  sourceV: f32;
  u: f32;
  v: f32;

  @inline
  keep(gap: f32): void {
    this.gap = gap;
    this.source = onOriginal.patch;
    this.sourceU = onOriginal.u;
    this.sourceV = onOriginal.v;
    this.u = onRefit.u;
    this.v = onRefit.v;
  }

  @inline
  anchor(patch: i32, isBackward: bool): void {
    addAnchor(this.source, this.sourceU, this.sourceV, patch, this.u, this.v, isBackward, 0);
  }
}

const originalCount = shared<i32>('originalCount');
const feet = shared<Records<Foot>>('feet');
const found = shared<List>('found');
const queue = shared<Ints>('queue');
const isQueued = shared<Block<bool>>('isQueued');
const isSampled = shared<Block<bool>>('isSampled');
const isChanged = shared<Block<bool>>('isChanged');
const farthest = shared<Records<Match>>('farthest');
const locks = shared<Ints>('locks');
const largestGaps = shared<Floats>('largestGaps');

/** Points beyond this are looked at more closely, or anchored before they go too far. */
const WATCHED: f32 = 0.7 * f32(LIMIT);

const strays = changetype<Records<Match>>(allocate(CELLS * CELLS * offsetof<Match>()));
/** By cell, the distance up to which a further anchor would add nothing. */
const heldGaps = createBlock<f32>(CELLS * CELLS);
/** The queue is a ring, which holds each patch of the original at most once. */
let queueStart = 0;
let queueLength = 0;

function cellOf(u: f32, v: f32): i32 {
  return CELLS * min(CELLS - 1, i32(u * f32(CELLS))) + min(CELLS - 1, i32(v * f32(CELLS)));
}

/** Walks from a place on the refit to the middle of a patch of the original, and keeps that foot if it is better. */
function offer(source: i32, patch: i32, u: f32, v: f32, passOn: bool): void {
  const foot = feet[source];
  const known: f32 = foot.patch < 0 ? Infinity : foot.miss;
  if (known <= f32(LIMIT)) return;
  onOriginal.moveTo(source, 0.5, 0.5);
  onOriginal.findNormal();
  const miss = missOf(onRefit.walk(onOriginal.point, patch, u, v));
  if (!(miss < known * 0.8)) return;
  foot.keep(onRefit, miss);
  if (isQueued[source] || !(passOn || isSampled[foot.patch])) return;
  isQueued[source] = true;
  queue[(queueStart + queueLength++) % originalCount] = source;
}

/**
 * Finds a foot for the middle of each patch of the original that lies on the chosen patches, spreading out from their
 * anchors. A walk can end on the far side of a thin wall, so a poor foot gives way to any better one from a neighbour.
 * Returns how many it found.
 */
export function findFeet(chosen: List): i32 {
  for (let index = 0; index < found.length; index++) feet[found[index]].patch = -1;
  found.length = 0;
  for (let index = 0; index < chosen.length; index++) isSampled[chosen[index]] = true;
  for (let index = 0; index < chosen.length; index++) {
    const patch = chosen[index];
    for (let cell = 0; cell < CELLS * CELLS; cell++) farthest[CELLS * CELLS * patch + cell].gap = -1;
    for (let anchor = firstAnchor[patch]; anchor; anchor = anchor!.next)
      offer(anchor.sourcePatch, patch, anchor.u, anchor.v, true);
  }
  while (queueLength > 0) {
    const source = queue[queueStart];
    queueStart = (queueStart + 1) % originalCount;
    queueLength--;
    isQueued[source] = false;
    const foot = feet[source];
    for (let side = 4 * source; side < 4 * source + 4; side++) {
      const next = onOriginal.opposite[side] >> 2;
      const last = lastFeet[next];
      offer(next, foot.patch, foot.u, foot.v, foot.miss > f32(LIMIT));
      if (last.isOnRefit) offer(next, last.patch, last.u, last.v, foot.miss > f32(LIMIT));
    }
  }
  // In the order of their numbers, the patches lie close together in memory.
  found.length = 0;
  for (let source = 0; source < originalCount; source++) if (feet[source].patch >= 0) found.push(source);
  for (let index = 0; index < found.length; index++) {
    v128.store(changetype<usize>(lastFeet[found[index]]), v128.load(changetype<usize>(feet[found[index]])));
  }
  return found.length;
}

/** Keeps the match that the two foot points make if it is its cell's farthest. Ties go the same way on any thread. */
function record(gap: f32): void {
  const patch = onRefit.patch;
  if (!isSampled[patch]) {
    if (gap > f32(LIMIT)) isChanged[patch] = true;
    return;
  }
  const match = farthest[CELLS * CELLS * patch + cellOf(onRefit.u, onRefit.v)];
  if (gap < match.gap) return;
  while (atomic.xchg<i32>(addressOf(locks, patch), 1));
  if (gap > match.gap || (gap === match.gap && onOriginal.patch < match.source)) match.keep(gap);
  atomic.store<i32>(addressOf(locks, patch), 0);
}

/** Samples a patch of the original at `count` squared points, `inset` steps from its sides. Returns the largest distance. */
function sample(source: i32, count: i32, inset: f32): f32 {
  const foot = feet[source];
  const step: f32 = 1 / (<f32>(count - 1) + inset * 2);
  let largest: f32 = 0;
  onRefit.patch = foot.patch;
  onRefit.u = foot.u;
  onRefit.v = foot.v;
  for (let i = 0; i < count; i++) {
    for (let along = 0; along < count; along++) {
      const j = i & 1 ? count - 1 - along : along;
      onOriginal.moveTo(source, min<f32>(1, (f32(i) + inset) * step), min<f32>(1, (f32(j) + inset) * step));
      const gap = walkToRefit(onRefit.patch, onRefit.u, onRefit.v);
      largest = gap > largest ? gap : largest;
      record(gap);
    }
  }
  return largest;
}

/**
 * Samples some of the patches that `findFeet` found, and records the farthest point in each cell of the chosen patches.
 * Any other patch on which it comes across a point that is too far is marked as changed.
 */
export function sampleOriginal(start: i32, end: i32, care: i32): void {
  for (let index = start; index < end; index++) {
    const source = found[index];
    const foot = feet[source];
    const across = (f32(CELLS) * onOriginal.diagonalOf(source)) / onRefit.diagonalOf(foot.patch);
    if (care === THOROUGH) {
      const parts = max(2, i32(min<f32>(16, ceil(across * 1.5))));
      if (sample(source, parts + 1, 0) > WATCHED) sample(source, 2 * parts + 4, 0);
    } else {
      // About a point for each cell will do where all is well within the limit.
      const count = max(1, i32(min<f32>(16, ceil(across))));
      if (sample(source, count, 0.5) > WATCHED && care === NORMAL) sample(source, count + 2, 0);
    }
  }
}

/** A bit for each cell of a patch that has an anchor. */
function heldCells(patch: i32): i32 {
  let cells = 0;
  for (let anchor = firstAnchor[patch]; anchor; anchor = anchor!.next) cells |= 1 << cellOf(anchor.u, anchor.v);
  return cells;
}

function anchorFarthest(patch: i32): void {
  const held = heldCells(patch);
  let largest: f32 = 0;
  for (let cell = 0; cell < CELLS * CELLS; cell++) {
    const match = farthest[CELLS * CELLS * patch + cell];
    largest = max(largest, match.gap);
    if (match.gap > f32(LIMIT) || (match.gap >= 0 && !(held & (1 << cell)))) match.anchor(patch, false);
  }
  largestGaps[patch] = largest;
}

/** A cell on which no point of the original has landed is held by its own middle. Says whether there is one. */
function anchorBareCells(patch: i32, retries: i32): bool {
  const held = heldCells(patch);
  let isBare = false;
  for (let cell = 0; cell < CELLS * CELLS; cell++) {
    if (farthest[CELLS * CELLS * patch + cell].gap >= 0) continue;
    isBare = true;
    if (held & (1 << cell)) continue;
    const u = (<f32>(cell / CELLS) + 0.5) / f32(CELLS);
    const v = (<f32>(cell % CELLS) + 0.5) / f32(CELLS);
    if (walkToOriginal(patch, u, v, retries) < Infinity)
      addAnchor(onOriginal.patch, onOriginal.u, onOriginal.v, patch, u, v, true, 0);
  }
  return isBare;
}

/** Points of the original cannot tell where the refit has grown a wing beyond a ridge; points of the refit can. */
function anchorStrays(patch: i32, parts: i32, retries: i32): void {
  for (let cell = 0; cell < CELLS * CELLS; cell++) {
    heldGaps[cell] = WATCHED;
    strays[cell].gap = -1;
  }
  for (let anchor = firstAnchor[patch]; anchor; anchor = anchor!.next) {
    if (!anchor.isBackward) continue;
    const cell = cellOf(anchor.u, anchor.v);
    heldGaps[cell] = max(heldGaps[cell], anchor.share > 1 ? max(f32(LIMIT), anchor.distance * 1.1) : f32(LIMIT));
  }
  for (let i = 0; i <= parts; i++) {
    for (let j = 0; j <= parts; j++) {
      const gap = walkToOriginal(patch, f32(i) / f32(parts), f32(j) / f32(parts), retries);
      const cell = cellOf(onRefit.u, onRefit.v);
      largestGaps[patch] = max(largestGaps[patch], gap);
      if (gap <= heldGaps[cell] || gap === Infinity) continue;
      heldGaps[cell] = gap;
      strays[cell].keep(gap);
    }
  }
  for (let cell = 0; cell < CELLS * CELLS; cell++) if (strays[cell].gap >= 0) strays[cell].anchor(patch, true);
}

/** Leaves some of the chosen patches with an anchor in every cell, and with one wherever the surfaces are too far apart. */
export function anchorPatches(chosen: List, care: i32): void {
  const retries = care === THOROUGH ? THOROUGH_RETRIES : 2;
  for (let index = 0; index < chosen.length; index++) anchorFarthest(chosen[index]);
  for (let index = 0; index < chosen.length; index++) {
    const patch = chosen[index];
    // A wing shows as a bare cell, unless it is small; only a thorough sampling seeks it everywhere.
    const isBare = anchorBareCells(patch, retries);
    if (care === THOROUGH) anchorStrays(patch, 2 * CELLS, retries);
    else if (care === NORMAL && largestGaps[patch] > (isBare ? WATCHED * 0.5 : WATCHED))
      anchorStrays(patch, CELLS, retries);
    isSampled[patch] = false;
  }
}
