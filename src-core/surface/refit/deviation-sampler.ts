import { distance, pointAt } from '../../volume/vec3';
import { patchCount, type BezierSurface } from '../types';
import { DISTANCE, FIELDS, type Anchors, type Match } from './anchors';
import type { Matcher } from './matcher';
import type { PatchMesh } from './patch-mesh';
import type { Place } from './foot-point';

/** Points beyond this share of the limit are looked at more closely, or anchored before they go too far. */
const WATCHED_SHARE = 0.7;
/** A patch of the refit has an anchor in each cell of a grid with this many a side. */
const CELLS = 4;
/** A cell's record of its farthest point: the distance, the place on the original, and u and v on the refit. */
const RECORD = 6;

function cellOf(u: number, v: number): number {
  return CELLS * Math.min(CELLS - 1, Math.floor(CELLS * u)) + Math.min(CELLS - 1, Math.floor(CELLS * v));
}

function diagonalOf({ pointsMm, patches }: BezierSurface, patch: number): number {
  const corner = (slot: number) => pointAt(pointsMm, patches[16 * patch + slot]);
  return Math.max(distance(corner(0), corner(15)), distance(corner(3), corner(12)));
}

/** Compares the refit with the original in both directions, and sets anchors where they are missing or too far apart. */
export class DeviationSampler {
  /** By patch of the refit: the largest distance that its last sampling found. */
  readonly largestMm: Float64Array;
  private readonly diagonalsMm: Float64Array;

  constructor(
    original: BezierSurface,
    private readonly mesh: PatchMesh,
    private readonly anchors: Anchors,
    private readonly matcher: Matcher,
  ) {
    this.diagonalsMm = new Float64Array(patchCount(original)).map((_, patch) => diagonalOf(original, patch));
    this.largestMm = new Float64Array(mesh.capacity);
  }

  /** Samples the original where it lies on these patches, and records the farthest point of each of their cells. */
  private farthestByCell(patches: readonly number[], thorough: boolean, others: Set<number>): Float64Array {
    const { matcher, largestMm } = this;
    const { onOriginal, onRefit } = matcher;
    const indexOfPatch = new Map(patches.map((patch, index) => [patch, index]));
    const records = new Float64Array(RECORD * CELLS * CELLS * patches.length).fill(-1);
    const sample = (source: number, foot: Place, parts: number) => {
      let largest = 0;
      onRefit.moveTo(foot.patch, foot.u, foot.v);
      for (let i = 0; i <= parts; i++) {
        for (let step = 0; step <= parts; step++) {
          if (parts === 0) onOriginal.moveTo(source, 0.5, 0.5);
          else onOriginal.moveTo(source, i / parts, (i & 1 ? parts - step : step) / parts);
          const gap = matcher.walkToRefit(onRefit);
          const index = indexOfPatch.get(onRefit.patch);
          largest = Math.max(largest, gap);
          if (index === undefined) {
            if (gap > matcher.limitMm) others.add(onRefit.patch);
            continue;
          }
          const at = RECORD * (CELLS * CELLS * index + cellOf(onRefit.u, onRefit.v));
          largestMm[onRefit.patch] = Math.max(largestMm[onRefit.patch], gap);
          if (gap <= records[at]) continue;
          records[at] = gap;
          records[at + 1] = source;
          records[at + 2] = onOriginal.u;
          records[at + 3] = onOriginal.v;
          records[at + 4] = onRefit.u;
          records[at + 5] = onRefit.v;
        }
      }
      return largest;
    };

    const feet = matcher.spread(indexOfPatch);
    for (const patch of patches) {
      largestMm[patch] = 0;
      matcher.freeStuckAnchors(patch);
    }
    for (const [source, foot] of feet) {
      const across = (CELLS * this.diagonalsMm[source]) / diagonalOf(this.mesh, foot.patch);
      // The middle will do for a small patch that is well within the limit.
      const sparse = !thorough && across < 0.6 && foot.missMm < 0.4 * matcher.limitMm;
      const parts = sparse ? 0 : Math.min(16, Math.max(2, Math.ceil(1.5 * across)));
      if (sample(source, foot, parts) > WATCHED_SHARE * matcher.limitMm && thorough)
        sample(source, foot, 2 * parts + 3);
    }
    return records;
  }

  /** Points of the original cannot tell where the refit has grown a wing beyond a ridge; points of the refit can. */
  private anchorStrays(patch: number, parts: number): void {
    const { anchors, matcher } = this;
    // By cell, the distance up to which a further anchor would add nothing.
    const heldMm = new Float64Array(CELLS * CELLS).fill(WATCHED_SHARE * matcher.limitMm);
    for (const anchor of anchors.of(patch)) {
      if (!anchors.isBackward(anchor)) continue;
      const { u, v } = anchors.matchOf(anchor, patch).near;
      const pullingMm = anchors.share(anchor) > 1 ? 1.1 * anchors.fields[FIELDS * anchor + DISTANCE] : 0;
      heldMm[cellOf(u, v)] = Math.max(matcher.limitMm, heldMm[cellOf(u, v)], pullingMm);
    }
    const farthest = new Map<number, Match>();
    for (let i = 0; i <= parts; i++) {
      for (let j = 0; j <= parts; j++) {
        const near = { patch, u: i / parts, v: j / parts };
        const gap = matcher.walkToOriginal(near);
        const cell = cellOf(near.u, near.v);
        this.largestMm[patch] = Math.max(this.largestMm[patch], gap);
        if (gap <= heldMm[cell] || gap === Infinity) continue;
        heldMm[cell] = gap;
        farthest.set(cell, { source: matcher.onOriginal.place(), near });
      }
    }
    for (const match of farthest.values()) anchors.add(match, matcher.allowanceMm, true);
  }

  /**
   * Leaves these patches with an anchor in every cell, and with one wherever the surfaces are too far apart.
   * Returns the other patches on which it came across a point that is too far.
   */
  anchor(patches: readonly number[], { afresh = false, thorough = false } = {}): Set<number> {
    const others = new Set<number>();
    const { anchors, matcher } = this;
    const { allowanceMm } = matcher;
    const records = this.farthestByCell(patches, thorough, others);
    if (afresh) anchors.clear();
    const heldCells = patches.map((patch) => {
      const places = anchors.of(patch).map((anchor) => anchors.matchOf(anchor, patch).near);
      return places.reduce((cells, { u, v }) => cells | (1 << cellOf(u, v)), 0);
    });
    const bare: Place[] = [];
    patches.forEach((patch, index) => {
      for (let cell = 0; cell < CELLS * CELLS; cell++) {
        const at = RECORD * (CELLS * CELLS * index + cell);
        if (records[at] <= matcher.limitMm && heldCells[index] & (1 << cell)) continue;
        if (records[at] < 0) {
          bare.push({ patch, u: (Math.floor(cell / CELLS) + 0.5) / CELLS, v: ((cell % CELLS) + 0.5) / CELLS });
          continue;
        }
        const source = { patch: records[at + 1], u: records[at + 2], v: records[at + 3] };
        anchors.add({ source, near: { patch, u: records[at + 4], v: records[at + 5] } }, allowanceMm);
      }
    });
    for (const near of bare) {
      if (matcher.walkToOriginal(near) < Infinity)
        anchors.add({ source: matcher.onOriginal.place(), near }, allowanceMm, true);
    }
    for (const patch of patches) this.anchorStrays(patch, thorough ? 2 * CELLS : CELLS);
    return others;
  }
}
