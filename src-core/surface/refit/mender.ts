import type { Editor } from './editor';
import { LEAST_EVENNESS, NARROW_PATIENCE, WIDE_PATIENCE } from './judge';

const SETTLING_STEPS = 4;
/** A patch less even than this is better removed than split. */
const PINCHED_EVENNESS = 0.15;
/** After this many failures, anchors need only keep within the tolerance itself, without their margin. */
const FORGIVING_FAILURES = 5;
/** Smoothing must reach across a pleat of about two patches. */
const MELTING_ROUNDS = 15;

/** Repairs faulty patches, by ever stronger means as failures mount at one place. */
export class Mender {
  /** The vertices that have had their failure for this round. */
  private readonly failed = new Set<number>();

  constructor(
    private readonly editor: Editor,
    /** The largest distance that may be forgiven. */
    private readonly limitMm: number,
  ) {}

  /** Works once on each of these patches that has a fault, and marks it as changed. */
  mendRound(patches: readonly number[], beforeEach: () => void): void {
    const { mesh, anchors, judge, changed } = this.editor;
    this.failed.clear();
    for (const patch of patches.filter((candidate) => judge.fault(candidate) > 1)) {
      beforeEach();
      if (mesh.isUsed(patch) && judge.fault(patch) > 1) this.mend(patch);
      if (mesh.isUsed(patch) && judge.failuresAt(patch) >= FORGIVING_FAILURES) anchors.forgive(patch, this.limitMm);
      changed.add(patch);
    }
  }

  private mend(patch: number): void {
    const { editor } = this;
    const { mesh, anchors, judge } = editor;
    const corners = mesh.cornersOf(patch);
    const loosened = judge.failuresAt(patch) > 0 ? mesh.widen(corners) : corners;
    editor.settle(loosened, SETTLING_STEPS);
    editor.markChanged(loosened);
    if (judge.fault(patch) <= 1) return;

    const newlyFailed = corners.filter((vertex) => !this.failed.has(vertex));
    for (const vertex of newlyFailed) {
      judge.failures[vertex]++;
      this.failed.add(vertex);
    }
    const failures = judge.failuresAt(patch);
    if (failures < 2 || newlyFailed.length < 2) return;

    // Splitting helps where the original has detail that the patch lacks. Where the refit has too much, it does harm.
    const evenness = judge.evenness(patch);
    const far = anchors.of(patch).filter((anchor) => anchors.share(anchor) > 1);
    const isWing = far.length > 0 && far.every((anchor) => anchors.isBackward(anchor));
    const isSurplus =
      evenness < LEAST_EVENNESS || (far.length > 0 && judge.isTiny(patch)) || (isWing && failures % 4 > 0);
    if ((isSurplus || evenness < PINCHED_EVENNESS) && this.crumple(patch)) return;
    if (isSurplus) {
      if (failures % 2 === 1) this.melt(corners, failures);
      return;
    }
    const kinksVisibly = failures < WIDE_PATIENCE && [0, 1, 2, 3].every((side) => judge.isWide(4 * patch + side));
    if (failures % 2 === 0 && (far.length > 0 || kinksVisibly)) this.divide(patch);
  }

  /** Removes a patch, if that lessens the faults around it. */
  private crumple(patch: number): boolean {
    const { editor } = this;
    const { mesh, judge } = editor;
    const area = mesh.patchesAround(mesh.widen(mesh.widen(mesh.cornersOf(patch))));
    const wanted = judge.assess(area).excess - judge.assess([patch]).excess / 2;
    return [0, 1].some((side) =>
      mesh.journal.attempt(() => {
        const vertices = editor.make((move) => move.collapse(4 * patch + side));
        if (!vertices) return false;
        editor.settle(vertices, 2, 2);
        if (!(judge.assess(area.filter(mesh.isUsed)).excess <= wanted)) return false;
        editor.markChanged(vertices);
        return true;
      }),
    );
  }

  /** Smooths the stars of these vertices and fits them again, more stiffly than before. */
  private melt(vertices: readonly number[], rounds: number): void {
    const { editor } = this;
    const { mesh, anchors, fitter } = editor;
    for (const vertex of vertices) fitter.stiffness[vertex]++;
    mesh.melt(vertices, rounds);
    for (const patch of mesh.patchesAround(vertices)) anchors.ease(patch);
    editor.settle(mesh.widen(vertices), SETTLING_STEPS, 2);
    editor.markChanged(mesh.widen(vertices));
  }

  /** Adds patches around the corner where they are needed most, and where no valence grows too high. */
  private divide(patch: number): void {
    const { editor } = this;
    const { mesh, judge, fitter } = editor;
    const corners = mesh.cornersOf(patch);
    const failures = judge.failuresAt(patch);
    const stiffness = Math.min(...corners.map((vertex) => fitter.stiffness[vertex]));
    const needs = corners.map((vertex) => {
      const crowding = Math.max(...mesh.star(vertex).map((halfEdge) => mesh.valence(mesh.origin[halfEdge ^ 2])));
      return judge.assess(mesh.patchesAround([vertex])).excess / 2 ** Math.max(0, crowding - 4);
    });
    const chosen = corners[needs.indexOf(Math.max(...needs))];
    const vertices = editor.make((move) => move.divide(chosen));
    if (!vertices) return;
    for (const vertex of vertices) {
      judge.failures[vertex] = Math.max(judge.failures[vertex], failures);
      fitter.stiffness[vertex] = Math.max(fitter.stiffness[vertex], stiffness);
      this.failed.add(vertex);
    }
    editor.settle(vertices, SETTLING_STEPS, 1);
    editor.markChanged(vertices);
  }

  /** Melts each connected group of patches that the fit has pulled into a loop or a pleat, for longer in later rounds. */
  untangle(patches: Iterable<number>, round: number): void {
    const { mesh, judge } = this.editor;
    const waiting = new Set(mesh.verticesOf(patches));
    for (const seed of waiting) {
      const group = new Set([seed]);
      for (const vertex of group) {
        waiting.delete(vertex);
        judge.failures[vertex] = Math.min(judge.failures[vertex], NARROW_PATIENCE + 1);
        for (const next of mesh.star(vertex).map(mesh.target)) if (waiting.has(next)) group.add(next);
      }
      this.melt([...group], MELTING_ROUNDS + 2 * round);
    }
  }

  /** Narrows the seams' limits again wherever the patches, pressed harder than before, can meet them. */
  recoverSeams(beforeEach: () => void): void {
    const { editor } = this;
    const { mesh, judge, fitter } = editor;
    const recover = (vertex: number, failures: number) =>
      mesh.journal.attempt(() => {
        mesh.journal.set(judge.failures, vertex, failures);
        if (judge.assess(mesh.patchesAround([vertex])).worst <= 1) return true;
        mesh.journal.set(fitter.pressed, vertex, 1);
        if (!editor.settle(mesh.widen([vertex]), 2 * SETTLING_STEPS)) return false;
        editor.markChanged(mesh.widen([vertex]));
        return true;
      });
    for (const vertex of mesh.verticesOf(mesh.usedPatches())) {
      beforeEach();
      let failures = NARROW_PATIENCE;
      while (failures < judge.failures[vertex] && !recover(vertex, failures)) failures *= 2;
    }
  }
}
