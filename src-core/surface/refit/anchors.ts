import type { PatchMesh } from './patch-mesh';
import { FootPoint, type LinkedSurface, type Place } from './foot-point';

/** An anchor's fields. The first three are its point on the original, which lies at the source patch, u and v. */
export const SOURCE_PATCH = 3;
export const SOURCE_U = 4;
export const SOURCE_V = 5;
/** Its other end lies at this u and v of the refit's patch that lists it. */
export const U = 6;
export const V = 7;
export const DISTANCE = 8;
/** Three numbers: the normal along which the distance grows as the refit moves. */
export const DIRECTION = 9;
export const WEIGHT = 12;
export const ALLOWANCE = 13;
/** 1 if the end on the refit stays put and the one on the original follows it, and 0 the other way round. */
const BACKWARD = 14;
/** A backward anchor aims this far outside the original, to keep clear of another sheet. */
export const OFFSET = 15;
/** The cosine between the two surfaces' normals. It is negative where the anchor has crossed a thin wall. */
export const FACING = 16;
/** Three numbers: the original's normal. */
export const NORMAL = 17;
/** A multiple of 3, so that the fields also serve as a list of points. */
export const FIELDS = 21;

/** Weights settle where an anchor has this share of its allowance, and grow by at most `MOST_GAIN` a step. */
const AIMED_SHARE = 0.8;
const MOST_GAIN = 2.5;
/** Heavier anchors pull patches into loops, where a split would serve. */
const MOST_WEIGHT = 15;

/** A point of the original and a place on the refit near it. */
export interface Match {
  readonly source: Place;
  readonly near: Place;
}

/** Pairs of nearest points that hold the refit to the original. Each is listed with its patch of the refit. */
export class Anchors {
  /** Anchor a has its fields from a * FIELDS on. */
  fields = new Float64Array(0);
  /** A patch's anchors are first[patch], next[first[patch]] and so on until -1. */
  readonly first: Int32Array;
  next = new Int32Array(0);
  private count = 0;
  private readonly onRefit: FootPoint;
  private readonly onOriginal: FootPoint;

  constructor(
    private readonly mesh: PatchMesh,
    original: LinkedSurface,
    toleranceMm: number,
  ) {
    this.first = new Int32Array(mesh.capacity).fill(-1);
    this.onRefit = new FootPoint(mesh, toleranceMm);
    this.onOriginal = new FootPoint(original, toleranceMm);
  }

  clear(): void {
    this.count = 0;
    this.first.fill(-1);
  }

  /** Not to be called within a trial, which could not take it back. */
  add({ source, near }: Match, allowanceMm: number, backward = false, offsetMm = 0): void {
    if (this.count === this.next.length) {
      const [fields, next] = [this.fields, this.next];
      this.next = new Int32Array(2 * this.count + 1024);
      this.fields = new Float64Array(FIELDS * this.next.length);
      this.next.set(next);
      this.fields.set(fields);
    }
    const at = FIELDS * this.count;
    this.onOriginal.moveTo(source.patch, source.u, source.v);
    this.onOriginal.findNormal();
    this.keepSource(at);
    this.fields[at + WEIGHT] = 1;
    this.fields[at + ALLOWANCE] = allowanceMm;
    this.fields[at + BACKWARD] = Number(backward);
    this.fields[at + OFFSET] = offsetMm;
    this.drop(this.count++, near.patch, near.u, near.v);
  }

  private keepSource(at: number): void {
    const { fields, onOriginal } = this;
    const { undoLog } = this.mesh;
    for (let axis = 0; axis < 3; axis++) {
      undoLog.set(fields, at + axis, onOriginal.frame[axis]);
      undoLog.set(fields, at + NORMAL + axis, onOriginal.frame[9 + axis]);
    }
    undoLog.set(fields, at + SOURCE_PATCH, onOriginal.patch);
    undoLog.set(fields, at + SOURCE_U, onOriginal.u);
    undoLog.set(fields, at + SOURCE_V, onOriginal.v);
  }

  of(patch: number): number[] {
    const anchors: number[] = [];
    for (let anchor = this.first[patch]; anchor >= 0; anchor = this.next[anchor]) anchors.push(anchor);
    return anchors;
  }

  /** The distance as a share of the allowance. */
  share(anchor: number): number {
    return this.fields[FIELDS * anchor + DISTANCE] / this.fields[FIELDS * anchor + ALLOWANCE];
  }

  worstShare(patch: number): number {
    let worst = 0;
    for (let anchor = this.first[patch]; anchor >= 0; anchor = this.next[anchor])
      worst = Math.max(worst, this.share(anchor));
    return worst;
  }

  /** Lawson's rule: anchors near or beyond their allowance gain weight, and the others lose what they had gained. */
  reweigh(patches: readonly number[]): void {
    const { fields, first, next } = this;
    for (const patch of patches) {
      for (let anchor = first[patch]; anchor >= 0; anchor = next[anchor]) {
        const at = FIELDS * anchor + WEIGHT;
        const gain = Math.min(MOST_GAIN, (this.share(anchor) / AIMED_SHARE) ** 2);
        const weight = Math.min(MOST_WEIGHT, Math.max(1, fields[at] * gain));
        if (weight !== fields[at]) this.mesh.undoLog.set(fields, at, weight);
      }
    }
  }

  /** Makes do with the distances that a patch's anchors have, as far as they are within `limitMm`. */
  forgive(patch: number, limitMm: number): void {
    for (const anchor of this.of(patch)) {
      const at = FIELDS * anchor;
      this.fields[at + ALLOWANCE] = Math.max(
        this.fields[at + ALLOWANCE],
        Math.min(limitMm, 1.02 * this.fields[at + DISTANCE]),
      );
    }
  }

  /** Returns a patch's anchors to their first weight. */
  ease(patch: number): void {
    for (const anchor of this.of(patch)) this.mesh.undoLog.set(this.fields, FIELDS * anchor + WEIGHT, 1);
  }

  isBackward(anchor: number): boolean {
    return this.fields[FIELDS * anchor + BACKWARD] === 1;
  }

  matchOf(anchor: number, patch: number): Match {
    const { fields } = this;
    const at = FIELDS * anchor;
    return {
      source: { patch: fields[at + SOURCE_PATCH], u: fields[at + SOURCE_U], v: fields[at + SOURCE_V] },
      near: { patch, u: fields[at + U], v: fields[at + V] },
    };
  }

  /** Takes the anchors off a patch's list. Those that are not dropped again are gone. */
  lift(patch: number): number[] {
    const anchors = this.of(patch);
    this.mesh.undoLog.set(this.first, patch, -1);
    return anchors;
  }

  /** Lists an anchor at the given place, and lets its free end walk to the nearest point. Trials do not restore DIRECTION. */
  drop(anchor: number, patch: number, u: number, v: number): void {
    const { fields, onRefit, onOriginal } = this;
    const { undoLog } = this.mesh;
    const at = FIELDS * anchor;
    const walker = fields[at + BACKWARD] ? onOriginal : onRefit;
    if (walker === onRefit) {
      onRefit.walk(fields, at / 3, patch, u, v);
    } else {
      onRefit.moveTo(patch, u, v);
      onRefit.findNormal();
      onOriginal.walk(onRefit.frame, 0, fields[at + SOURCE_PATCH] | 0, fields[at + SOURCE_U], fields[at + SOURCE_V]);
      this.keepSource(at);
    }
    const { frame } = walker;
    let height = -fields[at + OFFSET];
    for (let axis = 0; axis < 3; axis++) height += (onRefit.frame[axis] - fields[at + axis]) * frame[9 + axis];
    const distance = fields[at + OFFSET] === 0 ? walker.distance : Math.abs(height);
    // At a crease or a tip, the nearest point does not lie along the normal.
    const aslant = Math.abs(height) < 0.7 * distance && distance > 0.5 * fields[at + ALLOWANCE];
    for (let axis = 0; axis < 3; axis++) {
      fields[at + DIRECTION + axis] = aslant
        ? (onRefit.frame[axis] - fields[at + axis]) / distance
        : (height < 0 ? -1 : 1) * frame[9 + axis];
    }
    undoLog.set(fields, at + FACING, onRefit.facing(fields, at + NORMAL));
    undoLog.set(fields, at + U, onRefit.u);
    undoLog.set(fields, at + V, onRefit.v);
    undoLog.set(fields, at + DISTANCE, distance);
    undoLog.set(this.next, anchor, this.first[onRefit.patch]);
    undoLog.set(this.first, onRefit.patch, anchor);
  }

  /** Lists an anchor whose patch is gone at the point of the refit nearest to where it was. */
  rehouse(anchor: number, patch: number): void {
    this.onRefit.walk(this.fields, (FIELDS * anchor) / 3, patch, 0.5, 0.5);
    this.drop(anchor, this.onRefit.patch, this.onRefit.u, this.onRefit.v);
  }

  /** Brings these patches' anchors up to date, after the patches have moved. */
  follow(patches: readonly number[]): void {
    const { fields, first, next } = this;
    const heads = patches.map((patch) => first[patch]);
    for (const patch of patches) this.mesh.undoLog.set(first, patch, -1);
    for (let index = 0; index < patches.length; index++) {
      for (let anchor = heads[index], following; anchor >= 0; anchor = following) {
        following = next[anchor];
        this.drop(anchor, patches[index], fields[FIELDS * anchor + U], fields[FIELDS * anchor + V]);
      }
    }
  }
}
