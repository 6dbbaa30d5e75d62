import { createNet, gatherNet, NetSampler } from '../bezier/bicubic';
import { regularNodes } from '../bezier/interpolate';
import { cubes } from '../mesh/cube';
import { labelShells } from '../mesh/topology';
import { cageToSurface } from '../surface/cage';
import { measureSurface } from '../surface/measure';
import { sampleSurface, type SurfaceSamples } from '../surface/samples';
import { splitLongPatches } from '../surface/split';
import { patchCount, type BezierSurface } from '../surface/types';
import { add, distance, pointAt, scale, type Vec3 } from '../volume/vec3';
import { alongNormals, forcesOfInflation, inflateSamples } from './balloon-force';
import type { BalloonField } from './field';
import { DIRECTIONS } from './lattice';
import { comesWithin } from './measures';
import { descend, FREE_FORM } from './optimize';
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
/** The least cosine between a normal and the ray from the shell's centre. Above 0 the shell cannot cross itself. */
const LEAST_FACING = 0.4;
/** The least cosine between the normals of neighbouring probes of one patch. */
const LEAST_FLATNESS = 0.7;

const PROBES_A_SIDE = 5;
const prober = new NetSampler(regularNodes(PROBES_A_SIDE - 1));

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
function isUndistorted(surface: BezierSurface): boolean {
  const { shellOfVertex, shells } = labelShells(surface.patches, 16, surface.pointsMm.length / 3);
  const members = Array.from({ length: shells }, (): Vec3[] => []);
  shellOfVertex.forEach((shell, point) => members[shell].push(pointAt(surface.pointsMm, point)));
  const centres = members.map((points) => scale(points.reduce(add), 1 / points.length));
  const radii = members.map((points, shell) =>
    points.reduce((most, p) => Math.max(most, distance(p, centres[shell])), 0),
  );
  if (centres.some((a, i) => centres.some((b, j) => i < j && distance(a, b) <= radii[i] + radii[j]))) return false;

  const net = createNet();
  const { points, areaNormals: n } = prober;
  const cosine = (at: number, x: number, y: number, z: number) =>
    (n[at] * x + n[at + 1] * y + n[at + 2] * z) /
    Math.sqrt((n[at] ** 2 + n[at + 1] ** 2 + n[at + 2] ** 2) * (x * x + y * y + z * z));
  for (let patch = 0; patch < patchCount(surface); patch++) {
    gatherNet(surface.pointsMm, surface.patches, patch, net);
    prober.sample(net);
    const [x, y, z] = centres[shellOfVertex[surface.patches[16 * patch]]];
    for (let at = 0; at < points.length; at += 3) {
      const before = at < 3 * PROBES_A_SIDE ? Math.max(at - 3, 0) : at - 3 * PROBES_A_SIDE;
      if (!(cosine(at, points[at] - x, points[at + 1] - y, points[at + 2] - z) > LEAST_FACING)) return false;
      if (!(cosine(at, n[before], n[before + 1], n[before + 2]) > LEAST_FLATNESS)) return false;
    }
  }
  return true;
}

/**
 * Half of the way from each sample to its neighbours' mean, in two parts. The slide along the surface keeps the samples
 * evenly spread, and the bulge is what stiffness works against.
 */
function waysToNeighbours({ pointsMm, normals }: SurfaceSamples, patches: Uint32Array) {
  const slide = new Float64Array(pointsMm.length);
  const weights = new Float64Array(pointsMm.length / 3);
  const link = (from: number, to: number, weight: number) => {
    weights[from] += weight;
    weights[to] += weight;
    for (let c = 0; c < 3; c++) {
      const pull = weight * (pointsMm[3 * to + c] - pointsMm[3 * from + c]);
      slide[3 * from + c] += pull;
      slide[3 * to + c] -= pull;
    }
  };
  for (let base = 0; base < patches.length; base += 16) {
    for (let line = 0; line < 4; line++) {
      // Two patches hold each link along a side.
      const weight = line % 3 === 0 ? 0.5 : 1;
      for (let k = 0; k < 3; k++) {
        link(patches[base + 4 * line + k], patches[base + 4 * line + k + 1], weight);
        link(patches[base + 4 * k + line], patches[base + 4 * k + line + 4], weight);
      }
    }
  }
  const bulges = weights.map((weight, sample) => {
    const at = 3 * sample;
    const normalPull = slide[at] * normals[at] + slide[at + 1] * normals[at + 1] + slide[at + 2] * normals[at + 2];
    for (let c = at; c < at + 3; c++) slide[c] = (slide[c] - normalPull * normals[c]) / (2 * weight);
    return -normalPull / (2 * weight);
  });
  return { slide, bulges };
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
    const { slide, bulges } = waysToNeighbours(samples, current.patches);
    const inflation = inflateSamples(field, samples, bulges, strideMm);
    const { travels } = inflation;
    const patches = patchCount(current);
    let movingPatches = 0;
    for (let at = 0; at < current.patches.length; at += 16) {
      if (current.patches.subarray(at, at + 16).some((sample) => travels[sample] > strideMm / 2)) movingPatches++;
    }
    const motions = alongNormals(samples.normals, travels).map((motion, at) => motion + slide[at]);
    const moved = descend(FREE_FORM, current, () => motions);
    const longestMm = Math.max(LONGEST_PATCH_SHARE * radiusMm, LEAST_LONGEST_PATCH_VOXELS * field.voxelMm);
    const split = splitLongPatches(moved, longestMm);
    const settled = movingPatches === 0 && motionMm < strideMm / 20;
    const willMove =
      !settled && step < MOST_STEPS && patchCount(split) <= MOST_PATCHES_A_SHELL * shells && isUndistorted(split);
    const points = Array.from(travels, (_, sample) => pointAt(samples.pointsMm, sample));
    yield {
      phase: 'inflate',
      patches,
      movingPatches,
      motionMm,
      events,
      eulerNumber: 2 * shells,
      borderContact: points.find((point) => field.isNearBorder(...point) && field.limitAt(point) === 'border'),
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
