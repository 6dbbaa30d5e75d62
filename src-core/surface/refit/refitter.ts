import type { Progress } from '../../progress';
import { CrossingSearch, repairCrossings, type Crossings } from '../repair-crossings';
import type { BezierSurface, MeshedSurface } from '../types';
import { Anchors } from './anchors';
import { LayoutOptimizer } from './layout-optimizer';
import type { Layout } from './first-layout';
import { Fitter } from './fitter';
import { PatchError } from './patch-error';
import { Matcher } from './matcher';
import { LocalRepair } from './local-repair';
import { PatchMesh } from './patch-mesh';
import { DeviationSampler } from './deviation-sampler';
import { cornerPlace, type LinkedSurface, type Place } from './foot-point';

/** Repairs may add this many patches and half the first layout's, or have lost their way. */
const SPARE_PATCHES = 2000;
const FITTING_STEPS = 8;
const ROUGH_MENDING_ROUNDS = 4;
const MOST_MENDING_ROUNDS = 40;
const MOST_SEPARATING_ROUNDS = 20;
/** Crossings get an anchor in each cell that they touch, of a grid with this many a side. */
const CROSSING_CELLS = 6;
/** Each attempt to remove a patch costs a local fit, so their number is bounded: by a count, which keeps runs alike. */
const attemptsFor = (patches: number) => Math.min(250 + 0.5 * patches, 8000);
/** Merging ends once a round's attempts succeed less often than this. */
const LEAST_SUCCESS = 0.08;

/** The stages of one refit, from a first layout to a surface within the tolerance. */
export class Refitter {
  readonly mesh: PatchMesh;
  readonly matcher: Matcher;
  readonly deviations: DeviationSampler;
  private readonly optimizer: LayoutOptimizer;
  private readonly repair: LocalRepair;
  /** The patches that have changed since a thorough sampling saw them. */
  private readonly unproven = new Set<number>();

  constructor(
    original: LinkedSurface,
    layout: Layout,
    toleranceMm: number,
    private readonly progress: Progress,
  ) {
    const mesh = new PatchMesh(layout.quads, Math.ceil((1.5 * layout.quads.corners.length) / 4) + SPARE_PATCHES);
    const anchors = new Anchors(mesh, original, toleranceMm);
    const errors = new PatchError(mesh, anchors, toleranceMm);
    this.mesh = mesh;
    this.matcher = new Matcher(original, mesh, anchors, toleranceMm);
    this.deviations = new DeviationSampler(original, mesh, anchors, this.matcher);
    this.optimizer = new LayoutOptimizer(mesh, anchors, errors, new Fitter(mesh, anchors, errors, toleranceMm));
    this.repair = new LocalRepair(this.optimizer, this.matcher.limitMm);
    mesh.copyPoints(layout.surface);
    for (const [vertex, source] of layout.places) {
      anchors.add({ source, near: cornerPlace(mesh.leaving[vertex]) }, this.matcher.allowanceMm);
    }
    this.deviations.anchor(mesh.usedPatches(), { afresh: true });
  }

  /** Connected groups of about `size` vertices that hold each vertex once. */
  private clusters(size: number): number[][] {
    const { mesh } = this;
    const taken = new Uint8Array(mesh.leaving.length);
    const clusters: number[][] = [];
    for (let seed = 0; seed < taken.length; seed++) {
      if (taken[seed] || mesh.leaving[seed] < 0) continue;
      const cluster = [seed];
      taken[seed] = 1;
      for (let at = 0; at < cluster.length && cluster.length < size; at++) {
        for (const next of mesh.star(cluster[at]).map(mesh.target)) {
          if (!taken[next]) cluster.push(next);
          taken[next] = 1;
        }
      }
      clusters.push(cluster);
    }
    return clusters;
  }

  private take(patches: Set<number>): number[] {
    const taken = [...patches].filter(this.mesh.isUsed);
    patches.clear();
    return taken;
  }

  /** Fits all control points, a cluster at a time, and mends most of what is left. */
  fit(): void {
    const { mesh, optimizer } = this;
    for (let step = 0; step < FITTING_STEPS; step++) {
      if (step > 0 && step % 2 === 0) this.deviations.anchor(mesh.usedPatches(), { afresh: true });
      // Two sizes move the clusters' borders from step to step; more caution lets the last steps come to rest.
      for (const cluster of this.clusters(step % 2 ? 300 : 400)) {
        this.progress('Fitting patches', step / FITTING_STEPS);
        optimizer.fitter.step(cluster, mesh.patchesAround(cluster), step < FITTING_STEPS / 2 ? 1 : 3);
      }
    }
    for (const patch of mesh.usedPatches()) optimizer.changed.add(patch);
    this.mend(false);
    // Merging would use up any angle that the first repairs were allowed.
    this.recoverSeams();
  }

  private recoverSeams(): void {
    this.repair.recoverSeams(() => this.progress('Smoothing seams', 0));
  }

  /** Samples what has changed and mends its faults, until none is left. Says whether it got there. */
  private mend(thorough: boolean): boolean {
    const { optimizer, deviations, unproven } = this;
    if (thorough) for (const patch of this.take(unproven)) optimizer.changed.add(patch);
    for (let round = 0; round < (thorough ? MOST_MENDING_ROUNDS : ROUGH_MENDING_ROUNDS) && !this.mesh.isFull; round++) {
      const patches = this.take(optimizer.changed);
      if (patches.length === 0) return true;
      for (const patch of deviations.anchor(patches, { thorough })) optimizer.changed.add(patch);
      if (!thorough) for (const patch of patches) unproven.add(patch);
      this.repair.mendRound(patches, () =>
        this.progress(thorough ? 'Checking patches' : 'Refining patches', 1 - 2 ** -round),
      );
    }
    return false;
  }

  /** The patches not yet tried, the ones with most to spare around them first. */
  private candidates(tried: Uint8Array): number[] {
    const { mesh, anchors } = this.optimizer;
    const [shares, burdens] = [new Float64Array(mesh.capacity), new Float64Array(mesh.capacity)];
    for (const patch of mesh.usedPatches()) shares[patch] = anchors.worstShare(patch);
    const untried = mesh.usedPatches().filter((patch) => !tried[patch]);
    for (const patch of untried) {
      const around = mesh.patchesAround(mesh.cornersOf(patch));
      burdens[patch] = around.reduce((sum, other) => sum + shares[other], 0) / around.length + 0.3 * shares[patch];
    }
    return untried.sort((a, b) => burdens[a] - burdens[b]).slice(0, Math.max(60, 0.4 * mesh.patchCount));
  }

  /** Removes patches until few more will go, or the attempts are spent. */
  merge(): void {
    const { mesh, optimizer } = this;
    const budget = attemptsFor(mesh.patchCount);
    const tried = new Uint8Array(mesh.capacity);
    for (let attempts = 0; attempts < budget;) {
      const [before, attemptsBefore] = [mesh.patchCount, attempts];
      const touches = new Uint8Array(mesh.capacity);
      for (const patch of this.candidates(tried)) {
        // A patch that several removals have strained rests until it has been relaxed.
        if (attempts >= budget || !mesh.isUsed(patch) || touches[patch] > 2) continue;
        this.progress('Merging patches', attempts / budget);
        tried[patch] = 1;
        const changed = optimizer.remove(patch);
        if (changed) attempts++;
        for (const other of changed ?? []) {
          tried[other] = 0;
          touches[other]++;
        }
      }
      for (const cluster of this.clusters(40)) {
        const touched = cluster.filter((vertex) => mesh.star(vertex).some((halfEdge) => touches[halfEdge >> 2]));
        if (touched.length > 0) optimizer.relax(touched);
      }
      const changed = this.take(optimizer.changed);
      this.deviations.anchor(changed);
      for (const patch of changed) this.unproven.add(patch);
      if (before - mesh.patchCount <= LEAST_SUCCESS * (attempts - attemptsBefore)) break;
    }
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
      const places = [placeOf(pairs[at]), placeOf(pairs[at + 1])] as const;
      const cell = places
        .map(({ patch, u, v }) => [patch, Math.floor(CROSSING_CELLS * u), Math.floor(CROSSING_CELLS * v)])
        .join();
      if (cells.has(cell)) continue;
      cells.add(cell);
      for (const { patch } of places) this.optimizer.changed.add(patch);
      // Now and then, what anchors have not parted is smoothed too.
      if (this.matcher.holdApart(places) && round % 4 < 3) continue;
      for (const side of [0, 1]) tangled.add(used[mesh.patchOfTriangle[pairs[at + side]]]);
    }
    this.repair.untangle(tangled, round);
  }

  /** The surface once all of it is within the tolerance. Nothing if it cannot be brought there. */
  private mendedSurface(round: number): BezierSurface | undefined {
    if (round === MOST_SEPARATING_ROUNDS || !this.mend(true)) return undefined;
    // Later rounds leave the seams alone, so as not to bring a crossing back.
    if (round < 2) this.recoverSeams();
    if (!this.mend(true)) return undefined;
    this.progress('Seeking crossings', round / MOST_SEPARATING_ROUNDS);
    return this.mesh.toSurface();
  }

  /** Mends until all is within the tolerance, and the float32 triangles at this chord do not cross. Nothing if it cannot. */
  finish(chordMm: number): MeshedSurface | undefined {
    return repairCrossings(this.mendedSurface(0), new CrossingSearch({ chordMm }), (crossings, round) => {
      this.part(crossings, round);
      return this.mendedSurface(round + 1);
    });
  }
}
