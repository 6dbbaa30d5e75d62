import { triangulateQuads } from '../mesh/triangulate-quads';
import type { TriangleMesh } from '../mesh/types';
import type { Progress } from '../progress';
import { cageToSurface } from '../surface/cage';
import { surfaceToQuads } from '../surface/layout';
import { measureSurface } from '../surface/measure';
import { tessellate } from '../surface/tessellate';
import { patchCount, type BezierSurface } from '../surface/types';
import { CellLadder, MOST_PATCHES } from './cell-ladder';
import type { Settled } from './clicks';
import type { BalloonField } from './field';
import { restingStep, roundSteps } from './fit-steps';
import { inflateOnLattice } from './lattice-balloon';
import { pointInBulk, rebuildLayout } from './rebuild';
import { settleCoarse, settleFine } from './settle';
import { inflateFromSeeds } from './star-balloon';
import type { Step } from './step';
import { cellCentres } from './swept-record';
import type { StepEvent, BalloonSettings } from './types';

/** A final lattice this much coarser than the fine one, in voxels, loses detail that the user would miss. */
const WARNED_CELL_VOXELS = 2.2;

/** The chord of the mesh over which a lattice is laid, in its cells. */
const CHORD_CELLS = 1 / 6;

const inWords = (lengthMm: number) => `about ${Number(lengthMm.toPrecision(2))} mm across`;

function lostDetail(cellMm: number): StepEvent {
  const message = `The region is too intricate to follow in full: branches and gaps under ${inWords(2 * cellMm)} may be missing. Give a box, or crop the scan, to see them.`;
  return { kind: 'rebuild', message, warns: true };
}

function coarseMesh(chordMm: number): StepEvent {
  const message = `The surface is so intricate that the default chord of its mesh is lengthened to ${Number(chordMm.toPrecision(2))} mm. A chord that you give is kept.`;
  return { kind: 'rebuild', message, warns: true };
}

/**
 * The whole evolution, from the seeds or onward from a surface. Each layout inflates until it rests and is then fitted;
 * where the fit shows that it is too coarse for the region's features, it is rebuilt finer and goes on. The last step
 * is the one returned.
 */
export function* inflate(
  field: BalloonField,
  settings: BalloonSettings,
  start?: BezierSurface,
  mostPatches = MOST_PATCHES,
  progress?: Progress,
): Generator<Step, Step> {
  const seeds = settings.seedsMm.map((seed) => field.worldToPoint(seed));
  const { voxelMm } = field;
  const fillCavities = settings.fillCavities ?? false;
  let latest!: Step;
  function* follow<Result>(stage: Generator<Step, Result>): Generator<Step, Result> {
    for (let next = stage.next(); ; next = stage.next()) {
      if (next.done) return next.value;
      yield (latest = next.value);
    }
  }

  function* finish({ fit, sound }: Settled, warnings?: StepEvent[]): Generator<Step, Step> {
    return restingStep(field, yield* roundSteps(field, latest, fit.rounds), fit.rounds, sound, warnings);
  }

  let surface = start;
  if (!surface) {
    const star = yield* follow(inflateFromSeeds(field, seeds));
    surface = star.surface;
    if (star.settled) {
      const patchMm = Math.sqrt(measureSurface(surface).areaMm2 / patchCount(surface));
      const { settled } = settleCoarse(field, surfaceToQuads(surface), patchMm, !fillCavities, progress);
      if (settled) return yield* finish(settled);
    }
  }

  const { volumeMm3, areaMm2 } = measureSurface(surface);
  const ladder = new CellLadder((3 * volumeMm3) / areaMm2 / voxelMm, mostPatches);
  const meshOf = (standing: BezierSurface) => tessellate(standing, CHORD_CELLS * ladder.cell * voxelMm);
  for (let mesh: TriangleMesh = meshOf(surface); ;) {
    const cellMm = ladder.cell * voxelMm;
    const front = rebuildLayout(field, mesh, seeds, cellMm);
    const { record } = front;
    const rebuilt: StepEvent = { kind: 'rebuild', message: `Rebuilt the layout with patches ${inWords(cellMm)}.` };
    const isOutgrown = () => ladder.ascend(record.patchCount, (3 * record.volumeMm3) / record.areaMm2 / voxelMm);
    const rested = yield* follow(inflateOnLattice(field, front, rebuilt, { fillCavities, isOutgrown }));
    const cage = record.cage();
    if (!rested) {
      // A coarser lattice may not pass through the narrows that lead from the seeds to the bulk.
      surface = cageToSurface(cage);
      seeds.push(...pointInBulk(field, surface));
      mesh = meshOf(surface);
      continue;
    }

    const wasFine = ladder.isFine;
    if (!ladder.descend(record.patchCount)) {
      const settled = settleFine(field, cage, cellCentres(record.lattice, cage.cells), cellMm, progress);
      const warnings = ladder.cell > WARNED_CELL_VOXELS ? [lostDetail(cellMm)] : [];
      if (settled.sound.longerChordMm) warnings.push(coarseMesh(settled.sound.longerChordMm));
      return yield* finish(settled, warnings);
    }
    // A fine layout that can afford to be finer still does so untried: merging will save the patches again.
    const trial = wasFine ? undefined : settleCoarse(field, cage, cellMm, !fillCavities, progress);
    if (trial?.settled) return yield* finish(trial.settled);
    yield* roundSteps(field, latest, trial?.fitted?.rounds ?? []);
    // A lattice's own quads lie as near to the boundary as their patches do.
    mesh = trial?.fitted ? meshOf(cageToSurface(trial.fitted)) : triangulateQuads(cage);
  }
}
