import { distance, pointAt } from '../../volume/vec3';
import { FIELDS, type Anchors } from './anchors';
import type { Fitter } from './fitter';
import type { PatchError } from './patch-error';
import { LayoutEdit } from './layout-edit';
import type { PatchMesh } from './patch-mesh';

type Change = (edit: LayoutEdit) => boolean;

/** A collapse costs this much for each unit of irregularity that it adds, and 1 if its diagonal is twice the other. */
const IRREGULARITY_COST = 0.15;
/** Dearer collapses seldom succeed, and are not tried. */
const MOST_COLLAPSE_COST = 1;
const REMOVAL_STEPS = 3;
/** A removal is given up once a fault is further above 1 than this over the square of the steps taken. */
const HOPEFUL_EXCESS = 3;
/** Seams recover from any angle after the first step, so long as the distances are within this share. */
const HOPEFUL_SHARE = 1.5;

/** Changes the layout and fits the patches around each change. */
export class LayoutOptimizer {
  /** The patches that have changed since this set was last emptied. */
  readonly changed = new Set<number>();

  constructor(
    readonly mesh: PatchMesh,
    readonly anchors: Anchors,
    readonly errors: PatchError,
    readonly fitter: Fitter,
  ) {}

  markChanged(vertices: readonly number[]): void {
    for (const patch of this.mesh.patchesAround(vertices)) this.changed.add(patch);
  }

  /** Makes a change and hands the anchors to the new patches. Returns the vertices to fit, or nothing if it is unsound. */
  make(change: Change): number[] | undefined {
    const { mesh, anchors } = this;
    const edit = new LayoutEdit(mesh);
    if (!change(edit)) return undefined;
    edit.resetStars();
    const vertices = edit.vertices();
    const homeless = [...edit.replaced].flatMap((patch) => anchors.lift(patch));
    const patches = mesh.patchesAround(vertices);
    anchors.follow(patches);
    const homes = patches.filter((patch) => mesh.cornersOf(patch).every((vertex) => vertices.includes(vertex)));
    const centres = homes.map((patch) => mesh.centreOf(patch));
    for (const anchor of homeless) {
      const point = pointAt(anchors.fields, (FIELDS * anchor) / 3);
      const distances = centres.map((centre) => distance(point, centre));
      anchors.rehouse(anchor, homes[Math.max(0, distances.indexOf(Math.min(...distances)))]);
    }
    return vertices;
  }

  /**
   * Fits until no patch around the vertices has a fault. After the `unchecked` first steps, one that makes matters worse
   * is taken back and tried with more damping, as by Levenberg and Marquardt. Says whether no fault is left.
   */
  settle(vertices: readonly number[], steps: number, unchecked = 0): boolean {
    const { mesh, anchors, errors, fitter } = this;
    const patches = mesh.patchesAround(vertices);
    anchors.follow(patches);
    for (let step = 0; step < unchecked; step++) fitter.step(vertices, patches);
    let best = errors.assess(patches);
    for (let step = 0, caution = 1; step < steps && best.worst > 1; step++) {
      anchors.reweigh(patches);
      const better = mesh.undoLog.attempt(() => {
        fitter.step(vertices, patches, caution);
        const now = errors.assess(patches);
        if (now.excess < best.excess) best = now;
        return best === now;
      });
      caution *= better ? 0.6 : 5;
      if (!better) anchors.follow(patches);
    }
    return best.worst <= 1;
  }

  /** Gives the stars of these vertices one more step, unless that brings a fault. */
  relax(vertices: readonly number[]): void {
    const { mesh, anchors, errors } = this;
    const patches = mesh.patchesAround(vertices);
    const allowed = Math.max(1, errors.assess(patches).worst);
    anchors.follow(patches);
    anchors.reweigh(patches);
    const kept = mesh.undoLog.attempt(() => {
      this.fitter.step(vertices, patches);
      return errors.assess(patches).worst <= allowed;
    });
    if (kept) this.markChanged(vertices);
  }

  private collapseCost(halfEdge: number): number {
    const { mesh } = this;
    const diagonal = (side: number) => distance(mesh.point(mesh.origin[side]), mesh.point(mesh.origin[side ^ 2]));
    let cost = Math.log2(diagonal(halfEdge) / diagonal(halfEdge ^ 1));
    mesh.undoLog.attempt(() => {
      const edit = new LayoutEdit(mesh);
      cost += edit.collapse(halfEdge) ? IRREGULARITY_COST * edit.irregularity() : Infinity;
      return false;
    });
    return cost;
  }

  /** Removes a patch if those around can make up for it. Returns the patches that changed, or nothing if it did not try. */
  remove(patch: number): number[] | undefined {
    const { mesh, anchors } = this;
    const costs = [0, 1].map((side) => this.collapseCost(4 * patch + side));
    const side = Number(costs[1] < costs[0]);
    if (!(costs[side] < MOST_COLLAPSE_COST)) return undefined;
    let patches: number[] = [];
    const kept = mesh.undoLog.attempt(() => {
      const vertices = this.make((edit) => edit.collapse(4 * patch + side));
      if (!vertices) return false;
      patches = mesh.patchesAround(vertices);
      for (let step = 1; step <= REMOVAL_STEPS; step++) {
        this.fitter.step(vertices, patches);
        const { worst } = this.errors.assess(patches);
        if (worst <= 1) return true;
        const onlyKinked = step === 1 && patches.every((other) => anchors.worstShare(other) < HOPEFUL_SHARE);
        if (worst > 1 + HOPEFUL_EXCESS / step ** 2 && !onlyKinked) return false;
        anchors.reweigh(patches);
      }
      return false;
    });
    if (!kept) return [];
    for (const changed of patches) this.changed.add(changed);
    return patches;
  }
}
