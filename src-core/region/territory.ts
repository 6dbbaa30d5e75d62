import { InputError } from '../errors';
import { voxelToWorld } from '../volume/volume';
import type { Vec3 } from '../volume/vec3';
import { bandLevels, type Band } from './band';
import { openExits, pinholesIn, plugsOf } from './fence';
import { floodFrom, floodWithin, TAKEN, withCells, type Flood, type ValueWindow } from './flood';
import { noiseNear } from './noise';
import { climb, depthsIn, necksOf, openingOf, type Neck } from './opening';
import { describePoint } from './seeds';
import { widerSubvolume, type Search, type Subvolume } from './subvolume';
import { cellToVoxel, resampleCells, sampleCells, voxelToCell, type CellGrid, type SampleGrid } from './cell-grid';
import type { SuspectedLeak } from './types';

/** Which intensities a region takes. */
export interface Tissue {
  readonly inside: number;
  readonly contrast: number;
  /** The values whose levels are positive, where that is the same everywhere. A flood then needs no levels. */
  readonly window?: ValueWindow;
  /** The levels of smoothed values at some points of the scan. They may be written to `spare`, which may be `values`. */
  levelsOf(values: Float32Array, points: SampleGrid, spare?: Float32Array): Float32Array;
}

/** A tissue, and as much of it as belongs with some seeds. */
export interface Territory extends Tissue {
  readonly sigmaMm: number;
  readonly minRadiusMm: number;
  readonly leaks: readonly SuspectedLeak[];
  holds(voxel: Vec3): boolean;
  /** The cells that it holds are TAKEN. */
  readonly extent: { readonly grid: CellGrid; readonly state: Uint8Array; readonly count: number };
  /** Whether a place of some smoothed intensity is of the tissue, but on or beyond the fence. Absent without one. */
  isFenced?(voxel: Vec3, value: number): boolean;
}

/** A hole must fall this many standard deviations of noise beyond the tissue's limit, or it is filled. */
const HOLE_DEVIATIONS = 3;
/** A level above this lies half a voxel or so from its zero. */
const CLEAR_LEVEL = 0.4;

export function bandTissue(band: Band): Tissue {
  return {
    inside: band.inside,
    contrast: Math.abs(band.step),
    levelsOf: (values, points, spare) => bandLevels(band, values, points, spare),
  };
}

/** A flood of a tissue, with its pinholes filled. */
export function floodedTerritory(
  search: Search,
  tissue: Tissue,
  subvolume: Subvolume,
  bare: Flood,
  seed: Vec3,
): Territory {
  const pinholes = pinholesOf(search, tissue, subvolume, bare, seed);
  return assemble(search, tissue, { subvolume, body: withCells(bare, pinholes), pinholes, minRadiusMm: 0, shut: [] });
}

/** All of a known tissue that is joined to the seeds, through openings of the least radius if one is given. */
export function territoryOf(search: Search, tissue: Tissue, first: Subvolume, seeds: readonly Vec3[]): Territory {
  const { minRadiusMm = 0 } = search;
  let bare: Flood | undefined;
  for (let subvolume = first; ;) {
    const here = subvolume;
    const starts = seeds.map((seed) => voxelToCell(here, seed));
    const { values, free } = subvolume;
    bare = tissue.window
      ? floodWithin(subvolume, starts, values, free, tissue.window, bare)
      : floodFrom(subvolume, starts, tissue.levelsOf(values, subvolume), free);
    if (!minRadiusMm) {
      const wider = widerSubvolume(search, subvolume, bare);
      if (!wider) return floodedTerritory(search, tissue, subvolume, bare, seeds[0]);
      subvolume = wider;
      continue;
    }
    const pinholes = pinholesOf(search, tissue, subvolume, bare, seeds[0]);
    const flood = withCells(bare, pinholes);
    const depths = depthsIn(subvolume, flood);
    const paths = starts.map((start) => climb(here, flood, depths, start, minRadiusMm));
    const { swept, levels: fence } = openingOf(subvolume, flood, depths, paths.flat(), minRadiusMm);
    const wider = widerSubvolume(search, subvolume, swept);
    if (wider) {
      subvolume = wider;
      continue;
    }
    paths.forEach((path, seed) => {
      const roomMm = depths[path[path.length - 1]];
      if (roomMm <= minRadiusMm && levelOf(tissue, cellToVoxel(here, path[0]), values[path[0]]) > 0)
        throw tooNarrowError(search, seeds[seed], roomMm);
    });
    const shut = necksOf(subvolume, flood, swept, depths);
    return assemble(search, tissue, { subvolume, body: swept, fence, pinholes, minRadiusMm, shut });
  }
}

function tooNarrowError({ volume, minRadiusMm }: Search, seed: Vec3, roomMm: number): InputError {
  return new InputError(
    'seed-too-narrow',
    `A ball of the least radius, ${minRadiusMm} mm, does not fit at the seed ${describePoint(voxelToWorld(volume, seed))}, ` +
      `where there is room for about ${Number(roomMm.toPrecision(2))} mm. Give a smaller radius, or a seed in a wider part.`,
  );
}

function levelOf(tissue: Tissue, voxel: Vec3, value: number): number {
  return tissue.levelsOf(Float32Array.of(value), { origin: voxel, step: [1, 1, 1], size: [1, 1, 1] })[0];
}

function pinholesOf({ volume }: Search, tissue: Tissue, subvolume: Subvolume, body: Flood, seed: Vec3): number[] {
  const levelAt = (cell: number) => levelOf(tissue, cellToVoxel(subvolume, cell), subvolume.values[cell]);
  return pinholesIn(
    subvolume,
    body,
    levelAt,
    (2 * HOLE_DEVIATIONS * noiseNear(volume, seed, subvolume.sigmaMm)) / tissue.contrast,
  );
}

interface Layout {
  readonly subvolume: Subvolume;
  readonly body: Flood;
  readonly fence?: Float32Array;
  readonly pinholes: readonly number[];
  readonly minRadiusMm: number;
  readonly shut: readonly Neck[];
}

function assemble({ volume }: Search, tissue: Tissue, layout: Layout): Territory {
  const { subvolume, body, fence, pinholes, minRadiusMm, shut } = layout;
  const { origin, step, size, sidesMm, cellMm, sigmaMm } = subvolume;
  const cellGrid = { origin, step, size, sidesMm, cellMm };
  const { state } = body;
  if (fence) openExits(volume, subvolume, body, fence);
  const plug = plugsOf(cellGrid, pinholes);
  return {
    inside: tissue.inside,
    contrast: tissue.contrast,
    sigmaMm,
    minRadiusMm,
    leaks: shut.map(({ voxel }) => ({ positionMm: voxelToWorld(volume, voxel) })),
    holds: (voxel) => state[voxelToCell(cellGrid, voxel)] === TAKEN,
    extent: { grid: cellGrid, state, count: body.cells.length },
    isFenced:
      fence &&
      ((voxel, value) =>
        sampleCells(cellGrid, fence, ...voxel) < CLEAR_LEVEL && levelOf(tissue, voxel, value) > CLEAR_LEVEL),
    levelsOf(values, points, spare) {
      const levels = tissue.levelsOf(values, points, spare);
      plug(levels, points);
      const fenced = fence && resampleCells(cellGrid, fence, points);
      if (fenced) for (let at = 0; at < levels.length; at++) if (fenced[at] < levels[at]) levels[at] = fenced[at];
      return levels;
    },
  };
}
