import { LEAST_EVENNESS, NARROW_PATIENCE, WIDE_PATIENCE } from './assembly/limits';
import type { LayoutOptimizer } from './layout-optimizer';

const SETTLING_STEPS = 4;
/** A patch less even than this is better removed than split. */
const PINCHED_EVENNESS = 0.15;
/** A patch whose sides are all shorter than this many tolerances gains nothing by a split. */
const TINY_SIDE = 2;
/** After this many failures, anchors need only keep within the tolerance itself, without their margin. */
const FORGIVING_FAILURES = 5;
/** Smoothing must reach across a pleat of about two patches. */
const SMOOTHING_ROUNDS = 15;

const sidesOf = (patch: number) => [4 * patch, 4 * patch + 1, 4 * patch + 2, 4 * patch + 3];

/** Repairs faulty patches, by ever stronger means as failures mount at one place. */
export class LocalRepair {
  constructor(private readonly optimizer: LayoutOptimizer) {}

  /** Works once on each of these patches that has a fault. Returns those that need more patches, which no zone may add. */
  mendEach(patches: readonly number[]): number[] {
    const { mesh, kernels } = this.optimizer;
    return patches.filter((patch) => {
      // An earlier repair may have given its number to a patch on the border.
      if (!mesh.isUsed(patch) || !mesh.cornersOf(patch).every(mesh.isInner)) return false;
      const isCoarse = kernels.fault(patch) > 1 && this.mend(patch);
      if (mesh.isUsed(patch) && kernels.failuresAt(patch) >= FORGIVING_FAILURES) kernels.forgive(patch);
      return isCoarse;
    });
  }

  /** Says whether the patch should be divided. */
  private mend(patch: number): boolean {
    const { optimizer } = this;
    const { mesh, kernels, arrays } = optimizer;
    const corners = mesh.cornersOf(patch);
    const loosened = kernels.failuresAt(patch) > 0 ? mesh.widen(corners) : corners;
    optimizer.settle(loosened, SETTLING_STEPS);
    optimizer.markChanged(loosened);
    if (kernels.fault(patch) <= 1) return false;

    const newlyFailed = corners.filter((vertex) => !arrays.hasJustFailed[vertex]);
    for (const vertex of newlyFailed) {
      arrays.failures[vertex]++;
      arrays.hasJustFailed[vertex] = 1;
    }
    const failures = kernels.failuresAt(patch);
    if (failures < 2 || newlyFailed.length < 2) return false;

    // Splitting helps where the original has detail that the patch lacks. Where the refit has too much, it does harm.
    const evenness = kernels.evenness(patch);
    const [fallsShort, overshoots] = [false, true].map((isBackward) => kernels.hasFarAnchor(patch, isBackward) === 1);
    const [isFar, isWing] = [fallsShort || overshoots, overshoots && !fallsShort];
    const isTiny = sidesOf(patch).every((side) => kernels.sideLength(side) < TINY_SIDE);
    const isSurplus = evenness < LEAST_EVENNESS || (isFar && isTiny) || (isWing && failures % 4 > 0);
    if ((isSurplus || evenness < PINCHED_EVENNESS) && this.collapse(patch)) return false;
    if (isSurplus) {
      if (failures % 2 === 1) this.smoothStars(corners, failures);
      return false;
    }
    const kinksVisibly = failures < WIDE_PATIENCE && sidesOf(patch).every((side) => kernels.isWide(side));
    return failures % 2 === 0 && (isFar || kinksVisibly);
  }

  /** Removes a patch, if that lessens the faults around it. */
  private collapse(patch: number): boolean {
    const { optimizer } = this;
    const { mesh } = optimizer;
    const area = mesh.patchesAround(mesh.widen(mesh.widen(mesh.cornersOf(patch))));
    const wanted = optimizer.assess(area).excess - optimizer.assess([patch]).excess / 2;
    return [0, 1].some((side) =>
      mesh.attempt(() => {
        const vertices = optimizer.make((edit) => edit.collapse(4 * patch + side));
        if (!vertices) return false;
        optimizer.settle(vertices, 2, 2);
        if (!(optimizer.assess(area.filter(mesh.isUsed)).excess <= wanted)) return false;
        optimizer.markChanged(vertices);
        return true;
      }),
    );
  }

  /** Smooths the stars of these vertices and fits them again, more stiffly than before. */
  private smoothStars(vertices: readonly number[], rounds: number): void {
    const { optimizer } = this;
    const { mesh, kernels, arrays } = optimizer;
    for (const vertex of vertices) arrays.stiffness[vertex]++;
    mesh.smoothStars(vertices, rounds);
    for (const patch of mesh.patchesAround(vertices)) kernels.ease(patch);
    optimizer.settle(mesh.widen(vertices), SETTLING_STEPS, 2);
    optimizer.markChanged(mesh.widen(vertices));
  }

  /** Adds patches at each of these that still has a fault, unless one beside it has just been divided. */
  divideEach(patches: readonly number[], beforeEach: () => void): void {
    const { mesh, kernels } = this.optimizer;
    const divided = new Set<number>();
    for (const patch of patches) {
      beforeEach();
      if (!mesh.isUsed(patch) || !(kernels.fault(patch) > 1)) continue;
      if (mesh.cornersOf(patch).filter((vertex) => !divided.has(vertex)).length < 2) continue;
      for (const vertex of this.divide(patch)) divided.add(vertex);
    }
  }

  /** Adds patches around the corner where they are needed most, and where no valence grows too high. Returns their vertices. */
  private divide(patch: number): number[] {
    const { optimizer } = this;
    const { mesh, kernels, arrays } = optimizer;
    const corners = mesh.cornersOf(patch);
    const failures = kernels.failuresAt(patch);
    const stiffness = Math.min(...corners.map((vertex) => arrays.stiffness[vertex]));
    const needs = corners.map((vertex) => {
      const crowding = Math.max(...mesh.star(vertex).map((halfEdge) => mesh.valence(mesh.origin[halfEdge ^ 2])));
      return optimizer.assess(mesh.patchesAround([vertex])).excess / 2 ** Math.max(0, crowding - 4);
    });
    const chosen = corners[needs.indexOf(Math.max(...needs))];
    const vertices = optimizer.make((edit) => edit.divide(chosen));
    if (!vertices) return [];
    for (const vertex of vertices) {
      arrays.failures[vertex] = Math.max(arrays.failures[vertex], failures);
      arrays.stiffness[vertex] = Math.max(arrays.stiffness[vertex], stiffness);
    }
    optimizer.settle(vertices, SETTLING_STEPS, 1);
    optimizer.markChanged(vertices);
    return vertices;
  }

  /** Smooths each connected group of patches that the fit has pulled into a loop or a pleat, for longer in later rounds. */
  untangle(patches: readonly number[], round: number): void {
    const { mesh, arrays } = this.optimizer;
    for (const group of mesh.connectedGroups(mesh.verticesOf(patches))) {
      for (const vertex of group) arrays.failures[vertex] = Math.min(arrays.failures[vertex], NARROW_PATIENCE + 1);
      this.smoothStars(group, SMOOTHING_ROUNDS + 2 * round);
    }
  }

  /** Narrows the seams' limits again at each of these vertices where the patches, pressed harder, can meet them. */
  recoverSeams(vertices: readonly number[]): void {
    const { optimizer } = this;
    const { mesh, arrays } = optimizer;
    const recover = (vertex: number, failures: number) =>
      mesh.attempt(() => {
        mesh.set(arrays.failures, vertex, failures);
        if (optimizer.assess(mesh.patchesAround([vertex])).worst <= 1) return true;
        mesh.set(arrays.pressed, vertex, 1);
        if (!optimizer.settle(mesh.widen([vertex]), 2 * SETTLING_STEPS)) return false;
        optimizer.markChanged(mesh.widen([vertex]));
        return true;
      });
    for (const vertex of vertices) {
      let failures = NARROW_PATIENCE;
      while (failures < arrays.failures[vertex] && !recover(vertex, failures)) failures *= 2;
    }
  }
}
