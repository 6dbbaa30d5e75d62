import type { QuadMesh } from '../mesh/types';
import type { SurfaceSamples } from '../surface/samples';
import { pointAt } from '../volume/vec3';
import { refineQuads } from './adapt/refine';
import { CageSpace, quadSizeMm } from './cage-space';
import type { BalloonField } from './field';
import { optimizeShape, type ShapeGradient } from './optimize';
import type { Forces, StepEvent } from './types';
import { untangle, type SoundSurface } from './untangle';

/** The scan is asked for the boundary at every third iteration. In between, samples close in on the points last found. */
const SEARCH_EVERY = 3;
const FIRST_ITERATIONS = 9;
const ITERATIONS_AFTER_SPLIT = 6;
const MOST_SPLITS = 3;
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

/** The boundary is sought as far off as a patch of that size may start. */
function boundaryOffsets(field: BalloonField, space: CageSpace, { pointsMm, normals }: SurfaceSamples): Float64Array {
  return space.patchSizesMm.map((sizeMm, sample) =>
    field.boundaryOffset(pointsMm, normals, 3 * sample, Math.max(1.5 * field.voxelMm, sizeMm / 2)),
  );
}

/** The gradient of half the squared distance to the boundary, measured along the normals; NaN where there is none. */
function boundaryAttraction(field: BalloonField, space: CageSpace): ShapeGradient {
  const targets = new Float64Array(3 * space.patchSizesMm.length);
  const motions = new Float64Array(targets.length);
  let iteration = 0;
  return (samples) => {
    const { pointsMm, normals } = samples;
    if (iteration++ % SEARCH_EVERY === 0) {
      const offsets = boundaryOffsets(field, space, samples);
      for (let at = 0; at < targets.length; at++) targets[at] = pointsMm[at] + offsets[(at / 3) | 0] * normals[at];
    }
    for (let at = 0; at < targets.length; at += 3) {
      let offset = 0;
      for (let c = at; c < at + 3; c++) offset += (targets[c] - pointsMm[c]) * normals[c];
      for (let c = at; c < at + 3; c++) motions[c] = offset * normals[c];
    }
    return motions;
  };
}

/** The final fit, by Algorithm 8: moves a cage until its surface lies on the sub-voxel boundary. */
export function fitCage(field: BalloonField, cage: GuardedCage, smallMm: number, iterations = FIRST_ITERATIONS): Fit {
  const noiseMm = field.region.estimate.boundaryNoiseMm;
  const space = new CageSpace(cage, Math.max(smallMm, SMALL_PATCH_VOXELS * field.voxelMm), noiseMm, field.stiffness);
  const gradient = boundaryAttraction(field, space);
  const positionsMm = optimizeShape(space, cage.positionsMm, gradient, (steps) => steps === iterations);

  const offsets = boundaryOffsets(field, space, space.sample(positionsMm));
  const mostSquares = 16 * ((PATCH_ERROR_VOXELS * field.voxelMm) ** 2 + (PATCH_DEVIATIONS * noiseMm) ** 2);
  const misfits: number[] = [];
  space.largeQuads.forEach((quad, large) => {
    let squares = 0;
    for (let slot = 0; slot < 16; slot++) squares += offsets[space.samplesOfLarge[16 * large + slot]] ** 2;
    if (squares <= mostSquares) return;
    const own = cage.corners.subarray(4 * quad, 4 * quad + 4);
    if (own.some((vertex) => cage.pinned?.[vertex])) return;
    const isCut = own.some((v) => field.isNearBorder(...pointAt(positionsMm, v)));
    const roomyMm = (isCut ? ROOMY_CUT_PATCH_VOXELS : ROOMY_PATCH_VOXELS) * field.voxelMm + ROOMY_DEVIATIONS * noiseMm;
    if (quadSizeMm(cage, quad) > roomyMm) misfits.push(quad);
  });
  return {
    ...cage,
    positionsMm,
    rounds: [{ cage, forces: space.forces, lastMotionMm: space.lastMotionMm }],
    misfits,
    lostSamples: offsets.filter((offset) => !(Math.abs(offset) <= field.lostMm)).length,
    strandedSamples: offsets.filter(Number.isNaN).length,
  };
}

/** Splits the patches that do not fit, and only those, and fits again, for as long as `isHopeful` of each round. */
export function splitMisfits(
  field: BalloonField,
  first: Fit,
  smallMm: number,
  isHopeful: (before: Fit, after: Fit) => boolean = () => true,
): Fit {
  let fit = first;
  for (
    let split = 0;
    split < MOST_SPLITS && fit.misfits.length > (NEGLIGIBLE_SHARE * fit.corners.length) / 4;
    split++
  ) {
    const { corners, carry } = refineQuads(fit.corners, fit.positionsMm.length / 3, fit.misfits);
    const finer = {
      corners,
      positionsMm: carry(fit.positionsMm),
      fallbacks: fit.fallbacks.map(carry),
      pinned: fit.pinned,
    };
    const before = fit;
    const after = fitCage(field, finer, smallMm, ITERATIONS_AFTER_SPLIT);
    fit = { ...after, rounds: [...before.rounds, ...after.rounds] };
    if (!isHopeful(before, fit)) break;
  }
  return fit;
}

export function untangleInWorld(field: BalloonField, cage: GuardedCage): SoundSurface | undefined {
  const fallbacks = cage.fallbacks.map((positions) => field.pointsToWorld(positions));
  return untangle(field.cageToWorld(cage), fallbacks, field.chordMm);
}
