import { cageToSurface } from '../surface/cage';
import { surfaceToQuads } from '../surface/layout';
import { measureSurface } from '../surface/measure';
import { patchCount, type BezierSurface } from '../surface/types';
import { inflateOnLattice } from './lattice-balloon';
import type { Medium } from './medium';
import { rebuildLayout } from './rebuild';
import { settleCoarse, settleFine } from './settle';
import { inflateFromSeeds, radiusOfBall } from './star-balloon';
import type { Step } from './step';
import { cellCentres } from './swept-record';
import type { SegmentSettings, StepEvent } from './types';
import type { SoundSurface } from './untangle';

/** A lattice of this spacing runs through any branch three voxels across. Coarser ones double it. */
const FINE_CELL_VOXELS = 1.5;
const COARSEST_CELL_VOXELS = 12;
/** A small region can afford the scan's own resolution. */
const FINEST_CELL_VOXELS = 1;
const MOST_PATCHES_AT_FINEST = 12_000;
/** Keeps the most porous body within about 1.5 GB, by giving it larger patches. */
const MOST_PATCHES = 220_000;

function firstCellVoxels(radiusVoxels: number): number {
  const doublings = Math.floor(Math.log2(radiusVoxels / (3 * FINE_CELL_VOXELS)));
  return Math.min(FINE_CELL_VOXELS * 2 ** Math.max(doublings, 0), COARSEST_CELL_VOXELS);
}

/** The next smaller cell, unless none is left that is worth its patches. */
function finerCellVoxels(cellVoxels: number, patches: number): number | undefined {
  const cellFor = (budget: number) => cellVoxels * Math.sqrt(patches / budget);
  const finer =
    cellVoxels > FINE_CELL_VOXELS
      ? Math.max(cellVoxels / 2, FINE_CELL_VOXELS, cellFor(MOST_PATCHES))
      : Math.max(FINEST_CELL_VOXELS, cellFor(MOST_PATCHES_AT_FINEST));
  return finer < 0.8 * cellVoxels ? finer : undefined;
}

function fitStep(medium: Medium, before: Step, sound: SoundSurface): Step {
  const { volumeMm3, areaMm2 } = measureSurface(sound.surface);
  const patches = patchCount(sound.surface);
  const change: StepEvent =
    patches > before.patches
      ? { kind: 'split', message: `Split ${before.patches} patches into ${patches} where the shape bends.` }
      : { kind: 'rebuild', message: `Merged ${before.patches} patches into ${patches} where the shape is calm.` };
  return {
    ...before,
    phase: 'fit',
    patches,
    movingPatches: 0,
    volumeMm3,
    motionMm: Math.abs(volumeMm3 - before.volumeMm3) / areaMm2,
    energyMm2: 0,
    events: patches === before.patches ? [] : [change],
    snapshot: { strideMm: medium.voxelMm, draft: () => medium.worldToSurface(sound.surface), sound: () => sound },
  };
}

/**
 * The whole evolution, from the seeds or onward from a surface. Each layout inflates until it rests and is then fitted;
 * where the fit shows that it is too coarse for the region's features, it is rebuilt finer and goes on. The last step
 * is the one returned.
 */
export function* runCourse(medium: Medium, settings: SegmentSettings, start?: BezierSurface): Generator<Step, Step> {
  const seeds = settings.seedsMm.map((seed) => medium.worldToPoint(seed));
  const { voxelMm } = medium;
  const fillCavities = settings.fillCavities ?? false;
  let latest!: Step;
  function* follow<Result>(stage: Generator<Step, Result>): Generator<Step, Result> {
    for (let next = stage.next(); ; next = stage.next()) {
      if (next.done) return next.value;
      yield (latest = next.value);
    }
  }

  let surface = start;
  if (!surface) {
    const star = yield* follow(inflateFromSeeds(medium, seeds));
    surface = star.surface;
    if (star.settled) {
      const patchMm = Math.sqrt(measureSurface(surface).areaMm2 / patchCount(surface));
      const { sound } = settleCoarse(medium, surfaceToQuads(surface), patchMm, !fillCavities);
      if (sound) return fitStep(medium, latest, sound);
    }
  }

  let cellVoxels = firstCellVoxels(radiusOfBall(measureSurface(surface).volumeMm3) / voxelMm);
  for (let overgrown = false; ;) {
    const cellMm = cellVoxels * voxelMm;
    const front = rebuildLayout(medium, surface, seeds, cellMm, overgrown);
    const message = `Rebuilt the layout with patches about ${Number(cellMm.toPrecision(2))} mm across.`;
    const rebuilt: StepEvent = { kind: 'rebuild', message };
    yield* follow(inflateOnLattice(medium, front, { fillCavities, mostPatches: 1.5 * MOST_PATCHES }, rebuilt));
    const cage = front.record.cage();
    if (front.moving.length > 0) {
      overgrown = true;
      cellVoxels *= 1.5;
      surface = cageToSurface(cage);
      continue;
    }

    const finer = overgrown ? undefined : finerCellVoxels(cellVoxels, latest.patches);
    if (!finer) {
      return fitStep(medium, latest, settleFine(medium, cage, cellCentres(front.record.lattice, cage.cells), cellMm));
    }
    // A fine layout that can afford to be finer still does so untried: merging will save the patches again.
    const { fitted, sound } =
      cellVoxels > FINE_CELL_VOXELS
        ? settleCoarse(medium, cage, cellMm, !fillCavities)
        : { fitted: cage, sound: undefined };
    if (sound) return fitStep(medium, latest, sound);
    surface = cageToSurface(fitted);
    cellVoxels = finer;
  }
}
