import { cageToSurface } from '../surface/cage';
import { surfaceToQuads } from '../surface/layout';
import { measureSurface } from '../surface/measure';
import { DEFAULT_CHORD_VOXELS } from '../surface/tessellate';
import { patchCount, type BezierSurface, type QuadMesh } from '../surface/types';
import { distance, pointAt } from '../volume/vec3';
import { isFaithful } from './audit';
import { fitCage } from './fit';
import { inflateOnLattice } from './lattice-balloon';
import type { Medium } from './medium';
import { rebuildLayout } from './rebuild';
import { inflateFromSeeds, radiusOfBall } from './star-balloon';
import type { Step } from './step';
import { cellCentres } from './swept-record';
import type { SegmentSettings, StepEvent } from './types';
import { soundOrUndefined, untangle, type SoundSurface } from './untangle';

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

function fitStep(medium: Medium, before: Step, cage: QuadMesh, fitted: QuadMesh, sound: SoundSurface): Step {
  const vertices = cage.positionsMm.length / 3;
  let motionMm = 0;
  for (let v = 0; v < vertices; v++) motionMm += distance(pointAt(cage.positionsMm, v), pointAt(fitted.positionsMm, v));
  return {
    ...before,
    phase: 'fit',
    movingPatches: 0,
    volumeMm3: measureSurface(sound.surface).volumeMm3,
    motionMm: motionMm / vertices,
    energyMm2: 0,
    events: [],
    snapshot: { strideMm: medium.voxelMm, draft: () => medium.worldToSurface(sound.surface), sound: () => sound },
  };
}

/**
 * The whole evolution, from the seeds or onward from a surface. Each layout inflates until it rests and is then fitted;
 * where the fit shows that its patches are too large for the shape, it is rebuilt finer and goes on. The last step is
 * the one returned.
 */
export function* runCourse(medium: Medium, settings: SegmentSettings, start?: BezierSurface): Generator<Step, Step> {
  const seeds = settings.seedsMm.map((seed) => medium.worldToPoint(seed));
  const { voxelMm } = medium;
  const chordMm = DEFAULT_CHORD_VOXELS * voxelMm;
  const fillCavities = settings.fillCavities ?? false;
  let latest!: Step;
  function* follow<Result>(stage: Generator<Step, Result>): Generator<Step, Result> {
    for (let next = stage.next(); ; next = stage.next()) {
      if (next.done) return next.value;
      yield (latest = next.value);
    }
  }
  const soundIfFaithful = (surface: BezierSurface, patchMm: number) =>
    isFaithful(medium, surface, patchMm, !fillCavities)
      ? soundOrUndefined(medium.surfaceToWorld(surface), chordMm)
      : undefined;

  let surface = start;
  if (!surface) {
    const star = yield* follow(inflateFromSeeds(medium, seeds, chordMm));
    surface = star.surface;
    if (star.settled) {
      const cage = surfaceToQuads(surface);
      const patchMm = Math.sqrt(measureSurface(surface).areaMm2 / patchCount(surface));
      const fitted = fitCage(medium, cage, patchMm);
      const sound = soundIfFaithful(cageToSurface(fitted), patchMm);
      if (sound) return fitStep(medium, latest, cage, fitted, sound);
    }
  }

  let cellVoxels = firstCellVoxels(radiusOfBall(measureSurface(surface).volumeMm3) / voxelMm);
  for (let overgrown = false; ;) {
    const cellMm = cellVoxels * voxelMm;
    const front = rebuildLayout(medium, surface, seeds, cellMm, overgrown);
    const message = `Rebuilt the layout with patches about ${Number(cellMm.toPrecision(2))} mm across.`;
    const rebuilt: StepEvent = { kind: 'rebuild', message };
    yield* follow(inflateOnLattice(medium, front, { chordMm, fillCavities, mostPatches: 1.5 * MOST_PATCHES }, rebuilt));
    const cage = front.record.cage();
    if (front.moving.length > 0) {
      overgrown = true;
      cellVoxels *= 1.5;
      surface = cageToSurface(cage);
      continue;
    }

    const fitted = fitCage(medium, cage, cellMm);
    const finer = overgrown ? undefined : finerCellVoxels(cellVoxels, latest.patches);
    if (!finer) {
      const fallbacks = [cage.positionsMm, cellCentres(front.record.lattice, cage.cells)];
      const sound = untangle(
        medium.cageToWorld(fitted),
        fallbacks.map((points) => medium.pointsToWorld(points)),
        chordMm,
      );
      return fitStep(medium, latest, cage, fitted, sound);
    }
    surface = cageToSurface(fitted);
    const sound = soundIfFaithful(surface, cellMm);
    if (sound) return fitStep(medium, latest, cage, fitted, sound);
    cellVoxels = finer;
  }
}
