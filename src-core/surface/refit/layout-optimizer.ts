import type { Kernels } from './kernels';
import { LayoutEdit } from './layout-edit';
import type { PatchMesh } from './patch-mesh';
import type { SharedArrays } from './shared-memory';

type Change = (edit: LayoutEdit) => boolean;

/** A collapse costs this much for each unit of irregularity that it adds, and 1 if its diagonal is twice the other. */
const IRREGULARITY_COST = 0.15;
/** Dearer collapses seldom succeed, and are not tried. */
const MOST_COLLAPSE_COST = 1;
/** Where one diagonal is this many times the other, only the shorter is considered. */
const LOPSIDED = 1.4;
/**
 * After each step of its fit, a removal is given up if a distance, as a share of its allowance, or any fault is beyond
 * these. Few succeed from there. Seams recover from far larger faults than distances do.
 */
const HOPEFUL = [
  { share: 2.5, fault: 20 },
  { share: 1.7, fault: 5.5 },
  { share: 1.35, fault: 2.7 },
  { share: 1.2, fault: 1.8 },
  { share: 1.1, fault: 1.3 },
  { share: 1, fault: 1 },
];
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
    const ratio = diagonal(halfEdge) / diagonal(halfEdge ^ 1);
    if (ratio > LOPSIDED) return Infinity;
    let cost = Math.log2(ratio);
    mesh.attempt(() => {
      const edit = new LayoutEdit(mesh);
      cost += edit.collapse(halfEdge) ? IRREGULARITY_COST * edit.irregularity() : Infinity;
      return false;
    });
    return cost;
  }

  /** Fits until the patches around these vertices have no fault, or there is little hope of it. Says which. */
  private absorb(vertices: readonly number[], patches: readonly number[], patience: number): boolean {
    const { kernels } = this;
    for (let step = 0; step < patience * HOPEFUL.length; step++) {
      this.step(vertices, patches);
      const { share, fault } = HOPEFUL[Math.floor(step / patience)];
      if (!patches.every((patch) => kernels.worstShare(patch) <= share ** patience)) return false;
      let worst = 0;
      if (!patches.every((patch) => (worst = Math.max(worst, kernels.misfit(patch))) <= fault ** patience))
        return false;
      if (worst <= 1 && patches.every((patch) => kernels.pinch(patch) <= 1)) return true;
      kernels.reweigh(kernels.list(patches));
    }
    return false;
  }

  /** Removes a patch if those around can make up for it. Returns the patches that changed, or nothing if it did not try. */
  private remove(patch: number, patience: number): number[] | undefined {
    const { mesh } = this;
    const costs = [0, 1].map((side) => this.collapseCost(4 * patch + side));
    const side = Number(costs[1] < costs[0]);
    if (!(costs[side] < MOST_COLLAPSE_COST)) return undefined;
    let patches: number[] = [];
    const kept = mesh.attempt(() => {
      const vertices = this.make((edit) => edit.collapse(4 * patch + side));
      if (!vertices) return false;
      patches = mesh.patchesAround(vertices);
      return this.absorb(vertices, patches, patience);
    });
    return kept ? patches : [];
  }

  /** Tries to remove each of these patches in turn. A `patience` above 1 gives each fit more steps and more hope. Returns how many came to a fit. */
  removeEach(patches: readonly number[], patience: number): number {
    const { isChanged, isTried, strains } = this.arrays;
    let attempts = 0;
    for (const patch of patches) {
      if (!this.mesh.isUsed(patch) || strains[patch] > MOST_STRAINS) continue;
      isTried[patch] = 1;
      const changed = this.remove(patch, patience);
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
