import { Team } from '../../threads/team';
import { EVERYWHERE, NORMAL, ROUGH } from './assembly/limits';
import type { Kernels } from './kernels';
import type { LocalRepair } from './local-repair';
import type { PatchMesh } from './patch-mesh';
import refitJob, { type RefitWork } from './refit.job';
import type { RefitProgress } from './refit-progress';
import type { SharedArrays, SharedMemory } from './shared-memory';
import { inWaves, type Reach } from './zones';

/** The work that is done zone by zone, with the room that each of its items needs. */
const REACH = {
  anchor: { of: 'patches', rings: 0 },
  fit: { of: 'vertices', rings: 0 },
  mend: { of: 'patches', rings: 1 },
  recoverSeams: { of: 'vertices', rings: 1 },
  remove: { of: 'patches', rings: 1 },
  relax: { of: 'vertices', rings: 0 },
} satisfies Partial<Record<keyof RefitWork, Reach>>;

/** A task samples so many patches of the original. */
const SOURCES_A_TASK = 1000;

/** The threads of one refit, as the one that leads them sees them. */
export class RefitTeam {
  readonly arrays: SharedArrays;
  readonly kernels: Kernels;
  readonly mesh: PatchMesh;
  readonly repair: LocalRepair;
  /** The patches that have changed since a thorough sampling saw them. */
  readonly unproven = new Set<number>();
  private readonly team: Team<SharedMemory, RefitWork>;
  private turns = 0;

  constructor(
    private readonly shared: SharedMemory,
    readonly progress: RefitProgress,
    threads?: number,
  ) {
    this.arrays = shared.arrays;
    this.team = new Team(refitJob, shared, threads);
    ({ kernels: this.kernels, mesh: this.mesh, repair: this.repair } = this.team.own);
  }

  get isOutOfRoom(): boolean {
    return this.mesh.isFull || this.arrays.anchorCount[0] > this.shared.sizes.anchorCapacity;
  }

  /** Has one kind of work done on all items, and returns what each zone gave. `onDone` is told the share that is done. */
  inZones<Name extends keyof typeof REACH>(
    work: Name,
    items: readonly number[],
    setting = 0,
    onDone: (share: number) => void = this.progress.repeat,
  ): ReturnType<RefitWork[Name]>[] {
    const results: unknown[] = [];
    let done = 0;
    for (const zones of inWaves(this.mesh, items, REACH[work], this.turns++)) {
      const count = zones.reduce((sum, zone) => sum + zone.items.length, 0);
      const tasks = zones.map((zone) => ({ ...zone, setting }));
      results.push(
        ...this.team.map<keyof typeof REACH>(work, tasks, (share) => onDone((done + share * count) / items.length)),
      );
      done += count;
    }
    return results as ReturnType<RefitWork[Name]>[];
  }

  takeChanged(): number[] {
    const changed = this.mesh.usedPatches().filter((patch) => this.arrays.isChanged[patch]);
    this.arrays.isChanged.fill(0);
    return changed;
  }

  /**
   * Leaves these patches with an anchor in every cell, and with one wherever the surfaces are too far apart. A rough
   * sampling must be of all patches, and replaces their anchors.
   */
  anchor(patches: readonly number[], care: number): void {
    const { kernels, arrays } = this;
    // Ends this thread's run of anchors, whether or not it takes a task.
    this.mesh.enter(EVERYWHERE);
    const found = kernels.findFeet(kernels.list(patches));
    if (care === ROUGH) for (const array of [arrays.firstAnchor, arrays.anchorCount]) array.fill(0);
    for (const patch of patches) kernels.freeStuckAnchors(patch);
    const parts = Array.from({ length: Math.ceil(found / SOURCES_A_TASK) }, (_, part) => ({
      start: part * SOURCES_A_TASK,
      end: Math.min(found, (part + 1) * SOURCES_A_TASK),
      care,
    }));
    this.team.map('sample', parts, this.progress.repeat);
    this.inZones('anchor', patches, care);
    if (care === NORMAL) for (const patch of patches) this.unproven.add(patch);
  }
}
