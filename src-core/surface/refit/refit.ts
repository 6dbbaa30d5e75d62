import { InputError } from '../../errors';
import { checkMesh, type Checked } from '../../mesh/check-mesh';
import type { Progress } from '../../progress';
import { tessellateChecked } from '../checked-tessellation';
import { cellCount, planDivisions } from '../divisions';
import { tessellatePatches } from '../tessellate';
import { patchCount, type BezierSurface, type Tessellation } from '../types';
import { decimate } from './decimate';
import { layoutFromTriangles, ownLayout, type Layout } from './first-layout';
import { Refitter } from './refitter';
import { largestSeamDegrees, meanDeviation, type Deviation } from './report';
import { linked, type LinkedSurface } from './foot-point';

export interface RefitOptions {
  /** How far the triangles of the result's mesh may lie from its patches. A tenth of the tolerance unless given. */
  readonly chordMm?: number;
  readonly progress?: Progress;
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

/** The result's own chord where that is of a fitting size, so that it is tessellated once; never an absurdly small one. */
function checkingChord(chordMm: number, toleranceMm: number): number {
  const fittingMm = CHECKING_CHORD_SHARE * toleranceMm;
  return Math.min(Math.max(chordMm, fittingMm / 5), Math.max(fittingMm, chordMm / 4));
}

/** The first layouts to try in turn. The last is the original's own, from which patches go one at a time. */
function* firstLayouts(original: LinkedSurface, toleranceMm: number, tick: () => void): Generator<Layout> {
  const divisions = planDivisions(original, SOURCE_CHORD_SHARE * toleranceMm);
  if (cellCount(divisions) <= Math.max(MOST_CELLS, MOST_CELLS_PER_PATCH * patchCount(original))) {
    const source = tessellatePatches(original, divisions);
    for (const boldness of BOLDNESS) {
      const triangles = decimate(source, toleranceMm, boldness, tick);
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
  const { chordMm = CHECKING_CHORD_SHARE * toleranceMm, progress = () => {} } = options;
  const checkingChordMm = checkingChord(chordMm, toleranceMm);
  const original = linked(surface);
  const resultOf = (result: BezierSurface, mesh: Checked<Tessellation>, deviationAt: Deviation, largestMm: number) => ({
    surface: result,
    mesh,
    deviationAt,
    report: {
      toleranceMm,
      patches: patchCount(result),
      originalPatches: patchCount(surface),
      meanDeviationMm: meanDeviation(result, deviationAt),
      largestDeviationMm: largestMm,
      largestSeamDegrees: largestSeamDegrees(result),
    },
  });

  for (const layout of firstLayouts(original, toleranceMm, () => progress('Laying out patches', 0))) {
    const refitter = new Refitter(original, layout, toleranceMm, progress);
    if (layout.surface !== original) refitter.fit();
    refitter.merge();
    const found = refitter.mesh.patchCount < patchCount(surface) && refitter.finish(checkingChordMm);
    if (!found || patchCount(found.surface) >= patchCount(surface)) continue;
    const mesh = chordMm === checkingChordMm ? checkMesh(found.mesh, true) : tessellateChecked(found.surface, chordMm);
    if (!mesh.check.valid) continue;
    const { deviations, matcher } = refitter;
    const used = refitter.mesh.usedPatches();
    const largestMm = used.reduce((most, patch) => Math.max(most, deviations.largestMm[patch]), 0);
    return resultOf(
      found.surface,
      mesh,
      ({ patch, u, v }) => matcher.deviationAt({ patch: used[patch], u, v }),
      largestMm,
    );
  }
  return resultOf(surface, tessellateChecked(surface, chordMm), () => 0, 0);
}
