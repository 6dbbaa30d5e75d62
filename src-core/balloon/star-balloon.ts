import { cubes } from '../mesh/cube';
import { labelShells } from '../mesh/topology';
import { cageToSurface } from '../surface/cage';
import { measureSurface } from '../surface/measure';
import { sampleSurface, type SurfaceSamples } from '../surface/samples';
import { splitLongPatches } from '../surface/split';
import { patchCount, type BezierSurface } from '../surface/types';
import { distance, pointAt, type Vec3 } from '../volume/vec3';
import { alongNormals, forcesOfInflation, inflateSamples } from './balloon-force';
import type { BalloonField } from './field';
import { DIRECTIONS } from './lattice';
import { comesWithin } from './measures';
import { FREE_FORM } from './optimize';
import type { Step } from './step';
import type { StepEvent } from './types';
import { soundOrUndefined } from './untangle';

/** A stride and the longest patch, as shares of the balloon's radius: motions stay well below a patch's size. */
const STRIDE_SHARE = 0.2;
const LONGEST_PATCH_SHARE = 0.5;
const LEAST_STRIDE_VOXELS = 0.6;
const LEAST_LONGEST_PATCH_VOXELS = 4;
/** Beyond these the strips have multiplied, or the front creeps, and a rebuilt layout does better. */
const MOST_PATCHES_A_SHELL = 700;
const MOST_STEPS = 40;

const radiusOfBall = (volumeMm3: number): number => Math.cbrt((3 * volumeMm3) / (4 * Math.PI));

/** A small rounded cube at each seed. Of seeds that nearly coincide, one gets it. */
function seedSurface(field: BalloonField, seeds: readonly Vec3[]): BezierSurface {
  const clearances = seeds.flatMap((seed) =>
    [0, 1, 2, 3, 4, 5].map((direction) => field.travel(...seed, ...pointAt(DIRECTIONS, direction), field.voxelMm)),
  );
  const halfSide = Math.max(Math.min(...clearances), field.voxelMm / 4);
  const apart = seeds.filter((seed, at) => seeds.slice(0, at).every((other) => distance(seed, other) > 4 * halfSide));
  return cageToSurface(cubes(apart, halfSide));
}

/** Whether every shell is star-shaped and unwrinkled, and no two are within each other's reach. */
function isUndistorted(field: BalloonField, { pointsMm, patches }: BezierSurface): boolean {
  const { shellOfVertex, shells } = labelShells(patches, 16, pointsMm.length / 3);
  return field.withKernels((kernels, scratch) => {
    const blocks = [pointsMm, patches, shellOfVertex].map((values) => scratch.place(values));
    return kernels.isUndistorted(...blocks, shells) === 1;
  });
}

/** Each sample's slide along the surface, and its bulge. See assembly/star.ts. */
function waysToNeighbours(field: BalloonField, { pointsMm, normals }: SurfaceSamples, patches: Uint32Array) {
  return field.withKernels((kernels, scratch) => {
    const blocks = [pointsMm, normals, patches].map((values) => scratch.place(values));
    const [slides, bulges] = scratch.results(kernels.waysToNeighbours(...blocks));
    return { slide: scratch.take(Float64Array, slides), bulges: scratch.take(Float64Array, bulges) };
  });
}

/** The patches with a sample that goes further than `leastMm`. */
function countMoving(patches: Uint32Array, travels: Float64Array, leastMm: number): number {
  let count = 0;
  for (let slot = 0; slot < patches.length; slot++) {
    if (!(travels[patches[slot]] > leastMm)) continue;
    count++;
    slot |= 15;
  }
  return count;
}

function borderContactOf(field: BalloonField, p: Float64Array): Vec3 | undefined {
  for (let at = 0; at < p.length; at += 3) {
    if (!field.isNearBorder(p[at], p[at + 1], p[at + 2])) continue;
    if (field.limitAt(pointAt(p, at / 3)) === 'border') return pointAt(p, at / 3);
  }
  return undefined;
}

/**
 * Algorithm 10 as the thesis gives it, from a cube at each seed: split, sample, force, deform. It runs until the
 * surface rests on the boundary (`settled`), or until one more step would distort it.
 */
export function* inflateFromSeeds(
  field: BalloonField,
  seeds: readonly Vec3[],
): Generator<Step, { surface: BezierSurface; settled: boolean }> {
  let surface = seedSurface(field, seeds);
  const shells = patchCount(surface) / 6;
  let events: StepEvent[] = [];
  let motionMm = 0;
  for (let step = 0; ; step++) {
    const current = surface;
    const { volumeMm3 } = measureSurface(current);
    const radiusMm = radiusOfBall(volumeMm3 / shells);
    const strideMm = Math.max(STRIDE_SHARE * radiusMm, LEAST_STRIDE_VOXELS * field.voxelMm);
    const samples = sampleSurface(current);
    const { slide, bulges } = waysToNeighbours(field, samples, current.patches);
    const inflation = inflateSamples(field, samples, bulges, strideMm);
    const { travels } = inflation;
    const patches = patchCount(current);
    const movingPatches = countMoving(current.patches, travels, strideMm / 2);
    const moved = FREE_FORM.lift(current, alongNormals(samples.normals, travels, slide));
    const longestMm = Math.max(LONGEST_PATCH_SHARE * radiusMm, LEAST_LONGEST_PATCH_VOXELS * field.voxelMm);
    const split = splitLongPatches(moved, longestMm);
    const settled = movingPatches === 0 && motionMm < strideMm / 20;
    const willMove =
      !settled &&
      step < MOST_STEPS &&
      patchCount(split) <= MOST_PATCHES_A_SHELL * shells &&
      isUndistorted(field, split);
    yield {
      phase: 'inflate',
      patches,
      movingPatches,
      motionMm,
      events,
      eulerNumber: 2 * shells,
      borderContact: borderContactOf(field, samples.pointsMm),
      hasReached: (target, withinMm) => comesWithin(current, target, withinMm),
      snapshot: {
        strideMm,
        draft: () => current,
        sound: () => soundOrUndefined(field.surfaceToWorld(current), field.chordMm)!,
        forces: willMove ? () => ({ ...forcesOfInflation(inflation), slide }) : undefined,
      },
    };
    if (!willMove) return { surface, settled };
    surface = split;
    motionMm = travels.reduce((sum, travel) => sum + Math.abs(travel), 0) / travels.length;
    events = split === moved ? [] : [{ kind: 'split', message: `Split ${patches} patches into ${patchCount(split)}.` }];
  }
}
