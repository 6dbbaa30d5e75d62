import { CagePatches, cageToSurface } from '../surface/cage';
import { patchCount, type BezierSurface } from '../surface/types';
import type { BalloonField } from './field';
import { untangleInWorld, type FitRound } from './fit';
import { forcesOnSamples, meanMotionMm, motionLengths } from './forces';
import { comesWithin } from './measures';
import type { Step } from './step';
import type { StepEvent } from './types';
import type { SoundSurface } from './untangle';

/** A patch counts as moving in a round of the fit if one of its vertices goes further than this many voxels. */
const MOVING_VOXELS = 0.05;
/** A fit has settled if its last iteration moved the surface by less than this many voxels on average. */
const SETTLED_VOXELS = 0.05;

function changeOfLayout(before: number, patches: number): StepEvent[] {
  if (patches === before) return [];
  return patches > before
    ? [{ kind: 'split', message: `Split ${before} patches into ${patches} where the shape bends.` }]
    : [{ kind: 'rebuild', message: `Merged ${before} patches into ${patches} where the shape is calm.` }];
}

function movingQuads({ cage: { corners }, forces }: FitRound, leastMm: number): number {
  const lengths = motionLengths(forces);
  let count = 0;
  for (let at = 0; at < corners.length; at += 4) {
    const most = Math.max(
      lengths[corners[at]],
      lengths[corners[at + 1]],
      lengths[corners[at + 2]],
      lengths[corners[at + 3]],
    );
    if (most > leastMm) count++;
  }
  return count;
}

/** A step for each round of a fit, with the cage as the round found it and the forces that then moved it. */
export function* roundSteps(field: BalloonField, start: Step, rounds: readonly FitRound[]): Generator<Step, Step> {
  let latest = start;
  for (const [at, round] of rounds.entries()) {
    const { cage, forces } = round;
    const { snapshot } = latest;
    const patches = cage.corners.length / 4;
    let surface: BezierSurface | undefined;
    latest = {
      ...latest,
      phase: 'fit',
      patches,
      movingPatches: movingQuads(round, MOVING_VOXELS * field.voxelMm),
      motionMm: at === 0 ? 0 : meanMotionMm(rounds[at - 1].forces),
      events: [...changeOfLayout(latest.patches, patches), ...(round.events ?? [])],
      hasReached: (point, withinMm) => comesWithin((surface ??= cageToSurface(cage)), point, withinMm),
      snapshot: {
        strideMm: field.voxelMm,
        draft: () => cageToSurface(cage),
        // A cage may be tangled beyond repair before it is fitted. The step before is then the nearest sound surface.
        sound: () => untangleInWorld(field, cage) ?? snapshot.sound(),
        forces() {
          const patches = new CagePatches(cage.corners, cage.positionsMm.length / 3);
          return forcesOnSamples(forces, (motions) => patches.surfaceOf(motions));
        },
      },
    };
    yield latest;
  }
  return latest;
}

/** The step at which the fitted surface rests, after the step of the last of its rounds. */
export function restingStep(
  field: BalloonField,
  before: Step,
  rounds: readonly FitRound[],
  sound: SoundSurface,
  warnings: readonly StepEvent[] = [],
): Step {
  return {
    ...before,
    patches: patchCount(sound.surface),
    movingPatches: 0,
    motionMm: meanMotionMm(rounds[rounds.length - 1].forces),
    unsettled: rounds[rounds.length - 1].lastMotionMm > SETTLED_VOXELS * field.voxelMm,
    events: warnings,
    hasReached: (point, withinMm) => comesWithin(sound.surface, field.pointToWorld(point), withinMm),
    snapshot: { strideMm: field.voxelMm, draft: () => field.worldToSurface(sound.surface), sound: () => sound },
  };
}
