import { dot, pointAt, subtract } from '../../volume/vec3';
import { DISTANCE, FACING, FIELDS, NORMAL, OFFSET, SOURCE_PATCH, SOURCE_U, SOURCE_V, type Anchors } from './anchors';
import type { PatchMesh } from './patch-mesh';
import { FootPoint, type LinkedSurface, type Place } from './foot-point';

/** Anchors are held a little nearer than the tolerance, so that the points between them keep within it. */
const ANCHOR_SHARE = 0.93;
/** A sampling's points lie a little apart too. */
const SURVEY_SHARE = 0.98;

interface Foot extends Place {
  /** The distance, or more where the two surfaces face different ways. */
  readonly missMm: number;
}

/** Finds the points of the original and of the refit that belong together: near, and on the same side of a thin wall. */
export class Matcher {
  readonly onOriginal: FootPoint;
  readonly onRefit: FootPoint;
  /** The distance that an anchor is allowed, and the one that any other point is. */
  readonly allowanceMm: number;
  readonly limitMm: number;
  /** By patch of the original: where its middle last lay on the refit. */
  private readonly lastFeet: (Place | undefined)[];

  constructor(
    private readonly original: LinkedSurface,
    private readonly mesh: PatchMesh,
    private readonly anchors: Anchors,
    toleranceMm: number,
  ) {
    this.onOriginal = new FootPoint(original, toleranceMm);
    this.onRefit = new FootPoint(mesh, toleranceMm);
    this.lastFeet = new Array<Place>(original.patches.length / 16);
    this.allowanceMm = ANCHOR_SHARE * toleranceMm;
    this.limitMm = SURVEY_SHARE * toleranceMm;
  }

  /** A match counts as this much farther where the surfaces face opposite ways, as across a thin wall. */
  private miss(gapMm: number): number {
    return this.onRefit.facing(this.onOriginal.frame, 9) > 0 ? gapMm : gapMm + this.allowanceMm;
  }

  /** Of several walks, the one to trust: the best match among those near enough, or else the nearest. */
  private rank(gapMm: number): number {
    return gapMm <= this.allowanceMm ? this.miss(gapMm) : gapMm + this.allowanceMm;
  }

  /** Walks `onRefit` to the point that `onOriginal` is at. If that gives a poor match, it tries from the feet around. */
  walkToRefit(start: Place): number {
    const { onRefit, onOriginal, lastFeet, original } = this;
    onOriginal.findNormal();
    let gap = onRefit.walk(onOriginal.frame, 0, start.patch, start.u, start.v);
    let least = this.rank(gap);
    if (least <= this.allowanceMm) return gap;
    let best = onRefit.place();
    for (let side = -1; side < 4 && least > this.allowanceMm; side++) {
      const foot = lastFeet[side < 0 ? onOriginal.patch : original.opposite[4 * onOriginal.patch + side] >> 2];
      if (!foot || !this.mesh.isUsed(foot.patch)) continue;
      const rank = this.rank(onRefit.walk(onOriginal.frame, 0, foot.patch, foot.u, foot.v));
      if (rank < least) [least, gap, best] = [rank, onRefit.distance, onRefit.place()];
    }
    onRefit.moveTo(best.patch, best.u, best.v);
    return gap;
  }

  /** Walks `onOriginal` to the point nearest to a place of the refit, from the anchors beside that place. */
  walkToOriginal({ patch, u, v }: Place): number {
    const { anchors, onRefit, onOriginal, mesh } = this;
    const { fields } = anchors;
    onRefit.moveTo(patch, u, v);
    onRefit.findNormal();
    const { frame } = onRefit;
    const gapTo = (anchor: number) => {
      const at = FIELDS * anchor;
      const gap = Math.sqrt(
        (fields[at] - frame[0]) ** 2 + (fields[at + 1] - frame[1]) ** 2 + (fields[at + 2] - frame[2]) ** 2,
      );
      return gap + this.allowanceMm * (1 - onRefit.facing(fields, at + NORMAL));
    };
    const walkFrom = (anchor: number) => {
      const at = FIELDS * anchor;
      return this.rank(
        onOriginal.walk(frame, 0, fields[at + SOURCE_PATCH] | 0, fields[at + SOURCE_U], fields[at + SOURCE_V]),
      );
    };
    let nearest = -1;
    let least = Infinity;
    for (let anchor = anchors.first[patch]; anchor >= 0; anchor = anchors.next[anchor]) {
      const gap = gapTo(anchor);
      if (gap >= least) continue;
      nearest = anchor;
      least = gap;
    }
    if (nearest >= 0 && walkFrom(nearest) <= this.allowanceMm) return onOriginal.distance;
    // The walk may have stuck in a hollow of the original.
    let others: number[] = [];
    for (let around = [patch], before = 0; others.length < 2 && around.length > before;) {
      before = around.length;
      around = mesh.patchesAround(mesh.verticesOf(around));
      others = around.flatMap((other) => anchors.of(other));
    }
    if (others.length === 0) return Infinity;
    const starts = others
      .map((anchor) => ({ anchor, gap: gapTo(anchor) }))
      .sort((a, b) => a.gap - b.gap)
      .slice(0, 12);
    const ranks = starts.map(({ anchor }) => walkFrom(anchor));
    walkFrom(starts[ranks.indexOf(Math.min(...ranks))].anchor);
    return onOriginal.distance;
  }

  deviationAt(place: Place): number {
    const gap = this.walkToOriginal(place);
    const [from, to] = [this.onOriginal.frame, this.onRefit.frame];
    return dot(subtract(pointAt(to, 0), pointAt(from, 0)), pointAt(from, 3)) < 0 ? -gap : gap;
  }

  /**
   * Finds a foot for the middle of each patch of the original that lies on the chosen patches, spreading out from their
   * anchors. A walk can end on the far side of a thin wall, so a poor foot gives way to any better one from a neighbour.
   */
  spread(chosen: ReadonlyMap<number, number>): Map<number, Foot> {
    const { original, onOriginal, onRefit, anchors, limitMm, lastFeet } = this;
    const feet = new Map<number, Foot>();
    const queue: { source: number; foot: Foot }[] = [];
    const offer = (source: number, start: Place | undefined, passOn: boolean) => {
      const knownMm = feet.get(source)?.missMm ?? Infinity;
      if (knownMm <= limitMm || !start || !this.mesh.isUsed(start.patch)) return;
      onOriginal.moveTo(source, 0.5, 0.5);
      const gap = onRefit.walk(onOriginal.frame, 0, start.patch, start.u, start.v);
      onOriginal.findNormal();
      const missMm = this.miss(gap);
      if (!(missMm < 0.8 * knownMm)) return;
      const foot = { patch: onRefit.patch, u: onRefit.u, v: onRefit.v, missMm };
      feet.set(source, foot);
      if (passOn || chosen.has(foot.patch)) queue.push({ source, foot });
    };
    for (const patch of chosen.keys()) {
      for (const anchor of anchors.of(patch)) {
        const { source, near } = anchors.matchOf(anchor, patch);
        offer(source.patch, near, true);
      }
    }
    for (const { source, foot } of queue) {
      if (feet.get(source) !== foot) continue;
      for (let side = 0; side < 4; side++) {
        const next = original.opposite[4 * source + side] >> 2;
        offer(next, foot, foot.missMm > limitMm);
        offer(next, lastFeet[next], foot.missMm > limitMm);
      }
    }
    for (const [source, foot] of feet) lastFeet[source] = foot;
    return feet;
  }

  /** Gives poorly matched anchors another walk, from other starts. A backward one that has stuck is let go. */
  freeStuckAnchors(patch: number): void {
    const { anchors, onRefit, onOriginal } = this;
    const { fields } = anchors;
    const isPoor = (anchor: number) => anchors.share(anchor) > 1 || fields[FIELDS * anchor + FACING] < 0;
    // An anchor that parts two sheets measures from its own aim, so its distance says nothing of its walk.
    const poor = anchors.of(patch).filter((anchor) => isPoor(anchor) && fields[FIELDS * anchor + OFFSET] === 0);
    if (poor.length === 0) return;
    const stuck = poor.filter(
      (anchor) =>
        anchors.isBackward(anchor) &&
        this.walkToOriginal(anchors.matchOf(anchor, patch).near) < 0.9 * fields[FIELDS * anchor + DISTANCE],
    );
    for (const anchor of anchors.lift(patch)) {
      if (stuck.includes(anchor)) continue;
      const { source, near } = anchors.matchOf(anchor, patch);
      const retried = poor.includes(anchor) && !anchors.isBackward(anchor);
      if (retried) {
        onOriginal.moveTo(source.patch, source.u, source.v);
        this.walkToRefit(near);
      }
      const place = retried ? onRefit : near;
      anchors.drop(anchor, place.patch, place.u, place.v);
    }
  }

  /**
   * Sets anchors that keep two crossing sheets on their own sides. Each sheet is held to a band of the tolerance that lies
   * away from the other, and the nearer the original's sheets are, the narrower the bands.
   * Returns false, and sets none, unless the original has two sheets there that face different ways.
   */
  holdApart(places: readonly [Place, Place]): boolean {
    const feet = places.map((near) => {
      this.walkToOriginal(near);
      const { frame } = this.onOriginal;
      return {
        near,
        source: this.onOriginal.place(),
        point: pointAt(frame, 0),
        normal: pointAt(frame, 3),
        facing: this.onRefit.facing(frame, 9),
      };
    });
    const [a, b] = feet;
    if (dot(a.normal, b.normal) > 0.5 || feet.some(({ facing }) => facing < 0)) return false;
    // Positive where material lies between the sheets.
    const gapMm = dot(subtract(a.point, b.point), subtract(a.normal, b.normal)) / 2;
    const offsetMm = Math.max(0.1, 0.56 - (0.2 * Math.abs(gapMm)) / this.allowanceMm) * this.allowanceMm;
    for (const foot of feet)
      this.anchors.add(foot, this.allowanceMm - offsetMm, true, gapMm < 0 ? -offsetMm : offsetMm);
    return true;
  }
}
