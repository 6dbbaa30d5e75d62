import type { Vec3 } from '../volume/vec3';
import type { BalloonField } from './field';
import { IntList } from './int-list';
import type { BalloonKernels } from './kernels';
import { DIRECTIONS, type Lattice } from './lattice';
import { PagedWords } from './paged-words';
import { mendPinches, placeVertices } from './surface-nets';
import { Sweeps } from './sweeps';
import { nodeAhead, patchKey, SweptRecord, type PatchKey } from './swept-record';

const NO_PATCH = -1;
/** The bits of the four directions that leave a row. */
const ACROSS_ROWS = 0b111100;
const lowestBit = (bits: number) => 31 - Math.clz32(bits & -bits);
/** Four cells and the front all ask for the room along an edge, and soon after one another, so a small cache serves. */
const REMEMBERED_ROOMS = 2 ** 15;

/**
 * The balloon on a layout that is rebuilt where it moves. A step deforms the patches that have room ahead, exactly as
 * in Algorithm 10, records the lattice nodes that they passed over, and lays new patches on the moved ones. Patches at
 * rest are not touched, so a step costs in proportion to those that move. Fronts that meet fuse, since no patch lies
 * between swept nodes. This is the scheme of T-surfaces (McInerney and Terzopoulos 1999), on cubic cells.
 */
export class Front {
  readonly record: SweptRecord;
  /** The patches whose lattice edge no boundary cuts. */
  moving: PatchKey[] = [];
  /** The first place where a patch came to rest on the scan's border. */
  borderContact?: Vec3;
  /** The nodes swept since the layout was last completed, from which the surface may move on. */
  private readonly fresh = new IntList();
  /** For a node that a moving patch has just passed over: 1 + that patch's place in `moving`. */
  private readonly sweepers: PagedWords;
  private readonly kernels: BalloonKernels;
  /** Pairs of a patch's key and the room along its edge. No patch has the key 0. */
  private readonly rooms = new Float64Array(2 * REMEMBERED_ROOMS);

  constructor(
    private readonly field: BalloonField,
    private readonly lattice: Lattice,
  ) {
    this.kernels = field.kernels();
    this.record = new SweptRecord(lattice);
    this.sweepers = new PagedWords(lattice.nodeCount);
  }

  /** Sweeps `start`, and every node that `admits` and that open edges join to it. */
  flood(start: number, admits: (node: number) => boolean): void {
    if (this.record.isSwept(start)) return;
    const { record, lattice, fresh } = this;
    const first = fresh.length;
    this.sweepRow(start, admits);
    for (let at = first; at < fresh.length; at++) {
      const node = fresh.items[at];
      for (let ways = record.unsweptAround(node) & ACROSS_ROWS; ways; ways &= ways - 1) {
        const direction = lowestBit(ways);
        const next = node + lattice.steps[direction];
        if (admits(next) && this.room(node, direction) === lattice.cellMm) this.sweepRow(next, admits);
      }
    }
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
    const sweeps = new Sweeps(this.field, record, moving, strideMm);
    moving.forEach((key, patch) => {
      const node = nodeAhead(lattice, key);
      if (sweeps.ahead(patch, node) > 0) return;
      if (!record.isSwept(node)) this.sweep(node, patch);
      else if (sweeps.depths[patch] > sweeps.depths[this.sweeperOf(node)]) this.sweepers.set(node, patch + 1);
    });
    this.spread(sweeps);
    this.completeLayout(sweeps);
    return sweeps.depths.reduce((sum, depth) => sum + depth) / moving.length;
  }

  /** Makes the layout a manifold again after sweeping, places its new vertices and finds what moves next. */
  completeLayout(sweeps?: Sweeps): void {
    const { record, lattice } = this;
    mendPinches(
      record,
      (node) => this.field.level(...lattice.position(node)),
      (node, cell) => this.mend(node, cell),
    );
    // An edge ends at a boundary or at a moved patch, whichever comes first.
    placeVertices(record, (node, direction) => {
      const share = this.room(node, direction) / lattice.cellMm;
      return share === 1 ? this.shareToFront(node, direction, sweeps) : share;
    });
    this.moving = [];
    for (let at = 0; at < this.fresh.length; at++) {
      const node = this.fresh.items[at];
      if (sweeps) this.sweepers.set(node, 0);
      for (let ways = record.unsweptAround(node); ways; ways &= ways - 1) {
        const direction = lowestBit(ways);
        const room = this.room(node, direction);
        if (room === lattice.cellMm) this.moving.push(patchKey(node, direction));
        else if (!this.borderContact) this.noteBorder(node, direction, room);
      }
    }
    this.fresh.length = 0;
  }

  private sweep(node: number, patch = NO_PATCH): void {
    this.record.sweep(node);
    this.fresh.push(node);
    if (patch !== NO_PATCH) this.sweepers.set(node, patch + 1);
  }

  /** Sweeps a node and as much of its row as a flood would. Rows lie together in memory, unlike a front. */
  private sweepRow(start: number, admits: (node: number) => boolean): void {
    const { record, lattice, kernels } = this;
    const { cellMm } = lattice;
    const y = lattice.y(start), z = lattice.z(start); // prettier-ignore
    const goesOn = (node: number, way: number) =>
      admits(node + way) &&
      !record.isSwept(node + way) &&
      kernels.travel(lattice.x(node), y, z, way, 0, 0, cellMm, 1) === cellMm;
    let first = start, last = start; // prettier-ignore
    while (goesOn(first, -1)) first--;
    while (goesOn(last, 1)) last++;
    record.sweepRun(first, last);
    for (let node = first; node <= last; node++) this.fresh.push(node);
  }

  private sweeperOf(node: number): number {
    return this.sweepers.get(node) - 1;
  }

  /** How far the region reaches along a lattice edge. */
  private room(node: number, direction: number): number {
    const { lattice, rooms } = this;
    const at = 2 * ((Math.imul(node, 7) + direction) & (REMEMBERED_ROOMS - 1));
    if (rooms[at] !== patchKey(node, direction)) {
      const way = 3 * direction;
      const dx = DIRECTIONS[way], dy = DIRECTIONS[way + 1], dz = DIRECTIONS[way + 2]; // prettier-ignore
      rooms[at + 1] = this.kernels.travel(
        lattice.x(node),
        lattice.y(node),
        lattice.z(node),
        dx,
        dy,
        dz,
        lattice.cellMm,
        1,
      );
      rooms[at] = patchKey(node, direction);
    }
    return rooms[at + 1];
  }

  /** Sweeps on as far as the patches have gone. Breadth first, so that a node belongs to the nearest patch. */
  private spread(sweeps: Sweeps): void {
    const { record, lattice, fresh } = this;
    for (let at = 0; at < fresh.length; at++) {
      const node = fresh.items[at];
      const patch = this.sweeperOf(node);
      for (let ways = record.unsweptAround(node); ways; ways &= ways - 1) {
        const direction = lowestBit(ways);
        const next = node + lattice.steps[direction];
        if (sweeps.ahead(patch, next) > 0 || this.room(node, direction) < lattice.cellMm) continue;
        this.sweep(next, patch);
      }
    }
  }

  /** A node that mending took from beyond a thin wall must not move on, or the surface would leak through it. */
  private mend(node: number, cell: number): void {
    const { record, lattice } = this;
    const isReached = lattice.steps.some(
      (step, way) => record.isSwept(node + step) && this.room(node, way) === lattice.cellMm,
    );
    if (isReached) this.sweep(node, Math.max(...lattice.cornerSteps.map((step) => this.sweeperOf(cell + step))));
    else record.sweep(node);
  }

  private shareToFront(node: number, direction: number, sweeps?: Sweeps): number {
    const { lattice } = this;
    const patch = this.sweeperOf(node);
    if (!sweeps || patch === NO_PATCH) return 0.5;
    const next = node + lattice.steps[direction];
    const behind = -sweeps.ahead(patch, node);
    const ahead = sweeps.ahead(patch, next);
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
