import { detectEdgesOnThisThread } from '../../edges/detect-edges';
import { resolveEdgeSettings } from '../../edges/settings';
import type { EdgeMap, EdgeSettings } from '../../edges/types';
import { InputError } from '../../errors';
import type { Progress } from '../../progress';
import { spacingOf, voxelSizeOf } from '../../volume/affine';
import { add, normalize, scale, type Vec3 } from '../../volume/vec3';
import { containsVoxel, voxelToWorld, worldToVoxel, type Volume } from '../../volume/volume';
import { boundaryFinder } from '../boundary';
import { EdgeLocator } from '../edge-locator';
import { clicksOf } from '../hints';
import { FieldKernels } from '../field-kernels';
import { LevelGrid } from '../level-grid';
import { noiseNear } from '../noise';
import { boundaryNoise, edgeBlur } from '../region-field';
import { describePoint, placeSeed } from '../seeds';
import { quantile } from '../statistics';
import type { Limit, RegionField, RegionHints } from '../types';
import { applyWalls, wallsOf, type Wall } from '../walls';
import { Clearance, ON_EDGE } from './clearance';
import { levelsOf } from './levels';
import { INSIDE, OUTSIDE, Watershed } from './watershed';

/** A room is this many times as wide as the neck that leads to it, plus these voxels for the grid's coarseness. */
const ROOM_PER_NECK = 1.5;
const ROOM_SLACK_VOXELS = 0.4;
/** An exclusion parts from the seeds at the narrowest neck between them, if that has a radius below this. */
const WIDEST_PARTING_VOXELS = 16;
/** Gaps of a smaller radius are a detector's everyday flaws. The fit closes them, and they get no warning. */
const LEAST_GAP_VOXELS = 2;
const MOST_REPORTED_GAPS = 20;
/** The contrast is read along this many rays from the first seed, this many voxels to either side of the boundary. */
const RAYS = 100;
const FLANK_VOXELS = 2;

export interface EdgeHints extends RegionHints {
  readonly edges: Partial<EdgeSettings>;
  /** The radius of the widest gap in the edges that holds the surface back. */
  readonly widestGapMm: number;
}

/** Hints change more often than the map does. */
const latestMaps = new WeakMap<Volume, EdgeMap>();

function edgeMapOf(volume: Volume, given: Partial<EdgeSettings>, progress?: Progress): EdgeMap {
  const settings = resolveEdgeSettings(volume, given);
  if (JSON.stringify(latestMaps.get(volume)?.settings) !== JSON.stringify(settings)) {
    latestMaps.delete(volume);
    latestMaps.set(volume, detectEdgesOnThisThread(volume, settings, progress));
  }
  return latestMaps.get(volume)!;
}

/** The voxels that the seeds reach without crossing an edge, a gap in the edges or a wall, less the exclusions' share. */
function floodFromClicks(map: Volume, walls: readonly Wall[], hints: EdgeHints, progress?: Progress): Watershed {
  const { seedsMm, exclusionsMm = [], minRadiusMm = 0, widestGapMm } = hints;
  const voxelMm = voxelSizeOf(map.affine);
  const roomMm = (neckMm: number) => ROOM_PER_NECK * neckMm + ROOM_SLACK_VOXELS * voxelMm;
  const partingMm = exclusionsMm.length > 0 ? WIDEST_PARTING_VOXELS * voxelMm : 0;
  const clearance = new Clearance(
    map,
    walls,
    Math.max(roomMm(widestGapMm), minRadiusMm, partingMm) + voxelMm,
    progress,
  );
  const watershed = new Watershed(clearance);
  const cellAt = (pointMm: Vec3) => clearance.cellOf(...roundVoxel(worldToVoxel(map, pointMm)));
  const roomDepth = (neck: number) =>
    clearance.distanceOf(neck) > widestGapMm ? Infinity : clearance.depthOf(roomMm(clearance.distanceOf(neck)));

  const isFree = (seedMm: Vec3) => clearance.depthAt(cellAt(seedMm)) > ON_EDGE;
  if (!seedsMm.some(isFree)) {
    throw new InputError(
      'seed-on-edge',
      `The seed ${describePoint(seedsMm[0])} lies on an edge of the map, so it is not clear which side is meant. Move it into the region, or raise the thresholds.`,
    );
  }
  for (const seedMm of [...seedsMm.filter(isFree), ...seedsMm.filter((each) => !isFree(each))]) {
    if (watershed.flood(cellAt(seedMm), roomDepth, minRadiusMm)) continue;
    throw new InputError(
      'no-room',
      `A ball of radius ${minRadiusMm} mm has no room between the edges around the seed ${describePoint(seedMm)}. Give the narrowest gap a smaller radius, or raise the thresholds.`,
    );
  }
  const clicks = clicksOf(hints).filter(({ pointMm }) => containsVoxel(map, worldToVoxel(map, pointMm)));
  watershed.divide(clicks.map(({ pointMm, inside }) => ({ cell: cellAt(pointMm), label: inside ? INSIDE : OUTSIDE })));
  return watershed;
}

const roundVoxel = ([i, j, k]: Vec3): Vec3 => [Math.round(i), Math.round(j), Math.round(k)];

/** Whether any of the 27 voxels around a point passes a test. */
function someAround(voxel: Vec3, test: (i: number, j: number, k: number) => boolean): boolean {
  const [i, j, k] = roundVoxel(voxel);
  for (let z = k - 1; z <= k + 1; z++) {
    for (let y = j - 1; y <= j + 1; y++) for (let x = i - 1; x <= i + 1; x++) if (test(x, y, z)) return true;
  }
  return false;
}

function isAtEdge({ size, slices }: Volume, voxel: Vec3): boolean {
  return someAround(voxel, (i, j, k) => i >= 0 && i < size[0] && slices[k]?.[i + size[0] * j] === 1);
}

/** The heights of the steps at which rays from a seed leave the region through an edge. */
function stepsAround(seed: Vec3, map: Volume, levels: LevelGrid, scan: EdgeLocator): number[] {
  const spacing = spacingOf(map.affine);
  const rise = (at: Vec3, way: Vec3) => scan.valueAt(...add(at, way)) - scan.valueAt(...add(at, scale(way, -1)));
  return Array.from({ length: RAYS }, (_, ray) => {
    // A Fibonacci spiral spreads the rays evenly.
    const [height, angle] = [(2 * ray + 1) / RAYS - 1, ray * Math.PI * (3 - Math.sqrt(5))];
    const across = Math.sqrt(1 - height ** 2);
    let at = seed;
    while (levels.at(...at) > 0) at = add(at, scale([across * Math.cos(angle), across * Math.sin(angle), height], 0.5));
    if (!isAtEdge(map, at)) return 0;
    const uphill = normalize([
      rise(at, [1, 0, 0]) / spacing[0],
      rise(at, [0, 1, 0]) / spacing[1],
      rise(at, [0, 0, 1]) / spacing[2],
    ]);
    return Math.abs(rise(at, scale(uphill, FLANK_VOXELS)));
  }).filter((step) => step > 0);
}

/** The region that the Canny map encloses around the seeds. Its boundary has the same sub-voxel fit as any other. */
export function createEdgeField(volume: Volume, hints: EdgeHints, progress?: Progress): RegionField {
  if (!hints.seedsMm.length) throw new InputError('no-seed', 'There is no seed. Mark a point inside the region.');
  const walls = wallsOf(volume, hints);
  const [seed] = hints.seedsMm.map((seedMm) => placeSeed(volume, walls, seedMm));
  const { volume: map, settings } = edgeMapOf(volume, hints.edges, progress);
  const watershed = floodFromClicks(map, walls, hints, progress);
  const field = new FieldKernels();
  const levels = new LevelGrid(
    volume.size,
    (points) => {
      const values = levelsOf(watershed, points);
      applyWalls(volume, walls, values, points);
      return values;
    },
    field,
  );

  const voxelMm = voxelSizeOf(volume.affine);
  const blurred = new EdgeLocator(volume, voxelMm);
  const steps = stepsAround(seed, map, levels, blurred);
  const [faintest, contrast] = [0.05, 0.5].map((share) => quantile(steps, share) || settings.high * voxelMm || 1);
  const sigmaMm = edgeBlur(volume, seed, contrast);
  new EdgeLocator(volume, sigmaMm, field);
  const inside = blurred.valueAt(...seed);
  const { clearance } = watershed;
  const gapDepth = clearance.depthOf(LEAST_GAP_VOXELS * voxelMm);
  const isBeyondGap = (i: number, j: number, k: number) => {
    const cell = clearance.nearestCell(i, j, k);
    return watershed.labelOf(cell) === OUTSIDE && clearance.depthAt(cell) >= gapDepth;
  };
  return {
    estimate: {
      inside,
      contrast,
      noise: noiseNear(volume, seed, 0),
      sigmaMm,
      minRadiusMm: hints.minRadiusMm ?? 0,
      boundaryNoiseMm: boundaryNoise(volume, noiseNear(volume, seed, sigmaMm) / contrast, sigmaMm),
    },
    leaks: watershed
      .shutGaps(gapDepth)
      .slice(0, MOST_REPORTED_GAPS)
      .map((cell) => ({ positionMm: voxelToWorld(volume, clearance.voxelOf(cell)) })),
    level: levels.at,
    boundaryOffset: boundaryFinder(volume, field, walls, faintest),
    limitAt(i, j, k): Limit {
      for (const wall of walls) if (wall.clearanceMm(i, j, k) < voxelMm / 2) return wall.limit;
      return isAtEdge(map, [i, j, k]) && !someAround([i, j, k], isBeyondGap) ? 'edge' : 'opening';
    },
  };
}
