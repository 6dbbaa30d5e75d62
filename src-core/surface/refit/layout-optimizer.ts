import type { Kernels } from './kernels';
import { LayoutEdit } from './layout-edit';
import type { PatchMesh } from './patch-mesh';
import type { SharedArrays } from './shared-memory';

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
/** A patch that more removals have strained rests until it has been relaxed. */
const MOST_STRAINS = 2;
/** So many vertices are relaxed together. One fault takes back the step of them all. */
const RELAXED_TOGETHER = 40;
/** Faults count towards `excess` from here on, so that a repair also makes room below the limit. */
const EASY_FAULT = 0.8;

/** Changes the layout and fits the patches around each change, within the zone that the mesh has entered. */
export class LayoutOptimizer {
  constructor(
    readonly mesh: PatchMesh,
    readonly kernels: Kernels,
    readonly arrays: SharedArrays,
  ) {}

  markChanged(vertices: readonly number[]): void {
    for (const patch of this.mesh.patchesAround(vertices)) this.arrays.isChanged[patch] = 1;
  }

  /** The worst fault, and a sum over all faults that a repair should lessen. */
  assess(patches: readonly number[]): { worst: number; excess: number } {
    let [worst, excess] = [0, 0];
    for (const patch of patches) {
      const fault = this.kernels.fault(patch);
      worst = Math.max(worst, fault);
      if (fault > EASY_FAULT) excess += Math.log(fault / EASY_FAULT) ** 2;
    }
    return { worst, excess };
  }

  /** One Gauss-Newton step for the stars of these vertices. `patches` are those around them. */
  step(vertices: readonly number[], patches: readonly number[], caution = 1): void {
    const { kernels } = this;
    kernels.fitStep(kernels.list(vertices), kernels.list(patches), caution);
  }

  /** Makes a change and hands the anchors to the new patches. Returns the vertices to fit, or nothing if it is unsound. */
  make(change: Change): number[] | undefined {
    const { mesh, kernels } = this;
    const edit = new LayoutEdit(mesh);
    if (!change(edit)) return undefined;
    edit.resetStars();
    const vertices = edit.vertices();
    const patches = mesh.patchesAround(vertices);
    const homes = patches.filter((patch) => mesh.cornersOf(patch).every((vertex) => vertices.includes(vertex)));
    kernels.rehouse(kernels.list([...edit.replaced]), kernels.list(homes), kernels.list(patches));
    return vertices;
  }

  /**
   * Fits until no patch around the vertices has a fault. After the `unchecked` first steps, one that makes matters worse
   * is taken back and tried with more damping, as by Levenberg and Marquardt. Says whether no fault is left.
   */
  settle(vertices: readonly number[], steps: number, unchecked = 0): boolean {
    const { mesh, kernels } = this;
    const patches = mesh.patchesAround(vertices);
    kernels.follow(kernels.list(patches));
    for (let step = 0; step < unchecked; step++) this.step(vertices, patches);
    let best = this.assess(patches);
    for (let step = 0, caution = 1; step < steps && best.worst > 1; step++) {
      kernels.reweigh(kernels.list(patches));
      const better = mesh.attempt(() => {
        this.step(vertices, patches, caution);
        const now = this.assess(patches);
        if (now.excess < best.excess) best = now;
        return best === now;
      });
      caution *= better ? 0.6 : 5;
    }
    return best.worst <= 1;
  }

  /** Gives the stars of these vertices one more step, unless that brings a fault. */
  private relax(vertices: readonly number[]): void {
    const { mesh, kernels } = this;
    const patches = mesh.patchesAround(vertices);
    const allowed = Math.max(1, this.assess(patches).worst);
    kernels.reweigh(kernels.list(patches));
    const kept = mesh.attempt(() => {
      this.step(vertices, patches);
      return this.assess(patches).worst <= allowed;
    });
    if (kept) this.markChanged(vertices);
  }

  relaxAll(vertices: readonly number[]): void {
    for (const group of this.mesh.connectedGroups(vertices, RELAXED_TOGETHER)) this.relax(group);
  }

  private collapseCost(halfEdge: number): number {
    const { mesh } = this;
    const diagonal = (side: number) => mesh.distanceBetween(mesh.origin[side], mesh.origin[side ^ 2]);
    let cost = Math.log2(diagonal(halfEdge) / diagonal(halfEdge ^ 1));
    mesh.attempt(() => {
      const edit = new LayoutEdit(mesh);
      cost += edit.collapse(halfEdge) ? IRREGULARITY_COST * edit.irregularity() : Infinity;
      return false;
    });
    return cost;
  }

  /** Removes a patch if those around can make up for it. Returns the patches that changed, or nothing if it did not try. */
  private remove(patch: number): number[] | undefined {
    const { mesh, kernels } = this;
    const costs = [0, 1].map((side) => this.collapseCost(4 * patch + side));
    const side = Number(costs[1] < costs[0]);
    if (!(costs[side] < MOST_COLLAPSE_COST)) return undefined;
    let patches: number[] = [];
    const kept = mesh.attempt(() => {
      const vertices = this.make((edit) => edit.collapse(4 * patch + side));
      if (!vertices) return false;
      patches = mesh.patchesAround(vertices);
      for (let step = 1; step <= REMOVAL_STEPS; step++) {
        this.step(vertices, patches);
        const { worst } = this.assess(patches);
        if (worst <= 1) return true;
        const onlyKinked = step === 1 && patches.every((other) => kernels.worstShare(other) < HOPEFUL_SHARE);
        if (worst > 1 + HOPEFUL_EXCESS / step ** 2 && !onlyKinked) return false;
        kernels.reweigh(kernels.list(patches));
      }
      return false;
    });
    return kept ? patches : [];
  }

  /** Tries to remove each of these patches in turn. Returns how many attempts went as far as a fit. */
  removeEach(patches: readonly number[]): number {
    const { isChanged, isTried, strains } = this.arrays;
    let attempts = 0;
    for (const patch of patches) {
      if (!this.mesh.isUsed(patch) || strains[patch] > MOST_STRAINS) continue;
      isTried[patch] = 1;
      const changed = this.remove(patch);
      if (changed) attempts++;
      for (const other of changed ?? []) {
        isChanged[other] = 1;
        isTried[other] = 0;
        strains[other]++;
      }
    }
    return attempts;
  }
}
