import type { LayoutOptimizer } from './layout-optimizer';
import { LEAST_EVENNESS, NARROW_PATIENCE, WIDE_PATIENCE } from './patch-error';

const SETTLING_STEPS = 4;
/** A patch less even than this is better removed than split. */
const PINCHED_EVENNESS = 0.15;
/** After this many failures, anchors need only keep within the tolerance itself, without their margin. */
const FORGIVING_FAILURES = 5;
/** Smoothing must reach across a pleat of about two patches. */
const SMOOTHING_ROUNDS = 15;

/** Repairs faulty patches, by ever stronger means as failures mount at one place. */
export class LocalRepair {
  /** The vertices that have had their failure for this round. */
  private readonly failed = new Set<number>();

  constructor(
    private readonly optimizer: LayoutOptimizer,
    /** The largest distance that may be forgiven. */
    private readonly limitMm: number,
  ) {}

  /** Works once on each of these patches that has a fault, and marks it as changed. */
  mendRound(patches: readonly number[], beforeEach: () => void): void {
    const { mesh, anchors, errors, changed } = this.optimizer;
    this.failed.clear();
    for (const patch of patches.filter((candidate) => errors.fault(candidate) > 1)) {
      beforeEach();
      if (mesh.isUsed(patch) && errors.fault(patch) > 1) this.mend(patch);
      if (mesh.isUsed(patch) && errors.failuresAt(patch) >= FORGIVING_FAILURES) anchors.forgive(patch, this.limitMm);
      changed.add(patch);
    }
  }

  private mend(patch: number): void {
    const { optimizer } = this;
    const { mesh, anchors, errors } = optimizer;
    const corners = mesh.cornersOf(patch);
    const loosened = errors.failuresAt(patch) > 0 ? mesh.widen(corners) : corners;
    optimizer.settle(loosened, SETTLING_STEPS);
    optimizer.markChanged(loosened);
    if (errors.fault(patch) <= 1) return;

    const newlyFailed = corners.filter((vertex) => !this.failed.has(vertex));
    for (const vertex of newlyFailed) {
      errors.failures[vertex]++;
      this.failed.add(vertex);
    }
    const failures = errors.failuresAt(patch);
    if (failures < 2 || newlyFailed.length < 2) return;

    // Splitting helps where the original has detail that the patch lacks. Where the refit has too much, it does harm.
    const evenness = errors.evenness(patch);
    const far = anchors.of(patch).filter((anchor) => anchors.share(anchor) > 1);
    const isWing = far.length > 0 && far.every((anchor) => anchors.isBackward(anchor));
    const isSurplus =
      evenness < LEAST_EVENNESS || (far.length > 0 && errors.isTiny(patch)) || (isWing && failures % 4 > 0);
    if ((isSurplus || evenness < PINCHED_EVENNESS) && this.collapse(patch)) return;
    if (isSurplus) {
      if (failures % 2 === 1) this.smoothStars(corners, failures);
      return;
    }
    const kinksVisibly = failures < WIDE_PATIENCE && [0, 1, 2, 3].every((side) => errors.isWide(4 * patch + side));
    if (failures % 2 === 0 && (far.length > 0 || kinksVisibly)) this.divide(patch);
  }

  /** Removes a patch, if that lessens the faults around it. */
  private collapse(patch: number): boolean {
    const { optimizer } = this;
    const { mesh, errors } = optimizer;
    const area = mesh.patchesAround(mesh.widen(mesh.widen(mesh.cornersOf(patch))));
    const wanted = errors.assess(area).excess - errors.assess([patch]).excess / 2;
    return [0, 1].some((side) =>
      mesh.undoLog.attempt(() => {
        const vertices = optimizer.make((edit) => edit.collapse(4 * patch + side));
        if (!vertices) return false;
        optimizer.settle(vertices, 2, 2);
        if (!(errors.assess(area.filter(mesh.isUsed)).excess <= wanted)) return false;
        optimizer.markChanged(vertices);
        return true;
      }),
    );
  }

  /** Smooths the stars of these vertices and fits them again, more stiffly than before. */
  private smoothStars(vertices: readonly number[], rounds: number): void {
    const { optimizer } = this;
    const { mesh, anchors, fitter } = optimizer;
    for (const vertex of vertices) fitter.stiffness[vertex]++;
    mesh.smoothStars(vertices, rounds);
    for (const patch of mesh.patchesAround(vertices)) anchors.ease(patch);
    optimizer.settle(mesh.widen(vertices), SETTLING_STEPS, 2);
    optimizer.markChanged(mesh.widen(vertices));
  }

  /** Adds patches around the corner where they are needed most, and where no valence grows too high. */
  private divide(patch: number): void {
    const { optimizer } = this;
    const { mesh, errors, fitter } = optimizer;
    const corners = mesh.cornersOf(patch);
    const failures = errors.failuresAt(patch);
    const stiffness = Math.min(...corners.map((vertex) => fitter.stiffness[vertex]));
    const needs = corners.map((vertex) => {
      const crowding = Math.max(...mesh.star(vertex).map((halfEdge) => mesh.valence(mesh.origin[halfEdge ^ 2])));
      return errors.assess(mesh.patchesAround([vertex])).excess / 2 ** Math.max(0, crowding - 4);
    });
    const chosen = corners[needs.indexOf(Math.max(...needs))];
    const vertices = optimizer.make((edit) => edit.divide(chosen));
    if (!vertices) return;
    for (const vertex of vertices) {
      errors.failures[vertex] = Math.max(errors.failures[vertex], failures);
      fitter.stiffness[vertex] = Math.max(fitter.stiffness[vertex], stiffness);
      this.failed.add(vertex);
    }
    optimizer.settle(vertices, SETTLING_STEPS, 1);
    optimizer.markChanged(vertices);
  }

  /** Smooths each connected group of patches that the fit has pulled into a loop or a pleat, for longer in later rounds. */
  untangle(patches: Iterable<number>, round: number): void {
    const { mesh, errors } = this.optimizer;
    const waiting = new Set(mesh.verticesOf(patches));
    for (const seed of waiting) {
      const group = new Set([seed]);
      for (const vertex of group) {
        waiting.delete(vertex);
        errors.failures[vertex] = Math.min(errors.failures[vertex], NARROW_PATIENCE + 1);
        for (const next of mesh.star(vertex).map(mesh.target)) if (waiting.has(next)) group.add(next);
      }
      this.smoothStars([...group], SMOOTHING_ROUNDS + 2 * round);
    }
  }

  /** Narrows the seams' limits again wherever the patches, pressed harder than before, can meet them. */
  recoverSeams(beforeEach: () => void): void {
    const { optimizer } = this;
    const { mesh, errors, fitter } = optimizer;
    const recover = (vertex: number, failures: number) =>
      mesh.undoLog.attempt(() => {
        mesh.undoLog.set(errors.failures, vertex, failures);
        if (errors.assess(mesh.patchesAround([vertex])).worst <= 1) return true;
        mesh.undoLog.set(fitter.pressed, vertex, 1);
        if (!optimizer.settle(mesh.widen([vertex]), 2 * SETTLING_STEPS)) return false;
        optimizer.markChanged(mesh.widen([vertex]));
        return true;
      });
    for (const vertex of mesh.verticesOf(mesh.usedPatches())) {
      beforeEach();
      let failures = NARROW_PATIENCE;
      while (failures < errors.failures[vertex] && !recover(vertex, failures)) failures *= 2;
    }
  }
}
