import { InputError } from '../../errors';
import { checkMesh, type Checked } from '../../mesh/check-mesh';
import type { Progress } from '../../progress';
import { startWorkers } from '../../threads/team';
import { tessellateChecked } from '../checked-tessellation';
import { cellCount, planDivisions } from '../divisions';
import { tessellatePatches } from '../tessellate';
import { patchCount, type BezierSurface, type Tessellation } from '../types';
import { decimate } from './decimation/decimate';
import { layoutFromTriangles, ownLayout, type Layout } from './first-layout';
import { Refitter } from './refitter';
import { RefitProgress } from './refit-progress';
import { meanDeviation, type Deviation } from './report';
import type { Frame } from './shared-memory';

export interface RefitOptions {
  /** How far the triangles of the result's mesh may lie from its patches. A tenth of the tolerance unless given. */
  readonly chordMm?: number;
  readonly progress?: Progress;
  /** The most threads to use, the caller's included. The result does not depend on it. */
  readonly threads?: number;
}

export interface RefitReport {
  readonly toleranceMm: number;
  readonly patches: number;
  readonly originalPatches: number;
  /** The distance from the result to the original, averaged over the result's area. */
  readonly meanDeviationMm: number;
  /** The largest distance that dense samples of either surface have from the other. */
  readonly largestDeviationMm: number;
  readonly largestSeamDegrees: number;
}

export interface Refit {
  readonly surface: BezierSurface;
  readonly mesh: Checked<Tessellation>;
  readonly deviationAt: Deviation;
  readonly report: RefitReport;
}

/** Crossings are sought on triangles that lie within this share of the tolerance of their patches. */
const CHECKING_CHORD_SHARE = 0.1;
/** The decimation starts from triangles that lie within this share of it. */
const SOURCE_CHORD_SHARE = 0.7;
/** A tolerance that needs more cells than this for each patch, and in all, leaves next to nothing to merge. */
const MOST_CELLS_PER_PATCH = 12;
const MOST_CELLS = 50_000;
/** A first layout may have this many patches more than the original, and still end with fewer. */
const MERGED_EASILY = 100;
/** If a bold first layout cannot be mended, a finer one is tried. */
const BOLDNESS = [1, 0.5];
/** A larger surface is sure to need the workers, which can start while it is laid out. */
const THREADED_PATCHES = 2000;
/** At this many tolerances from its middle, a 32-bit float places a point to 0.4% of the tolerance. */
const MOST_REACH = 2 ** 17;

/** Beyond the surface's own size, a larger tolerance allows nothing more. One that floats cannot resolve is widened. */
function frameOf({ pointsMm }: BezierSurface, toleranceMm: number): Frame {
  const [low, high] = [
    [Infinity, Infinity, Infinity],
    [-Infinity, -Infinity, -Infinity],
  ];
  for (let at = 0; at < pointsMm.length; at++) {
    low[at % 3] = Math.min(low[at % 3], pointsMm[at]);
    high[at % 3] = Math.max(high[at % 3], pointsMm[at]);
  }
  const reachMm = Math.max(...high.map((end, axis) => end - low[axis])) / 2;
  return {
    centreMm: [(low[0] + high[0]) / 2, (low[1] + high[1]) / 2, (low[2] + high[2]) / 2],
    unitMm: Math.min(Math.max(toleranceMm, reachMm / MOST_REACH), 4 * reachMm),
  };
}

/** The result's own chord where that is of a fitting size, so that it is tessellated once; never an absurdly small one. */
function checkingChord(chordMm: number, toleranceMm: number): number {
  const fittingMm = CHECKING_CHORD_SHARE * toleranceMm;
  return Math.min(Math.max(chordMm, fittingMm / 5), Math.max(fittingMm, chordMm / 4));
}

/** The first layouts to try in turn. The last is the original's own, from which patches go one at a time. */
function* firstLayouts(original: BezierSurface, toleranceMm: number, progress: RefitProgress): Generator<Layout> {
  const divisions = planDivisions(original, SOURCE_CHORD_SHARE * toleranceMm);
  if (cellCount(divisions) <= Math.max(MOST_CELLS, MOST_CELLS_PER_PATCH * patchCount(original))) {
    const source = tessellatePatches(original, divisions);
    for (const boldness of BOLDNESS) {
      const triangles = decimate(source, toleranceMm, boldness, (share) => progress.reach('Laying out patches', share));
      const layout = layoutFromTriangles(source, triangles);
      if (patchCount(layout.surface) >= patchCount(original) + MERGED_EASILY) break;
      yield layout;
    }
  }
  yield ownLayout(original);
}

/**
 * A surface of the same topology with few patches, free of crossings, such that each of the two lies within the tolerance
 * of the other. Where there is none with fewer patches to be found, it is the original. docs/refit.md has the method.
 */
export function refit(surface: BezierSurface, toleranceMm: number, options: RefitOptions = {}): Refit {
  if (!(toleranceMm > 0 && toleranceMm < Infinity)) {
    throw new InputError('bad-tolerance', `The tolerance is ${toleranceMm} mm. Give a distance above 0.`);
  }
  const { chordMm = CHECKING_CHORD_SHARE * toleranceMm, threads } = options;
  const checkingChordMm = checkingChord(chordMm, toleranceMm);
  const progress = new RefitProgress(options.progress);
  const frame = frameOf(surface, toleranceMm);
  const refitterFrom = (layout: Layout) => new Refitter(surface, layout, frame, progress, threads);
  const resultOf = (result: BezierSurface, mesh: Checked<Tessellation>, refitter: Refitter, deviationAt: Deviation) => {
    const report = {
      toleranceMm,
      patches: patchCount(result),
      originalPatches: patchCount(surface),
      meanDeviationMm: meanDeviation(result, deviationAt),
      ...refitter.extremes(),
    };
    progress.reach('Seeking crossings', 1);
    return { surface: result, mesh, deviationAt, report };
  };

  progress.reach('Laying out patches', 0);
  if (patchCount(surface) > THREADED_PATCHES) startWorkers(threads);
  for (const layout of frame.unitMm > toleranceMm ? [] : firstLayouts(surface, frame.unitMm, progress)) {
    const refitter = refitterFrom(layout);
    const found = refitter.run(checkingChordMm);
    if (!found) continue;
    const mesh = chordMm === checkingChordMm ? checkMesh(found.mesh, true) : tessellateChecked(found.surface, chordMm);
    if (mesh.check.valid) return resultOf(found.surface, mesh, refitter, refitter.deviation());
  }
  return resultOf(surface, tessellateChecked(surface, chordMm), refitterFrom(ownLayout(surface)), () => 0);
}
