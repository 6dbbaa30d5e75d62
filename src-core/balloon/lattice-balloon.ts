import { cageToSurface } from '../surface/cage';
import { add, type Vec3 } from '../volume/vec3';
import { findCavities } from './cavities';
import { FULL_CELL } from './cell-patterns';
import type { BalloonField } from './field';
import type { Front } from './front';
import type { Lattice } from './lattice';
import { comesWithin, LatticeMeter, type LatticeEntry } from './measures';
import type { Snapshot, Step } from './step';
import { Sweeps } from './sweeps';
import { cellCentres, SweptRecord } from './swept-record';
import type { StepEvent } from './types';
import { untangle } from './untangle';

/** An enclosed obstacle no larger than this, in voxels, is noise. A ball three voxels across holds 14. */
const SPECK_VOXELS = 8.5;

/** A broad front is flat, and can stride further without outrunning its own normals. */
function strideInCells(movingPatches: number): number {
  return Math.min(Math.max(Math.sqrt(movingPatches) / 20, 1.5), 3);
}

export interface LatticeRun {
  readonly fillCavities: boolean;
  /** Asked before each step; it ends the run early. */
  isOutgrown(): boolean;
}

/** Yields the rebuilt surface, then inflates it. Returns whether it went on until no patch had room to move. */
export function* inflateOnLattice(
  field: BalloonField,
  front: Front,
  rebuilt: StepEvent,
  run: LatticeRun,
): Generator<Step, boolean> {
  const { record } = front;
  const { lattice } = record;
  const { cellMm } = lattice;
  const entries: LatticeEntry[] = [];
  const meter = new LatticeMeter(lattice, entries);
  const strideMm = () => cellMm * strideInCells(front.moving.length);

  function hasReached(point: Vec3, withinMm: number): boolean {
    if (record.pattern(lattice.cellAt(point)) === FULL_CELL) return true;
    const reach = Math.ceil(withinMm / cellMm);
    const offsets = Array.from({ length: 2 * reach + 1 }, (_, at) => (at - reach) * cellMm);
    const cells = offsets.flatMap((x) =>
      offsets.flatMap((y) => offsets.map((z) => lattice.cellAt(add(point, [x, y, z])))),
    );
    const near = record.patchesAt(cells);
    return near.length > 0 && comesWithin(cageToSurface(record.cageAround(near)), point, withinMm, near.length);
  }

  function commit(motionMm: number, willMove: boolean, events: StepEvent[] = []): Step {
    const count = entries.push({ journal: record.commit(), moving: front.moving });
    return {
      phase: 'inflate',
      patches: record.patchCount,
      movingPatches: front.moving.length,
      motionMm,
      events,
      eulerNumber: record.eulerNumber,
      borderContact: front.borderContact,
      hasReached,
      snapshot: replayedSnapshot(field, lattice, entries.slice(0, count), strideMm(), willMove, meter),
    };
  }

  for (let motionMm = 0; ; motionMm = front.advance(strideMm())) {
    const willMove = front.moving.length > 0 && !run.isOutgrown();
    yield commit(motionMm, willMove, entries.length === 0 ? [rebuilt] : []);
    if (!willMove) break;
  }
  if (front.moving.length > 0) return false;

  const largestMm3 = run.fillCavities ? Infinity : SPECK_VOXELS * field.voxelMm ** 3;
  const filled = findCavities(lattice, record.cage()).filter(({ volumeMm3 }) => volumeMm3 <= largestMm3);
  if (filled.length === 0) return true;
  for (const { node } of filled) front.fill(node);
  front.completeLayout();
  yield commit(0, false);
  return true;
}

function replayedSnapshot(
  field: BalloonField,
  lattice: Lattice,
  entries: readonly LatticeEntry[],
  strideMm: number,
  willMove: boolean,
  meter: LatticeMeter,
): Snapshot {
  const last = entries.length - 1;
  const replay = () =>
    SweptRecord.replay(
      lattice,
      entries.map(({ journal }) => journal),
    );
  return {
    strideMm,
    // The very deformation that the step made, from the same record.
    forces: willMove ? () => new Sweeps(field, replay(), entries[last].moving, strideMm).forces() : undefined,
    measure: () => meter.measure(last),
    draft: () => cageToSurface(replay().cage()),
    sound() {
      const cage = replay().cage();
      return untangle(field.cageToWorld(cage), [field.pointsToWorld(cellCentres(lattice, cage.cells))], field.chordMm)!;
    },
  };
}
