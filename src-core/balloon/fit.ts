import type { QuadMesh } from '../mesh/types';
import { refineQuads } from './adapt/refine';
import { cageSpace, quadSizeMm } from './cage-space';
import type { BalloonField } from './field';
import { optimizeShape } from './optimize';
import type { Forces, StepEvent } from './types';
import { untangle, widen, type SoundSurface } from './untangle';

/** The scan is asked for the boundary at every third iteration. In between, samples close in on the points last found. */
const SEARCH_EVERY = 3;
const FIRST_ITERATIONS = 9;
const ITERATIONS_AFTER_SPLIT = 6;
const MOST_SPLITS = 3;
/** The iterations of a fit and all of its splits. */
export const MOST_ITERATIONS = FIRST_ITERATIONS + MOST_SPLITS * ITERATIONS_AFTER_SPLIT;
/** So few misfits among so many patches are what noise gives, and not worth another fit of them all. */
const NEGLIGIBLE_SHARE = 0.005;
/** A patch is split only above this many voxels plus standard deviations of the boundary: less where that is sharp. */
const ROOMY_PATCH_VOXELS = 2;
const ROOMY_DEVIATIONS = 12;
/** The rim where the scan's border cuts a region is no feature of it, and is not worth the smallest patches. */
const ROOMY_CUT_PATCH_VOXELS = 4;
/** Patches up to this size hold all the detail that a scan has, and are sampled at their corners alone. */
const SMALL_PATCH_VOXELS = 2.2;
/** What a patch may add, in voxels, to the root mean square of its samples' distances from the boundary. */
const PATCH_ERROR_VOXELS = 0.06;
/** Noise alone seldom takes that mean over a patch beyond this many of its standard deviations. */
const PATCH_DEVIATIONS = 1.7;

/** A cage, with safer positions for its vertices should its surface cross itself; the safest come last. */
export interface GuardedCage extends QuadMesh {
  readonly fallbacks: readonly Float64Array[];
  /** Marks the vertices that no fit may move. Those beyond its end are free. */
  readonly pinned?: Uint8Array;
}

/** A cage as some iterations found it, and how far each force moved each of its vertices in them. */
export interface FitRound {
  readonly cage: GuardedCage;
  readonly forces: Forces<Float32Array>;
  /** The mean distance along the normals that the last iteration moved the vertices. */
  readonly lastMotionMm: number;
  readonly events?: readonly StepEvent[];
}

export interface Fit extends GuardedCage {
  readonly rounds: readonly FitRound[];
  /** The large quads that lie further from the boundary than noise explains. */
  readonly misfits: readonly number[];
  /** How many samples have no boundary close by. */
  readonly lostSamples: number;
  /** How many of those have none within half a patch. */
  readonly strandedSamples: number;
}

/** Whether a patch that does not fit is large enough to be split, and free to move. */
function isWorthSplitting(field: BalloonField, cage: GuardedCage, fitted: Float64Array, quad: number): boolean {
  let roomyVoxels = ROOMY_PATCH_VOXELS;
  for (let corner = 4 * quad; corner < 4 * quad + 4; corner++) {
    const vertex = cage.corners[corner];
    if (cage.pinned?.[vertex]) return false;
    if (field.isNearBorder(fitted[3 * vertex], fitted[3 * vertex + 1], fitted[3 * vertex + 2]))
      roomyVoxels = ROOMY_CUT_PATCH_VOXELS;
  }
  return (
    quadSizeMm(cage, quad) > roomyVoxels * field.voxelMm + ROOMY_DEVIATIONS * field.region.estimate.boundaryNoiseMm
  );
}

export interface FitOptions {
  readonly iterations?: number;
  /** Called before each iteration. It may throw to cancel. */
  readonly onIteration?: () => void;
}

/** The final fit, by Algorithm 8: moves a cage until its surface lies on the sub-voxel boundary. */
export function fitCage(
  field: BalloonField,
  cage: GuardedCage,
  smallMm: number,
  { iterations = FIRST_ITERATIONS, onIteration }: FitOptions = {},
): Fit {
  const { voxelMm } = field;
  const noiseMm = field.region.estimate.boundaryNoiseMm;
  return field.withKernels((kernels, scratch) => {
    const blocks = [cage.positionsMm, cage.corners, cage.pinned ?? new Uint8Array()].map((values) =>
      scratch.place(values),
    );
    const start = kernels.openFit(...blocks, Math.max(smallMm, SMALL_PATCH_VOXELS * voxelMm), voxelMm, noiseMm);
    const space = cageSpace(kernels);
    let iteration = 0;
    const attraction = (samples: number) => {
      onIteration?.();
      return kernels.attractToBoundary(samples, +(iteration++ % SEARCH_EVERY === 0));
    };
    const fitted = optimizeShape(space, start, attraction, (steps) => steps === iterations);

    const mostSquares = 16 * ((PATCH_ERROR_VOXELS * voxelMm) ** 2 + (PATCH_DEVIATIONS * noiseMm) ** 2);
    const [misfits, lostSamples, strandedSamples] = scratch.results(
      kernels.judgeFit(space.sample(fitted), mostSquares, field.lostMm),
    );
    const [positions, ...motions] = scratch.results(kernels.fitResults(fitted));
    const positionsMm = scratch.take(Float64Array, positions);
    const [boundary, stiffness, slide, [lastMotionMm]] = motions
      .slice(0, 4)
      .map((block) => scratch.take(Float32Array, block));
    return {
      ...cage,
      positionsMm,
      rounds: [{ cage, forces: { boundary, stiffness, slide }, lastMotionMm }],
      misfits: Array.from(scratch.take(Int32Array, misfits)).filter((quad) =>
        isWorthSplitting(field, cage, positionsMm, quad),
      ),
      lostSamples,
      strandedSamples,
    };
  });
}

export interface SplitOptions extends Pick<FitOptions, 'onIteration'> {
  /** Whether to go on after a round. */
  readonly isHopeful?: (before: Fit, after: Fit) => boolean;
  /** After the first split, fit only near the new patches. Lost samples are then counted only there. */
  readonly isLocal?: boolean;
}

/** Marks the vertices that are pinned already, and those more than two rings from the ones from `firstNew` on. */
function pinnedAwayFrom({ corners, positionsMm, pinned }: GuardedCage, firstNew: number): Uint8Array {
  const marks = widen(corners, widen(corners, new Uint8Array(positionsMm.length / 3).fill(1, firstNew)));
  for (let vertex = 0; vertex < marks.length; vertex++) marks[vertex] = (marks[vertex] ^ 1) | (pinned?.[vertex] ?? 0);
  return marks;
}

/** Splits the patches that do not fit, and only those, and fits again. */
export function splitMisfits(
  field: BalloonField,
  first: Fit,
  smallMm: number,
  { isHopeful = () => true, isLocal = false, onIteration }: SplitOptions = {},
): Fit {
  const { pinned } = first;
  let fit = first;
  for (
    let split = 0;
    split < MOST_SPLITS && fit.misfits.length > (NEGLIGIBLE_SHARE * fit.corners.length) / 4;
    split++
  ) {
    const before = fit;
    const vertexCount = fit.positionsMm.length / 3;
    const { corners, carry } = refineQuads(fit.corners, vertexCount, fit.misfits);
    const finer = { corners, positionsMm: carry(fit.positionsMm), fallbacks: fit.fallbacks.map(carry), pinned };
    const held = isLocal && split > 0 ? { ...finer, pinned: pinnedAwayFrom(finer, vertexCount) } : finer;
    const after = fitCage(field, held, smallMm, { iterations: ITERATIONS_AFTER_SPLIT, onIteration });
    fit = { ...after, pinned, rounds: [...before.rounds, ...after.rounds] };
    if (!isHopeful(before, fit)) break;
  }
  return fit;
}

export function untangleInWorld(field: BalloonField, cage: GuardedCage): SoundSurface | undefined {
  const fallbacks = cage.fallbacks.map((positions) => field.pointsToWorld(positions));
  return untangle(field.cageToWorld(cage), fallbacks, field.chordMm);
}
