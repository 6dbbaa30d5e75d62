import { CrossingSearch, repairCrossings, type Crossings } from '../repair-crossings';
import { patchCount, type BezierSurface, type MeshedSurface } from '../types';
import { NARROW_PATIENCE, NORMAL, ROUGH, THOROUGH } from './assembly/limits';
import { cornerPlace, type Layout, type Place } from './first-layout';
import { mergePatches } from './merge';
import type { RefitProgress } from './refit-progress';
import { RefitTeam } from './refit-team';
import type { Deviation } from './report';
import { createSharedMemory, type Frame } from './shared-memory';

const FITTING_STEPS = 8;
const FIRST_MENDING_ROUNDS = 4;
const MOST_MENDING_ROUNDS = 40;
const MOST_SEPARATING_ROUNDS = 20;
/** Crossings get an anchor in each cell that they touch, of a grid with this many a side. */
const CROSSING_CELLS = 6;
/**
 * Each attempt to remove a patch costs a local fit, so their number is bounded: by a count, which keeps runs alike.
 * The original's own layout has more patches to lose than a decimated one.
 */
const ATTEMPTS = { least: 400, aDecimatedPatch: 0.22, anOriginalPatch: 0.5, most: 20_000 };

/** The stages of one refit, from a first layout to a surface within the tolerance. */
export class Refitter {
  private readonly team: RefitTeam;
  /** While its layout lasts, the search for crossings looks only near what has moved. */
  private lastSurface?: BezierSurface;

  constructor(
    private readonly original: BezierSurface,
    private readonly layout: Layout,
    private readonly frame: Frame,
    progress: RefitProgress,
    threads?: number,
  ) {
    this.team = new RefitTeam(createSharedMemory(original, layout, frame), progress, threads);
    this.team.mesh.copyPoints(layout.surface, frame);
  }

  /** A surface with fewer patches than the original, whose float32 triangles at this chord do not cross; or nothing. */
  run(chordMm: number): MeshedSurface | undefined {
    const { team, layout, original } = this;
    const isDecimated = layout.surface !== original;
    this.attach();
    if (isDecimated) this.fit();
    const attempts =
      ATTEMPTS.least + team.mesh.patchCount * (isDecimated ? ATTEMPTS.aDecimatedPatch : ATTEMPTS.anOriginalPatch);
    mergePatches(team, Math.min(attempts, ATTEMPTS.most));
    if (team.mesh.patchCount >= patchCount(original)) return undefined;
    const found = repairCrossings(this.mendedSurface(0), new CrossingSearch({ chordMm }), (crossings, round) => {
      this.part(crossings, round);
      return this.mendedSurface(round + 1);
    });
    return found && patchCount(found.surface) < patchCount(original) ? found : undefined;
  }

  /** For the surface that `run` gave. */
  deviation(): Deviation {
    const [{ kernels, mesh }, { unitMm }] = [this.team, this.frame];
    const used = mesh.usedPatches();
    return ({ patch, u, v }) => kernels.deviationAt(used[patch], u, v) * unitMm;
  }

  /** The largest distance that the samplings have left, and the largest angle between two patches along their side. */
  extremes(): { largestDeviationMm: number; largestSeamDegrees: number } {
    const { mesh, kernels, arrays } = this.team;
    let [gap, angle] = [0, 0];
    for (const patch of mesh.usedPatches()) {
      gap = Math.max(gap, arrays.largestGaps[patch]);
      for (let side = 4 * patch; side < 4 * patch + 4; side++) angle = Math.max(angle, kernels.largestSeamAngle(side));
    }
    return { largestDeviationMm: gap * this.frame.unitMm, largestSeamDegrees: (180 * angle) / Math.PI };
  }

  /** Sets the first anchors, spreading out from the vertices whose places on the original are known. */
  private attach(): void {
    const { mesh, kernels } = this.team;
    for (const [vertex, source] of this.layout.places) {
      const { patch, u, v } = cornerPlace(mesh.leaving[vertex]);
      kernels.addAnchor(source.patch, source.u, source.v, patch, u, v, false, 0);
    }
    this.team.anchor(mesh.usedPatches(), ROUGH);
  }

  /** Fits all control points, a zone at a time, and mends most of what is left. */
  private fit(): void {
    const { team } = this;
    const patches = team.mesh.usedPatches();
    const vertices = team.mesh.verticesOf(patches);
    for (let step = 0; step < FITTING_STEPS; step++) {
      if (step > 0 && step % 2 === 0) team.anchor(patches, ROUGH);
      // More caution lets the last steps come to rest.
      const caution = step < FITTING_STEPS / 2 ? 1 : 3;
      team.inZones('fit', vertices, caution, (share) =>
        team.progress.reach('Fitting patches', (step + share) / FITTING_STEPS),
      );
    }
    team.arrays.isChanged.fill(1);
    this.mend(NORMAL);
    // Merging would use up any angle that the first repairs were allowed.
    this.recoverSeams();
  }

  private recoverSeams(): void {
    const { mesh, arrays } = this.team;
    const widened = mesh.verticesOf(mesh.usedPatches()).filter((vertex) => arrays.failures[vertex] > NARROW_PATIENCE);
    this.team.inZones('recoverSeams', widened);
  }

  /** Samples what has changed and mends its faults, until none is left. Says whether it got there. */
  private mend(care: number): boolean {
    const { team } = this;
    const { kernels, progress, unproven, arrays } = team;
    const isThorough = care === THOROUGH;
    if (isThorough) {
      for (const patch of unproven) arrays.isChanged[patch] = 1;
      unproven.clear();
    }
    for (
      let round = 0;
      round < (isThorough ? MOST_MENDING_ROUNDS : FIRST_MENDING_ROUNDS) && !team.isOutOfRoom;
      round++
    ) {
      const patches = team.takeChanged();
      if (patches.length === 0) return true;
      // Each round takes about half as long as the one before.
      const report = (share: number) =>
        progress.reach(isThorough ? 'Checking patches' : 'Refining patches', 1 - 2 ** -(round + share));
      report(0);
      team.anchor(patches, care);
      arrays.hasJustFailed.fill(0);
      const faulty = patches.filter((patch) => !(kernels.fault(patch) <= 1));
      for (const patch of faulty) arrays.isChanged[patch] = 1;
      team.repair.divideEach(team.inZones('mend', faulty, 0, report).flat(), progress.repeat);
    }
    return false;
  }

  /** Parts crossing sheets by anchors where the original has two sheets there, and smooths every other crossing. */
  private part({ mesh, triangles: pairs }: Crossings, round: number): void {
    const { kernels, arrays, repair } = this.team;
    const used = this.team.mesh.usedPatches();
    const placeOf = (triangle: number): Place => {
      const vertex = mesh.triangles[3 * triangle + (round % 3)];
      return {
        patch: used[mesh.patchOfVertex[vertex]],
        u: mesh.uvOfVertex[2 * vertex],
        v: mesh.uvOfVertex[2 * vertex + 1],
      };
    };
    const cells = new Set<string>();
    const tangled = new Set<number>();
    for (let at = 0; at < pairs.length; at += 2) {
      const [a, b] = [placeOf(pairs[at]), placeOf(pairs[at + 1])];
      const cell = [a, b]
        .map(({ patch, u, v }) => [patch, Math.floor(CROSSING_CELLS * u), Math.floor(CROSSING_CELLS * v)])
        .join();
      if (cells.has(cell)) continue;
      cells.add(cell);
      for (const { patch } of [a, b]) arrays.isChanged[patch] = 1;
      // Now and then, what anchors have not parted is smoothed too.
      if (kernels.holdApart(a.patch, a.u, a.v, b.patch, b.u, b.v) && round % 4 < 3) continue;
      for (const side of [0, 1]) tangled.add(used[mesh.patchOfTriangle[pairs[at + side]]]);
    }
    repair.untangle([...tangled], round);
  }

  /** The surface once all of it is within the tolerance. Nothing if it cannot be brought there. */
  private mendedSurface(round: number): BezierSurface | undefined {
    if (round === MOST_SEPARATING_ROUNDS || !this.mend(THOROUGH)) return undefined;
    // Later rounds leave the seams alone, so as not to bring a crossing back.
    if (round < MOST_SEPARATING_ROUNDS / 2) this.recoverSeams();
    if (!this.mend(THOROUGH)) return undefined;
    this.team.progress.reach('Seeking crossings', 1 - 2 ** -round);
    return (this.lastSurface = this.team.mesh.toSurface(this.frame, this.lastSurface));
  }
}
