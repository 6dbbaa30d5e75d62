import { Team } from '../../threads/team';
import { CrossingSearch, repairCrossings, type Crossings } from '../repair-crossings';
import type { BezierSurface, MeshedSurface } from '../types';
import { EVERYWHERE, NARROW_PATIENCE, NORMAL, ROUGH, THOROUGH } from './assembly/limits';
import { cornerPlace, type Layout, type Place } from './first-layout';
import type { Kernels } from './kernels';
import type { PatchMesh } from './patch-mesh';
import refitJob, { type RefitWork } from './refit.job';
import type { RefitProgress } from './refit-progress';
import { createSharedMemory, type Frame, type SharedMemory } from './shared-memory';
import { inWaves, type Reach, type Zone } from './zones';

const FITTING_STEPS = 8;
const ROUGH_MENDING_ROUNDS = 4;
const MOST_MENDING_ROUNDS = 40;
const MOST_SEPARATING_ROUNDS = 20;
/** Crossings get an anchor in each cell that they touch, of a grid with this many a side. */
const CROSSING_CELLS = 6;
/** Each attempt to remove a patch costs a local fit, so their number is bounded: by a count, which keeps runs alike. */
const attemptsFor = (patches: number) => Math.min(400 + 0.22 * patches, 20_000);
/** Merging ends once a round's attempts, beyond a few, succeed less often than this. */
const LEAST_SUCCESS = 0.08;
const FEW_ATTEMPTS = 40;
/** It also ends after so many rounds in which no patch has gone. */
const MOST_IDLE_ROUNDS = 3;
/** About this share of the candidates come to an attempt. */
const ATTEMPTED_SHARE = 0.5;
/** A task samples so many patches of the original. */
const SOURCES_A_TASK = 1000;

/** The stages of one refit, from a first layout to a surface within the tolerance. It deals their work to the threads. */
export class Refitter {
  readonly mesh: PatchMesh;
  readonly kernels: Kernels;
  private readonly shared: SharedMemory;
  private readonly team: Team<SharedMemory, RefitWork>;
  /** The patches that have changed since a thorough sampling saw them. */
  private readonly unproven = new Set<number>();
  private turns = 0;
  /** While its layout lasts, the search for crossings looks only near what has moved. */
  private lastSurface?: BezierSurface;

  constructor(
    original: BezierSurface,
    private readonly layout: Layout,
    private readonly frame: Frame,
    private readonly progress: RefitProgress,
    threads?: number,
  ) {
    this.shared = createSharedMemory(original, layout, frame);
    this.team = new Team(refitJob, this.shared, threads);
    ({ mesh: this.mesh, kernels: this.kernels } = this.team.own);
    this.mesh.copyPoints(layout.surface, frame);
  }

  /** The largest distance that the samplings have left, in tolerances. */
  get largestGap(): number {
    return this.mesh.usedPatches().reduce((most, patch) => Math.max(most, this.shared.arrays.largestGaps[patch]), 0);
  }

  /** The largest angle between the normals of two patches along their common side. */
  get largestSeamDegrees(): number {
    let largest = 0;
    for (const patch of this.mesh.usedPatches()) {
      for (let side = 4 * patch; side < 4 * patch + 4; side++)
        largest = Math.max(largest, this.kernels.largestSeamAngle(side));
    }
    return (180 * largest) / Math.PI;
  }

  private get isOutOfAnchors(): boolean {
    return this.shared.arrays.anchorCount[0] > this.shared.sizes.anchorCapacity;
  }

  /** Has `work` done on each wave of zones, and returns all that the zones gave. */
  private inZones<Result>(items: readonly number[], reach: Reach, work: (zones: Zone[]) => Result[]): Result[] {
    const results: Result[] = [];
    for (const zones of inWaves(this.mesh, items, reach, this.turns++)) results.push(...work(zones));
    return results;
  }

  private takeChanged(): number[] {
    const { isChanged } = this.shared.arrays;
    const changed = this.mesh.usedPatches().filter((patch) => isChanged[patch]);
    isChanged.fill(0);
    return changed;
  }

  /** Leaves these patches with an anchor in every cell, and with one wherever the surfaces are too far apart. A rough sampling is of all patches, and replaces their anchors. */
  private anchor(patches: readonly number[], care: number): void {
    const { kernels, team, progress } = this;
    // Ends this thread's run of anchors, whether or not it takes a task.
    this.mesh.enter(EVERYWHERE);
    const found = kernels.findFeet(kernels.list(patches));
    if (care === ROUGH) {
      this.shared.arrays.firstAnchor.fill(0);
      this.shared.arrays.anchorCount.fill(0);
    }
    for (const patch of patches) kernels.freeStuckAnchors(patch);
    const parts = Array.from({ length: Math.ceil(found / SOURCES_A_TASK) }, (_, part) => ({
      start: part * SOURCES_A_TASK,
      end: Math.min(found, (part + 1) * SOURCES_A_TASK),
      care,
    }));
    team.map('sample', parts, progress.repeat);
    this.inZones(patches, { of: 'patches', rings: 0 }, (zones) =>
      team.map(
        'anchor',
        zones.map((zone) => ({ ...zone, care })),
        progress.repeat,
      ),
    );
  }

  /** Sets the first anchors, spreading out from the vertices whose places on the original are known. */
  attach(): void {
    const { mesh, kernels } = this;
    for (const [vertex, source] of this.layout.places) {
      const { patch, u, v } = cornerPlace(mesh.leaving[vertex]);
      kernels.addAnchor(source.patch, source.u, source.v, patch, u, v, false, 0);
    }
    this.anchor(mesh.usedPatches(), ROUGH);
  }

  /** Fits all control points, a zone at a time, and mends most of what is left. */
  fit(): void {
    const { mesh, team, progress } = this;
    const patches = mesh.usedPatches();
    const vertices = mesh.verticesOf(patches);
    for (let step = 0; step < FITTING_STEPS; step++) {
      progress.reach('Fitting patches', step / FITTING_STEPS);
      if (step > 0 && step % 2 === 0) this.anchor(patches, ROUGH);
      // More caution lets the last steps come to rest.
      const caution = step < FITTING_STEPS / 2 ? 1 : 3;
      this.inZones(vertices, { of: 'vertices', rings: 0 }, (zones) =>
        team.map(
          'fit',
          zones.map((zone) => ({ ...zone, caution })),
          progress.repeat,
        ),
      );
    }
    this.shared.arrays.isChanged.fill(1);
    this.mend(false);
    // Merging would use up any angle that the first repairs were allowed.
    this.recoverSeams();
  }

  private recoverSeams(): void {
    const { mesh, team, progress } = this;
    const { failures } = this.shared.arrays;
    const widened = mesh.verticesOf(mesh.usedPatches()).filter((vertex) => failures[vertex] > NARROW_PATIENCE);
    this.inZones(widened, { of: 'vertices', rings: 1 }, (zones) => team.map('recoverSeams', zones, progress.repeat));
  }

  /** Samples what has changed and mends its faults, until none is left. Says whether it got there. */
  private mend(thorough: boolean): boolean {
    const { mesh, kernels, team, progress, unproven } = this;
    const { isChanged, hasJustFailed } = this.shared.arrays;
    if (thorough) {
      for (const patch of unproven) isChanged[patch] = 1;
      unproven.clear();
    }
    const rounds = thorough ? MOST_MENDING_ROUNDS : ROUGH_MENDING_ROUNDS;
    for (let round = 0; round < rounds && !mesh.isFull && !this.isOutOfAnchors; round++) {
      const patches = this.takeChanged();
      if (patches.length === 0) return true;
      progress.reach(thorough ? 'Checking patches' : 'Refining patches', 1 - 2 ** -round);
      this.anchor(patches, thorough ? THOROUGH : NORMAL);
      if (!thorough) for (const patch of patches) unproven.add(patch);
      hasJustFailed.fill(0);
      const faulty = patches.filter((patch) => kernels.fault(patch) > 1);
      for (const patch of faulty) isChanged[patch] = 1;
      const coarse = this.inZones(faulty, { of: 'patches', rings: 1 }, (zones) =>
        team.map('mend', zones, progress.repeat),
      );
      team.own.repair.divideEach(coarse.flat(), progress.repeat);
    }
    return false;
  }

  /** The patches not yet tried, the ones with most to spare around them first. */
  private candidates(): number[] {
    const { mesh, kernels } = this;
    const used = mesh.usedPatches();
    const [shares, burdens] = [new Float64Array(mesh.capacity), new Float64Array(mesh.capacity)];
    for (const patch of used) shares[patch] = kernels.worstShare(patch);
    const untried = used.filter((patch) => !this.shared.arrays.isTried[patch]);
    for (const patch of untried) {
      const around = mesh.patchesAround(mesh.cornersOf(patch));
      burdens[patch] = around.reduce((sum, other) => sum + shares[other], 0) / around.length + 0.3 * shares[patch];
    }
    return untried.sort((a, b) => burdens[a] - burdens[b]).slice(0, Math.max(60, 0.4 * used.length));
  }

  /** Removes patches until few more will go, or the attempts are spent. */
  merge(): void {
    const { mesh, progress } = this;
    const budget = attemptsFor(mesh.patchCount);
    for (let spent = 0, idleRounds = 0; spent < budget && idleRounds < MOST_IDLE_ROUNDS;) {
      progress.reach('Merging patches', spent / budget);
      const before = mesh.patchCount;
      const attempts = this.mergeRound(FEW_ATTEMPTS + (budget - spent) / ATTEMPTED_SHARE, 1 + idleRounds);
      const removed = before - mesh.patchCount;
      if (removed < LEAST_SUCCESS * (attempts - FEW_ATTEMPTS)) break;
      spent += attempts;
      idleRounds = removed > 0 ? 0 : idleRounds + 1;
      // They are tried again, with more patience.
      if (removed === 0) this.shared.arrays.isTried.fill(0);
    }
  }

  /** Tries to remove up to so many patches, and relaxes those that this strains. Returns the number of attempts. */
  private mergeRound(mostCandidates: number, patience: number): number {
    const { mesh, team, progress } = this;
    const { strains } = this.shared.arrays;
    strains.fill(0);
    const attempts = this.inZones(this.candidates().slice(0, mostCandidates), { of: 'patches', rings: 1 }, (zones) =>
      team.map(
        'remove',
        zones.map((zone) => ({ ...zone, patience })),
        progress.repeat,
      ),
    );
    const used = mesh.usedPatches();
    const strained = used.filter((patch) => strains[patch] > 0);
    this.inZones(mesh.verticesOf(strained.length > 0 ? strained : used), { of: 'vertices', rings: 0 }, (zones) =>
      team.map('relax', zones, progress.repeat),
    );
    const changed = this.takeChanged();
    this.anchor(changed, NORMAL);
    for (const patch of changed) this.unproven.add(patch);
    return attempts.reduce((sum, count) => sum + count, 0);
  }

  /** Parts crossing sheets by anchors where the original has two sheets there, and smooths every other crossing. */
  private part({ mesh, triangles: pairs }: Crossings, round: number): void {
    const used = this.mesh.usedPatches();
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
      for (const { patch } of [a, b]) this.shared.arrays.isChanged[patch] = 1;
      // Now and then, what anchors have not parted is smoothed too.
      if (this.kernels.holdApart(a.patch, a.u, a.v, b.patch, b.u, b.v) && round % 4 < 3) continue;
      for (const side of [0, 1]) tangled.add(used[mesh.patchOfTriangle[pairs[at + side]]]);
    }
    this.team.own.repair.untangle([...tangled], round);
  }

  /** The surface once all of it is within the tolerance. Nothing if it cannot be brought there. */
  private mendedSurface(round: number): BezierSurface | undefined {
    if (round === MOST_SEPARATING_ROUNDS || !this.mend(true)) return undefined;
    // Later rounds leave the seams alone, so as not to bring a crossing back.
    if (round < MOST_SEPARATING_ROUNDS / 2) this.recoverSeams();
    if (!this.mend(true)) return undefined;
    this.progress.reach('Seeking crossings', 1 - 2 ** -round);
    return (this.lastSurface = this.mesh.toSurface(this.frame, this.lastSurface));
  }

  /** Mends until all is within the tolerance, and the float32 triangles at this chord do not cross. Nothing if it cannot. */
  finish(chordMm: number): MeshedSurface | undefined {
    return repairCrossings(this.mendedSurface(0), new CrossingSearch({ chordMm }), (crossings, round) => {
      this.part(crossings, round);
      return this.mendedSurface(round + 1);
    });
  }
}
