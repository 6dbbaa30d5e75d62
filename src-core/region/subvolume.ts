import { voxelSizeOf } from '../volume/affine';
import type { Vec3 } from '../volume/vec3';
import type { Volume } from '../volume/volume';
import { borderOf, extentOf, type Flood } from './flood';
import { clamp } from './statistics';
import { boundsAround, cellGridOver, perAxis, cellImageOf, type Bounds, type CellImage } from './cell-grid';
import type { RegionHints } from './types';
import { freeCells, type Wall } from './walls';

/** What holds for every seed. */
export interface Search {
  readonly volume: Volume;
  readonly walls: readonly Wall[];
  readonly sigmaMm?: number;
  readonly minRadiusMm?: number;
  readonly range?: RegionHints['range'];
  /** The cells that a subvolume may have, where the usual number is too few. */
  readonly mostCells?: number;
  /** Called before each subvolume, so that the work can be cancelled. */
  heartbeat(): void;
}

/** A subvolume with the walls in it, ready to be flooded. */
export interface Subvolume extends CellImage {
  readonly bounds: Bounds;
  readonly sigmaMm: number;
  /** Each cell's state before any flood. */
  readonly free: Uint8Array;
}

/** Enough for 128³ voxels, and little enough that a subvolume takes a fraction of a second. */
const MOST_CELLS = 2.2e6;
/** To measure openings against a small given radius, a subvolume may be this much finer. */
const MOST_CELLS_FOR_RADIUS = 12e6;
const LEAST_REACH_VOXELS = 40;
/** Cells left around a region, so that its edges and its nearest neighbours are in view. */
const MARGIN_CELLS = 6;
/** Cells in a region for each on its boundary. Below this, as in a tube 4 cells across, coarser cells would lose it. */
const LEAST_THICKNESS = 1.3;

export function firstSubvolume(search: Search, seeds: readonly Vec3[], reachMm: number, sigmaMm: number): Subvolume {
  const { volume } = search;
  const around = seeds.map((seed) =>
    boundsAround(volume, seed, Math.max(reachMm, LEAST_REACH_VOXELS * voxelSizeOf(volume.affine))),
  );
  const low = perAxis((axis) => Math.min(...around.map((bounds) => bounds.low[axis])));
  const high = perAxis((axis) => Math.max(...around.map((bounds) => bounds.high[axis])));
  return subvolumeOver(search, { low, high }, sigmaMm);
}

function cellGridFor({ volume, minRadiusMm, mostCells = MOST_CELLS }: Search, bounds: Bounds) {
  const cellGrid = cellGridOver(volume, bounds, mostCells);
  return minRadiusMm && 2 * cellGrid.cellMm > minRadiusMm
    ? cellGridOver(volume, bounds, MOST_CELLS_FOR_RADIUS)
    : cellGrid;
}

export function subvolumeOver(search: Search, bounds: Bounds, sigmaMm: number): Subvolume {
  search.heartbeat();
  const image = cellImageOf(search.volume, cellGridFor(search, bounds), sigmaMm);
  return { ...image, bounds, sigmaMm, free: freeCells(search.volume, search.walls, image) };
}

/** Along each axis, whether a region runs out of its subvolume at either end while the scan goes on. */
export function exitsOf(volume: Volume, subvolume: Subvolume, region: Flood) {
  const { first, last } = extentOf(subvolume, region.cells);
  const below = first.map((cell, axis) => cell <= 1 && subvolume.bounds.low[axis] > 0);
  const above = last.map(
    (cell, axis) => cell >= subvolume.size[axis] - 2 && subvolume.bounds.high[axis] < volume.size[axis] - 1,
  );
  return { first, last, below, above, any: [...below, ...above].includes(true) };
}

/** A subvolume that reaches further where a region runs out of this one; undefined if none is needed, or would show it. */
export function widerSubvolume(search: Search, subvolume: Subvolume, region: Flood): Subvolume | undefined {
  const { origin, step, size, bounds: inView } = subvolume;
  if (search.volume.size.every((count, axis) => inView.low[axis] <= 0 && inView.high[axis] >= count - 1))
    return undefined;
  const { first, last, below, above, any } = exitsOf(search.volume, subvolume, region);
  if (!any) return undefined;
  const margin = (axis: number, runsOut: boolean) => (runsOut ? 0.75 * size[axis] : MARGIN_CELLS);
  const voxel = (axis: number, cell: number) =>
    clamp(Math.round(origin[axis] + step[axis] * cell), 0, search.volume.size[axis] - 1);
  const low = perAxis((axis) => voxel(axis, first[axis] - margin(axis, below[axis])));
  const high = perAxis((axis) => voxel(axis, last[axis] + margin(axis, above[axis])));
  // What was in view stays in view if it can, since the seed's neighbours are part of the judgement.
  const generous = {
    low: perAxis((axis) => Math.min(low[axis], subvolume.bounds.low[axis])),
    high: perAxis((axis) => Math.max(high[axis], subvolume.bounds.high[axis])),
  };
  const thickness = region.cells.length / borderOf(subvolume, region).length;
  const bounds = [generous, { low, high }].find((tried) => {
    const coarsening = cellGridFor(search, tried).cellMm / subvolume.cellMm;
    return coarsening <= 1 || thickness / coarsening >= LEAST_THICKNESS;
  });
  return bounds && subvolumeOver(search, bounds, subvolume.sigmaMm);
}
