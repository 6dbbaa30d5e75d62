import { cageToSurface } from '../surface/cage';
import { add, type Vec3 } from '../volume/vec3';
import { findCavities } from './cavities';
import type { BalloonField } from './field';
import type { Front } from './front';
import type { Lattice } from './lattice';
import type { Snapshot, Step } from './step';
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
  const journals: Int32Array[] = [];
  const strideMm = () => cellMm * strideInCells(front.moving.length);

  function hasReached(point: Vec3, withinMm: number): boolean {
    const reach = Math.ceil(withinMm / cellMm);
    const offsets = Array.from({ length: 2 * reach + 1 }, (_, at) => (at - reach) * cellMm);
    const isCovered = (offset: Vec3) => record.pattern(lattice.cellAt(add(point, offset))) > 0;
    return offsets.some((x) => offsets.some((y) => offsets.some((z) => isCovered([x, y, z]))));
  }

  function commit(motionMm: number, events: StepEvent[] = []): Step {
    const count = journals.push(record.commit());
    return {
      phase: 'inflate',
      patches: record.patchCount,
      movingPatches: front.moving.length,
      volumeMm3: record.volumeMm3,
      motionMm,
      energyMm2: (record.areaMm2 * front.moving.length) / record.patchCount,
      events,
      eulerNumber: record.eulerNumber,
      borderContact: front.borderContact,
      hasReached,
      snapshot: replayedSnapshot(field, lattice, journals.slice(0, count), strideMm()),
    };
  }

  yield commit(0, [rebuilt]);
  while (front.moving.length > 0) {
    if (run.isOutgrown()) return false;
    yield commit(front.advance(strideMm()));
  }

  const largestMm3 = run.fillCavities ? Infinity : SPECK_VOXELS * field.voxelMm ** 3;
  const filled = findCavities(lattice, record.cage()).filter(({ volumeMm3 }) => volumeMm3 <= largestMm3);
  if (filled.length === 0) return true;
  for (const { node } of filled) front.fill(node);
  front.completeLayout();
  yield commit(0);
  return true;
}

function replayedSnapshot(
  field: BalloonField,
  lattice: Lattice,
  journals: readonly Int32Array[],
  strideMm: number,
): Snapshot {
  const replay = () => SweptRecord.replay(lattice, journals).cage();
  return {
    strideMm,
    draft: () => cageToSurface(replay()),
    sound() {
      const cage = replay();
      return untangle(field.cageToWorld(cage), [field.pointsToWorld(cellCentres(lattice, cage.cells))], field.chordMm)!;
    },
  };
}
