import { voxelSizeOf } from '../volume/affine';
import { scale, type Vec3 } from '../volume/vec3';
import type { Volume } from '../volume/volume';
import { cellsBeside, extentOf, FREE, rimOf, TAKEN, type Flood } from './flood';
import { clamp } from './statistics';
import { boundsAround, latticeOver, perAxis, surveyOf, type Bounds, type Lattice, type Survey } from './survey';
import { freeCells, type Wall } from './walls';

/** What holds for every seed. */
export interface Setting {
  readonly volume: Volume;
  readonly walls: readonly Wall[];
  readonly sigmaMm?: number;
  readonly minRadiusMm?: number;
  /** Called before each survey, so that the work can be cancelled. */
  heartbeat(): void;
}

/** A survey with the walls in it, ready to be flooded. */
export interface Site extends Survey {
  readonly bounds: Bounds;
  readonly sigmaMm: number;
  /** Each cell's state before any flood. */
  readonly free: Uint8Array;
}

/** Enough for 128³ voxels, and little enough that a survey takes a fraction of a second. */
const MOST_CELLS = 2.2e6;
/** To measure openings against a small given radius, a survey may be this much finer. */
const MOST_CELLS_FOR_RADIUS = 12e6;
const LEAST_REACH_VOXELS = 40;
/** Cells left around a region, so that its edges and its nearest neighbours are in view. */
const MARGIN_CELLS = 6;
/** Cells in a region for each on its boundary. Below this, as in a tube 4 cells across, coarser cells would lose it. */
const LEAST_THICKNESS = 1.3;

export function firstSite(setting: Setting, seeds: readonly Vec3[], reachMm: number, sigmaMm: number): Site {
  const { volume } = setting;
  const around = seeds.map((seed) =>
    boundsAround(volume, seed, Math.max(reachMm, LEAST_REACH_VOXELS * voxelSizeOf(volume.affine))),
  );
  const low = perAxis((axis) => Math.min(...around.map((bounds) => bounds.low[axis])));
  const high = perAxis((axis) => Math.max(...around.map((bounds) => bounds.high[axis])));
  return siteOver(setting, { low, high }, sigmaMm);
}

function latticeFor({ volume, minRadiusMm }: Setting, bounds: Bounds) {
  const lattice = latticeOver(volume, bounds, MOST_CELLS);
  return minRadiusMm && 2 * lattice.cellMm > minRadiusMm ? latticeOver(volume, bounds, MOST_CELLS_FOR_RADIUS) : lattice;
}

export function siteOver(setting: Setting, bounds: Bounds, sigmaMm: number): Site {
  setting.heartbeat();
  const survey = surveyOf(setting.volume, latticeFor(setting, bounds), sigmaMm);
  return { ...survey, bounds, sigmaMm, free: freeCells(setting.volume, setting.walls, survey) };
}

/** Along each axis, whether a region runs out of its site at either end while the scan goes on. */
export function exitsOf(volume: Volume, site: Site, region: Flood) {
  const { first, last } = extentOf(site, region.cells);
  const below = first.map((cell, axis) => cell <= 1 && site.bounds.low[axis] > 0);
  const above = last.map((cell, axis) => cell >= site.size[axis] - 2 && site.bounds.high[axis] < volume.size[axis] - 1);
  return { first, last, below, above, any: [...below, ...above].includes(true) };
}

/** A site that reaches further where a region runs out of this one; undefined if none is needed, or would show it. */
export function widerSite(setting: Setting, site: Site, region: Flood): Site | undefined {
  const { origin, step, size, bounds: inView } = site;
  if (setting.volume.size.every((count, axis) => inView.low[axis] <= 0 && inView.high[axis] >= count - 1))
    return undefined;
  const { first, last, below, above, any } = exitsOf(setting.volume, site, region);
  if (!any) return undefined;
  const margin = (axis: number, runsOut: boolean) => (runsOut ? 0.75 * size[axis] : MARGIN_CELLS);
  const voxel = (axis: number, cell: number) =>
    clamp(Math.round(origin[axis] + step[axis] * cell), 0, setting.volume.size[axis] - 1);
  const low = perAxis((axis) => voxel(axis, first[axis] - margin(axis, below[axis])));
  const high = perAxis((axis) => voxel(axis, last[axis] + margin(axis, above[axis])));
  // What was in view stays in view if it can, since the seed's neighbours are part of the judgement.
  const generous = {
    low: perAxis((axis) => Math.min(low[axis], site.bounds.low[axis])),
    high: perAxis((axis) => Math.max(high[axis], site.bounds.high[axis])),
  };
  const thickness = region.cells.length / cellsBeside(site, region.cells, region.state, FREE).length;
  const bounds = [generous, { low, high }].find((tried) => {
    const coarsening = latticeFor(setting, tried).cellMm / site.cellMm;
    return coarsening <= 1 || thickness / coarsening >= LEAST_THICKNESS;
  });
  return bounds && siteOver(setting, bounds, site.sigmaMm);
}

/**
 * Just the part of a site that a flood fills and the cells beside it, in blocks of `side` cells along each axis. A block
 * is taken if any of its cells is, so that narrow openings stay open.
 */
export function cropTo(site: Site, flood: Flood, side = 1): { lattice: Lattice; flood: Flood } {
  const { first, last } = extentOf(site, flood.cells);
  const size = perAxis((axis) => Math.floor((last[axis] - first[axis]) / side) + 5);
  const lattice = {
    origin: perAxis((axis) => site.origin[axis] + site.step[axis] * (first[axis] - 2 * side + (side - 1) / 2)),
    step: scale(site.step, side),
    size,
    sidesMm: scale(site.sidesMm, side),
    cellMm: side * site.cellMm,
  };
  const state = rimOf(lattice);
  const [xs, ys, zs] = size.map((count, axis) =>
    new Int32Array(side * count).map((_, at) => clamp(first[axis] + at - 2 * side, 0, site.size[axis] - 1)),
  );
  const cells = new Int32Array(state.length);
  let count = 0;
  for (let z = side; z < zs.length - side; z++) {
    for (let y = side; y < ys.length - side; y++) {
      const from = site.size[0] * (ys[y] + site.size[1] * zs[z]);
      const row = size[0] * (((y / side) | 0) + size[1] * ((z / side) | 0));
      for (let x = side; x < xs.length - side; x++) {
        const cell = row + ((x / side) | 0);
        if (state[cell] === TAKEN) continue;
        state[cell] = flood.state[from + xs[x]];
        if (state[cell] === TAKEN) cells[count++] = cell;
      }
    }
  }
  return { lattice, flood: { cells: cells.subarray(0, count), state } };
}
