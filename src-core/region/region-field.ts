import { smoothBox } from '../edges/smooth-box';
import { InputError } from '../errors';
import type { Progress } from '../progress';
import { spacingOf, voxelSizeOf } from '../volume/affine';
import { subtract, type Vec3 } from '../volume/vec3';
import type { Volume } from '../volume/volume';
import { BoundaryFinder } from './boundary';
import { EdgeLocator } from './edge-locator';
import { LevelGrid } from './level-grid';
import { noiseNear } from './noise';
import { inclusiveRange, territoryInRange } from './range';
import { footingOf, onEdgeError, outOfRangeError, placeSeed } from './seeds';
import type { Search } from './subvolume';
import { clamp } from './statistics';
import { perAxis, trilinear, type SampleGrid } from './cell-grid';
import { territoryAround, type Territory } from './territory';
import type { Limit, RegionField, RegionHints } from './types';
import { applyWalls, wallsOf } from './walls';

/** Where two territories meet, both levels are near zero. Their sum plus this joins them, and matters nowhere else. */
const JOINING_LEVEL = 0.9;

/** Prepares the scan as the balloon feels it, from the seeds and any other hints. See docs/regions.md. */
export function createRegionField(volume: Volume, hints: RegionHints, progress?: Progress): RegionField {
  if (!hints.seedsMm.length) throw new InputError('no-seed', 'There is no seed. Mark a point inside the region.');
  if (hints.range && !(hints.range[0] < hints.range[1])) {
    throw new InputError(
      'bad-range',
      `The range ${hints.range.join(' to ')} is empty. Give the lower intensity first, then a higher one.`,
    );
  }
  const walls = wallsOf(volume, hints);
  const seeds = hints.seedsMm.map((seedMm) => placeSeed(volume, walls, seedMm));
  let surveys = 0;
  const heartbeat = () => progress?.('Surveying the region', 1 - 0.7 ** surveys++);
  const search: Search = { volume, walls, sigmaMm: hints.sigmaMm, minRadiusMm: hints.minRadiusMm, heartbeat };
  const range = hints.range && inclusiveRange(volume, hints.range);
  const territories = range ? [territoryInRange(search, range, seeds)] : territoriesAround(search, seeds);
  const levels = new LevelGrid(volume.size, (points) => {
    const joined = levelsOf(volume, territories, points);
    applyWalls(volume, walls, joined, points);
    return joined;
  });

  const voxelMm = voxelSizeOf(volume.affine);
  const contrast = Math.min(...territories.map((territory) => territory.contrast));
  const levelSigmaMm = Math.max(...territories.map((territory) => territory.sigmaMm));
  const sigmaMm = range ? levelSigmaMm : (hints.sigmaMm ?? edgeBlur(volume, seeds[0], contrast));
  const edges = new EdgeLocator(volume, sigmaMm);
  const boundary = new BoundaryFinder(volume, levels, edges, walls, contrast, range);
  for (const seed of seeds.filter((voxel) => !(levels.at(...voxel) > 0))) {
    throw hints.range ? outOfRangeError(volume, seed, hints.range, edges.valueAt(...seed)) : onEdgeError(volume, seed);
  }
  return {
    estimate: {
      inside: territories[0].inside,
      contrast,
      noise: noiseNear(volume, seeds[0], 0),
      sigmaMm,
      minRadiusMm: Math.max(...territories.map((territory) => territory.minRadiusMm)),
      boundaryNoiseMm: boundaryNoise(volume, noiseNear(volume, seeds[0], sigmaMm) / contrast, sigmaMm),
    },
    leaks: territories.flatMap(({ leaks }) => leaks),
    level: (i, j, k) => levels.at(i, j, k),
    boundaryOffset: (i, j, k, ni, nj, nk, reachMm) => boundary.offsetMm(i, j, k, ni, nj, nk, reachMm),
    limitAt(i, j, k): Limit {
      for (const wall of walls) if (wall.clearanceMm(i, j, k) < voxelMm / 2) return wall.limit;
      const fenced = territories.some((territory) => territory.isFenced([i, j, k], edges.valueAt(i, j, k)));
      return fenced ? 'opening' : range ? 'range' : 'edge';
    },
  };
}

/** A seed that lies in an earlier one's territory adds nothing. */
function territoriesAround(search: Search, seeds: readonly Vec3[]): Territory[] {
  const territories: Territory[] = [];
  for (const seed of seeds) {
    if (territories.some((territory) => territory.holds(seed))) continue;
    const { voxel, leastLevel } = footingOf(search.volume, seed);
    const territory = territoryAround(
      search,
      voxel,
      seeds.filter((other) => other !== seed),
    );
    if (!(levelAt(search.volume, territory, seed) > leastLevel)) throw onEdgeError(search.volume, seed);
    territories.push(territory);
  }
  return territories;
}

function levelAt(volume: Volume, territory: Territory, voxel: Vec3): number {
  const corners: SampleGrid = { origin: perAxis((axis) => Math.floor(voxel[axis])), step: [1, 1, 1], size: [2, 2, 2] };
  return trilinear(levelsOf(volume, [territory], corners), 0, 2, 4, ...subtract(voxel, corners.origin));
}

function levelsOf(volume: Volume, territories: readonly Territory[], points: SampleGrid): Float32Array {
  return territories
    .map((territory) => territory.levelsOf(smoothBox(volume, points.origin, points.size, territory.sigmaMm), points))
    .reduce((joined, next) =>
      joined.map((level, at) =>
        Math.max(level, next[at], Math.max(level, -1) + Math.max(next[at], -1) + JOINING_LEVEL),
      ),
    );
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
