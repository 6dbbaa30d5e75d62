import { createNet, evaluateNet, gatherNet } from '../bezier/bicubic';
import { cageToSurface } from '../surface/cage';
import { INNER_SLOTS } from '../surface/layout';
import { deformSurface, sampleSurface } from '../surface/samples';
import { normalizeAll, type Vec3 } from '../volume/vec3';
import { alongNormals, pressureTravels } from './balloon-force';
import { CROSSED_EDGES, FULL_CELL, MENDING_CORNERS } from './cell-patterns';
import type { BalloonField } from './field';
import { DIRECTIONS, type Lattice } from './lattice';
import { PagedWords } from './paged-words';
import { directionOfPatch, nodeOfPatch, patchKey, SweptRecord, type PatchKey } from './swept-record';

const NO_PATCH = -1;

/** The space that each moving patch passed through in one step. Vectors are flat, one for each patch. */
class Sweeps {
  /** Where the patch's middle was, and its normal there. */
  readonly starts: Float64Array;
  readonly normals: Float64Array;
  /** How far the middle went along that normal. */
  readonly depths: Float64Array;

  constructor(
    count: number,
    private readonly cellMm: number,
  ) {
    this.starts = new Float64Array(3 * count);
    this.normals = new Float64Array(3 * count);
    this.depths = new Float64Array(count);
  }

  /** How far a point lies ahead of a moved patch, or to the side of its path; negative where it was passed over. */
  ahead(patch: number, x: number, y: number, z: number): number {
    const { starts, normals } = this;
    const dx = x - starts[3 * patch];
    const dy = y - starts[3 * patch + 1];
    const dz = z - starts[3 * patch + 2];
    const along = dx * normals[3 * patch] + dy * normals[3 * patch + 1] + dz * normals[3 * patch + 2];
    return Math.max(along, Math.sqrt(dx * dx + dy * dy + dz * dz) - this.cellMm / 2) - this.depths[patch];
  }
}

/**
 * The balloon on a layout that is rebuilt where it moves. A step deforms the patches that have room ahead, exactly as
 * in Algorithm 10, records the lattice nodes that they passed over, and lays new patches on the moved ones. Patches at
 * rest are not touched, so a step costs in proportion to those that move. Fronts that meet fuse, since no patch lies
 * between swept nodes.
 */
export class Front {
  readonly record: SweptRecord;
  /** The patches whose lattice edge no boundary cuts. */
  moving: PatchKey[] = [];
  /** The first place where a patch came to rest on the scan's border. */
  borderContact?: Vec3;
  /** The nodes swept since the layout was last completed, from which the surface may move on. */
  private fresh: number[] = [];
  /** For a node that a moving patch has just passed over: 1 + that patch's place in `moving`. */
  private readonly sweepers: PagedWords;

  constructor(
    private readonly field: BalloonField,
    private readonly lattice: Lattice,
  ) {
    this.record = new SweptRecord(lattice);
    this.sweepers = new PagedWords(lattice.nodeCount);
  }

  /** Sweeps `start`, and every node that `admits` and that open edges join to it. */
  flood(start: number, admits: (node: number) => boolean): void {
    if (this.record.isSwept(start)) return;
    this.sweep(start);
    this.spread(this.fresh.length - 1, admits);
  }

  /** Sweeps an enclosed cavity, whatever the scan holds there. */
  fill(start: number): void {
    for (const pending = [start]; pending.length > 0;) {
      const node = pending.pop()!;
      if (this.record.isSwept(node)) continue;
      this.record.sweep(node);
      for (const step of this.lattice.steps) pending.push(node + step);
    }
  }

  /** Takes one step, and returns the mean distance that the moving patches went. */
  advance(strideMm: number): number {
    const { lattice, record, moving } = this;
    const sweeps = this.deformMovingPatches(strideMm);
    // Each patch takes at least the node before it, so every step gains ground and the evolution must end.
    moving.forEach((key, patch) => {
      const node = nodeOfPatch(key) + lattice.steps[directionOfPatch(key)];
      if (!record.isSwept(node)) this.sweep(node, patch);
      else if (sweeps.depths[patch] > sweeps.depths[this.sweeperOf(node)]) this.sweepers.set(node, patch + 1);
    });
    this.spread(0, (node, patch) => sweeps.ahead(patch, lattice.x(node), lattice.y(node), lattice.z(node)) <= 0);
    this.completeLayout(sweeps);
    return sweeps.depths.reduce((sum, depth) => sum + depth) / moving.length;
  }

  /** Makes the layout a manifold again after sweeping, places its new vertices and finds what moves next. */
  completeLayout(sweeps?: Sweeps): void {
    const { record, lattice } = this;
    this.mendPinches();
    for (const cell of record.changed) if (record.pattern(cell) !== FULL_CELL) this.placeVertex(cell, sweeps);
    this.moving = [];
    for (const node of this.fresh) {
      if (sweeps) this.sweepers.set(node, 0);
      for (let direction = 0; direction < 6; direction++) {
        if (record.isSwept(node + lattice.steps[direction])) continue;
        const room = this.room(node, direction);
        if (room === lattice.cellMm) this.moving.push(patchKey(node, direction));
        else if (!this.borderContact) this.noteBorder(node, direction, room);
      }
    }
    this.fresh = [];
  }

  private sweep(node: number, patch = NO_PATCH): void {
    this.record.sweep(node);
    this.fresh.push(node);
    if (patch !== NO_PATCH) this.sweepers.set(node, patch + 1);
  }

  private sweeperOf(node: number): number {
    return this.sweepers.get(node) - 1;
  }

  /** How far the region reaches along a lattice edge. */
  private room(node: number, direction: number): number {
    const { lattice } = this;
    const [dx, dy, dz] = [DIRECTIONS[3 * direction], DIRECTIONS[3 * direction + 1], DIRECTIONS[3 * direction + 2]];
    return this.field.travel(lattice.x(node), lattice.y(node), lattice.z(node), dx, dy, dz, lattice.cellMm);
  }

  /** Spreads from the fresh nodes from `first` on. Breadth first, so that a node belongs to the nearest patch. */
  private spread(first: number, admits: (node: number, patch: number) => boolean): void {
    const { record, lattice, fresh } = this;
    for (let at = first; at < fresh.length; at++) {
      const node = fresh[at];
      const patch = this.sweeperOf(node);
      for (let direction = 0; direction < 6; direction++) {
        const next = node + lattice.steps[direction];
        if (record.isSwept(next) || !admits(next, patch) || this.room(node, direction) < lattice.cellMm) continue;
        this.sweep(next, patch);
      }
    }
  }

  private deformMovingPatches(strideMm: number): Sweeps {
    const count = this.moving.length;
    const surface = cageToSurface(this.record.cageAround(this.moving));
    const samples = sampleSurface(surface, count);
    const motions = alongNormals(samples.normals, pressureTravels(this.field, samples, strideMm));
    const moved = deformSurface(surface, motions, count);

    const sweeps = new Sweeps(count, this.lattice.cellMm);
    const { starts, normals, depths } = sweeps;
    const ends = new Float64Array(3 * count);
    const net = createNet();
    for (let patch = 0; patch < count; patch++) {
      gatherNet(surface.pointsMm, surface.patches, patch, net);
      evaluateNet(net, 0.5, 0.5, starts, 3 * patch);
      gatherNet(moved.pointsMm, moved.patches, patch, net);
      evaluateNet(net, 0.5, 0.5, ends, 3 * patch);
      for (const slot of INNER_SLOTS) {
        for (let c = 0; c < 3; c++)
          normals[3 * patch + c] += samples.normals[3 * surface.patches[16 * patch + slot] + c];
      }
    }
    normalizeAll(normals);
    for (let at = 0; at < ends.length; at++) depths[(at / 3) | 0] += (ends[at] - starts[at]) * normals[at];
    return sweeps;
  }

  /** Sweeps, in each pinched cell, the mending corner that looks most like the region. */
  private mendPinches(): void {
    const { record, lattice, field } = this;
    for (const pending = record.changed.slice(); pending.length > 0;) {
      const cell = pending.pop()!;
      const candidates = MENDING_CORNERS[record.pattern(cell)];
      if (candidates.length === 0) continue;
      const nodes = Array.from(candidates, (corner) => cell + lattice.cornerSteps[corner]);
      const levels = nodes.map((node) => field.level(...lattice.position(node)));
      const best = nodes[levels.indexOf(Math.max(...levels))];
      const patch = Math.max(...lattice.cornerSteps.map((step) => this.sweeperOf(cell + step)));
      if (this.isReached(best)) this.sweep(best, patch);
      else record.sweep(best);
      for (const step of lattice.cornerSteps) pending.push(best - step);
    }
  }

  /** A node that mending took from beyond a thin wall must not move on, or the surface would leak through it. */
  private isReached(node: number): boolean {
    const { record, lattice } = this;
    return lattice.steps.some((step, way) => record.isSwept(node + step) && this.room(node, way) === lattice.cellMm);
  }

  /** The mean of the points where the cell's edges meet a boundary or a moved patch, whichever comes first. */
  private placeVertex(cell: number, sweeps?: Sweeps): void {
    const { lattice } = this;
    const edges = CROSSED_EDGES[this.record.pattern(cell)];
    let [x, y, z] = [0, 0, 0];
    for (const edge of edges) {
      const direction = edge >> 3;
      const node = cell + lattice.cornerSteps[edge & 7];
      let share = this.room(node, direction) / lattice.cellMm;
      if (share === 1) share = this.shareToFront(node, direction, sweeps);
      x += (edge & 1) + share * DIRECTIONS[3 * direction];
      y += ((edge >> 1) & 1) + share * DIRECTIONS[3 * direction + 1];
      z += ((edge >> 2) & 1) + share * DIRECTIONS[3 * direction + 2];
    }
    this.record.place(cell, x / edges.length, y / edges.length, z / edges.length);
  }

  private shareToFront(node: number, direction: number, sweeps?: Sweeps): number {
    const { lattice } = this;
    const patch = this.sweeperOf(node);
    if (!sweeps || patch === NO_PATCH) return 0.5;
    const next = node + lattice.steps[direction];
    const behind = -sweeps.ahead(patch, lattice.x(node), lattice.y(node), lattice.z(node));
    const ahead = sweeps.ahead(patch, lattice.x(next), lattice.y(next), lattice.z(next));
    return behind <= 0 ? 0 : behind / (behind + Math.max(ahead, 0));
  }

  private noteBorder(node: number, direction: number, room: number): void {
    const { lattice, field } = this;
    const x = lattice.x(node) + room * DIRECTIONS[3 * direction];
    const y = lattice.y(node) + room * DIRECTIONS[3 * direction + 1];
    const z = lattice.z(node) + room * DIRECTIONS[3 * direction + 2];
    if (field.isNearBorder(x, y, z) && field.limitAt([x, y, z]) === 'border') this.borderContact = [x, y, z];
  }
}
