import { InputError } from '../errors';
import { voxelToWorld } from '../volume/volume';
import type { Vec3 } from '../volume/vec3';
import { bandLevels } from './band';
import { fenceAround, openExits, pinholesIn } from './fence';
import { floodFrom, TAKEN, withCells, type Flood } from './flood';
import { noiseNear } from './noise';
import { climb, depthsIn, necksOf, openingOf, suspectsIn, type Neck } from './opening';
import { describePoint } from './seeds';
import { widerSite, type Setting, type Site } from './site';
import { studyRegion } from './study';
import { cellToVoxel, resampleCells, sampleCells, voxelToCell, type Lattice, type Points } from './survey';
import type { SuspectedLeak } from './types';

/** Which intensities a region takes. */
export interface Tissue {
  readonly inside: number;
  readonly contrast: number;
  /** The levels of smoothed values at some points of the scan. */
  levelsOf(values: Float32Array, points: Points): Float32Array;
}

/** A tissue, and as much of it as belongs with some seeds. */
export interface Territory extends Tissue {
  readonly sigmaMm: number;
  readonly minRadiusMm: number;
  readonly leaks: readonly SuspectedLeak[];
  /** Whether the survey found a voxel to be part of it. */
  holds(voxel: Vec3): boolean;
  /** Whether a place of some smoothed intensity is of the tissue, but on or beyond the fence. */
  isFenced(voxel: Vec3, value: number): boolean;
}

/** A hole must fall this many standard deviations of noise beyond the tissue's limit, or it is filled. */
const HOLE_DEVIATIONS = 3;
/** A level above this lies half a voxel or so from its zero. */
const CLEAR_LEVEL = 0.4;

/**
 * From a seed alone. Where other seeds lie outside it, it is fenced even with no leak, so as not to stray into theirs.
 */
export function territoryAround(setting: Setting, seed: Vec3, others: readonly Vec3[]): Territory {
  const { band, site, flood, body } = studyRegion(setting, seed);
  const tissue: Tissue = {
    inside: band.inside,
    contrast: Math.abs(band.step),
    levelsOf: (values, points) => bandLevels(band, values, points),
  };
  if (setting.minRadiusMm !== undefined) return territoryOf(setting, tissue, site, [seed], others);
  const pinholes = pinholesOf(setting, tissue, site, body, seed);
  const [whole, own] = [withCells(flood, pinholes), withCells(body, pinholes)];
  const layout = { site, body: own, pinholes, minRadiusMm: 0 };
  if (body === flood) {
    const fence = others.every((other) => holds(site, own.state, other)) ? undefined : fenceAround(site, whole, own);
    return assemble(setting, tissue, { ...layout, fence, shut: [], suspects: suspectsIn(site, whole, seed) });
  }
  const shut = necksOf(site, whole, own, depthsIn(site, whole));
  const minRadiusMm = Math.max(0, ...shut.map(({ radiusMm }) => radiusMm).filter(Number.isFinite));
  return assemble(setting, tissue, {
    ...layout,
    fence: fenceAround(site, whole, own),
    minRadiusMm,
    shut,
    suspects: [],
  });
}

/** All of a known tissue that is joined to the seeds, through openings of the least radius if one is given. */
export function territoryOf(
  setting: Setting,
  tissue: Tissue,
  first: Site,
  seeds: readonly Vec3[],
  others: readonly Vec3[],
): Territory {
  const { minRadiusMm = 0 } = setting;
  for (let site = first; ;) {
    const here = site;
    const starts = seeds.map((seed) => voxelToCell(here, seed));
    const levels = tissue.levelsOf(site.values, site);
    const bare = floodFrom(site, starts, levels, site.free);
    const pinholes = pinholesOf(setting, tissue, site, bare, seeds[0]);
    const flood = withCells(bare, pinholes);
    const depths = minRadiusMm ? depthsIn(site, flood) : undefined;
    const paths = depths ? starts.map((start) => climb(here, flood, depths, start, minRadiusMm)) : [];
    const opening = depths && openingOf(site, flood, depths, paths.flat(), minRadiusMm);
    const wider = widerSite(setting, site, opening?.swept ?? flood);
    if (wider) {
      site = wider;
      continue;
    }
    const layout = { site, pinholes, minRadiusMm };
    if (!depths || !opening) {
      const fence = others.every((other) => holds(here, flood.state, other))
        ? undefined
        : fenceAround(site, flood, flood);
      return assemble(setting, tissue, {
        ...layout,
        body: flood,
        fence,
        shut: [],
        suspects: suspectsIn(site, flood, seeds[0]),
      });
    }
    paths.forEach((path, seed) => {
      const roomMm = depths[path[path.length - 1]];
      if (roomMm <= minRadiusMm && levels[path[0]] > 0) throw tooNarrowError(setting, seeds[seed], roomMm);
    });
    const shut = necksOf(site, flood, opening.swept, depths);
    return assemble(setting, tissue, { ...layout, body: opening.swept, fence: opening.levels, shut, suspects: [] });
  }
}

function tooNarrowError({ volume, minRadiusMm }: Setting, seed: Vec3, roomMm: number): InputError {
  return new InputError(
    'seed-too-narrow',
    `A ball of the least radius, ${minRadiusMm} mm, does not fit at the seed ${describePoint(voxelToWorld(volume, seed))}, ` +
      `where there is room for about ${Number(roomMm.toPrecision(2))} mm. Give a smaller radius, or a seed in a wider part.`,
  );
}

function holds(lattice: Lattice, state: Uint8Array, voxel: Vec3): boolean {
  const { origin, step, size } = lattice;
  const within = voxel.every(
    (index, axis) => index > origin[axis] && index < origin[axis] + step[axis] * (size[axis] - 1),
  );
  return within && state[voxelToCell(lattice, voxel)] === TAKEN;
}

function levelOf(tissue: Tissue, voxel: Vec3, value: number): number {
  return tissue.levelsOf(Float32Array.of(value), { origin: voxel, step: [1, 1, 1], size: [1, 1, 1] })[0];
}

function pinholesOf({ volume }: Setting, tissue: Tissue, site: Site, body: Flood, seed: Vec3): number[] {
  const levelAt = (cell: number) => levelOf(tissue, cellToVoxel(site, cell), site.values[cell]);
  return pinholesIn(
    site,
    body,
    levelAt,
    (2 * HOLE_DEVIATIONS * noiseNear(volume, seed, site.sigmaMm)) / tissue.contrast,
  );
}

interface Layout {
  readonly site: Site;
  readonly body: Flood;
  readonly fence: Float32Array | undefined;
  readonly pinholes: readonly number[];
  readonly minRadiusMm: number;
  readonly shut: readonly Neck[];
  readonly suspects: readonly Neck[];
}

function assemble({ volume }: Setting, tissue: Tissue, layout: Layout): Territory {
  const { site, body, fence, pinholes, minRadiusMm, shut, suspects } = layout;
  const { origin, step, size, sidesMm, cellMm, sigmaMm } = site;
  const lattice = { origin, step, size, sidesMm, cellMm };
  const { state } = body;
  if (fence) openExits(volume, site, body, fence);
  const plugs = pinholes.length ? new Float32Array(state.length).fill(-1) : undefined;
  if (plugs) for (const cell of pinholes) plugs[cell] = 1;
  const leak = (neck: Neck) => ({ positionMm: voxelToWorld(volume, neck.voxel), shut: shut.includes(neck) });
  return {
    ...tissue,
    sigmaMm,
    minRadiusMm,
    leaks: [...shut, ...suspects].map(leak),
    holds: (voxel) => holds(lattice, state, voxel),
    isFenced: (voxel, value) =>
      !!fence && sampleCells(lattice, fence, ...voxel) < CLEAR_LEVEL && levelOf(tissue, voxel, value) > CLEAR_LEVEL,
    levelsOf(values, points) {
      const levels = tissue.levelsOf(values, points);
      const plugged = plugs && resampleCells(lattice, plugs, points);
      const fenced = fence && resampleCells(lattice, fence, points);
      if (plugged) for (let at = 0; at < levels.length; at++) if (plugged[at] > levels[at]) levels[at] = plugged[at];
      if (fenced) for (let at = 0; at < levels.length; at++) if (fenced[at] < levels[at]) levels[at] = fenced[at];
      return levels;
    },
  };
}
