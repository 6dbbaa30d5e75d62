import { smoothBox } from '../edges/smooth-box';
import type { Progress } from '../progress';
import { spacingOf, voxelSizeOf } from '../volume/affine';
import { subtract, type Vec3 } from '../volume/vec3';
import type { Volume } from '../volume/volume';
import { boundaryFinder } from './boundary';
import { perAxis, trilinear, type SampleGrid } from './cell-grid';
import { ClickConstraints } from './click-constraints';
import { promptFrom } from './clicks/prompt';
import { sourceOfReading } from './clicks/reading-source';
import { Readings } from './clicks/readings';
import { EdgeLocator } from './edge-locator';
import { FieldKernels } from './field-kernels';
import { LevelGrid } from './level-grid';
import { noiseNear } from './noise';
import { inclusiveRange } from './range';
import { outOfRangeError } from './seeds';
import { clamp } from './statistics';
import type { Limit, RegionField, RegionHints } from './types';
import { applyWalls } from './walls';

/** A level above this lies clear of its zero. */
const CLEAR_LEVEL = 0.2;
/** No level beside a range's limit comes near this. */
const UNCLAMPED_LEVEL = 15;
/** The network's outline has been drawn onto the edges already. One that lies further from them is meant to. */
const GUIDED_REACH_VOXELS = 0.45;
/** A step this many times the noise pulls the boundary fully, so that noise alone never starts to. */
const LEAST_CONTRAST_TO_NOISE = 20;

/** Prepares the scan as the balloon feels it, from the clicks and any other hints. See docs/regions.md. */
export function createRegionField(volume: Volume, hints: RegionHints, progress?: Progress): RegionField {
  const { search, prompt, seeds } = promptFrom(volume, hints, progress);
  const { walls } = search;
  const range = hints.range && inclusiveRange(volume, hints.range);
  const readings = new Readings(search, prompt, hints);
  const source = sourceOfReading(search, readings.get(hints.candidate ?? 1), seeds);
  const freeLevelsOf = (points: SampleGrid, spare?: Float32Array) =>
    source.levelsOf(smoothBox(volume, points.origin, points.size, source.sigmaMm, spare), points, spare);
  const freeLevelAt = (voxel: Vec3) => {
    const corners: SampleGrid = {
      origin: perAxis((axis) => Math.floor(voxel[axis])),
      step: [1, 1, 1],
      size: [2, 2, 2],
    };
    return trilinear(freeLevelsOf(corners), 0, 2, 4, ...subtract(voxel, corners.origin));
  };

  const voxelMm = voxelSizeOf(volume.affine);
  const { contrast } = source;
  const sigmaMm = range ? source.sigmaMm : (hints.sigmaMm ?? edgeBlur(volume, seeds[0], contrast));
  const field = new FieldKernels();
  const edges = new EdgeLocator(volume, sigmaMm, field);
  for (const seed of seeds) {
    if (hints.range && !(freeLevelAt(seed) > 0))
      throw outOfRangeError(volume, seed, hints.range, edges.valueAt(...seed));
  }
  // A seed that a flood holds anyway must not push its exact boundary away.
  const doubtful = prompt.clicks.filter(
    ({ voxel, inside }) =>
      !source.exact || (inside ? freeLevelAt(voxel) <= (range ? 0 : CLEAR_LEVEL) : freeLevelAt(voxel) > -1),
  );
  const constraints = new ClickConstraints(volume, doubtful, prompt.clicks);
  // A range's own levels place its limits, if they are not clamped near them. That spares a second set of bricks.
  const isLevelExact = !!range && !!source.exact && !source.isFenced && !doubtful.length;
  const levels = new LevelGrid(
    volume.size,
    (points, spare) => {
      const values = freeLevelsOf(points, spare);
      constraints.applyTo(values, points);
      applyWalls(volume, walls, values, points);
      return values;
    },
    field,
    isLevelExact ? UNCLAMPED_LEVEL : 1,
  );
  const noise = noiseNear(volume, seeds[0], sigmaMm);
  const pulling = source.exact ? contrast : Math.max(contrast, LEAST_CONTRAST_TO_NOISE * noise);
  const edgeReachVoxels = source.exact ? 1 : GUIDED_REACH_VOXELS;
  const offsetMm = boundaryFinder(volume, field, walls, pulling, { range, isLevelExact, edgeReachVoxels });
  const noiseMm = boundaryNoise(volume, noise / contrast, sigmaMm);
  return {
    estimate: {
      inside: source.inside,
      contrast,
      noise: noiseNear(volume, seeds[0], 0),
      sigmaMm,
      minRadiusMm: source.minRadiusMm ?? 0,
      boundaryNoiseMm: noiseMm,
    },
    leaks: source.leaks ?? [],
    candidates: () => readings.list(),
    level: levels.at,
    boundaryOffset: doubtful.length
      ? (i, j, k, ni, nj, nk, reachMm) =>
          constraints.confine(offsetMm(i, j, k, ni, nj, nk, reachMm), i, j, k, ni, nj, nk)
      : offsetMm,
    isGapless: !source.isFenced,
    limitAt(i, j, k): Limit {
      for (const wall of walls) if (wall.clearanceMm(i, j, k) < voxelMm / 2) return wall.limit;
      return source.isFenced?.([i, j, k], edges.valueAt(i, j, k)) ? 'opening' : range ? 'range' : 'edge';
    },
  };
}

/**
 * Second derivatives need more blur than the level does: 0.7 voxel on a clean scan, 1.6 where noise is 1/4 of the
 * contrast.
 */
export function edgeBlur(volume: Volume, seed: Vec3, contrast: number): number {
  return voxelSizeOf(volume.affine) * clamp(0.6 + (4 * noiseNear(volume, seed, 0)) / contrast, 0.7, 2);
}

/**
 * Noise over the edge's slope, and the staircase that sampling leaves, most of all with thick slices. Set on phantoms.
 */
export function boundaryNoise(volume: Volume, noiseShare: number, sigmaMm: number): number {
  const spacing = spacingOf(volume.affine);
  const voxelMm = voxelSizeOf(volume.affine);
  const staircaseMm = 0.015 * voxelMm + 0.05 * (Math.max(...spacing) - Math.min(...spacing));
  return Math.hypot(3 * noiseShare * Math.hypot(sigmaMm, 0.8 * voxelMm), staircaseMm);
}
