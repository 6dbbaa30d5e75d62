import type { Vec3 } from '../../volume/vec3';
import { bandOf } from '../band';
import { resampleCells, smoothCells } from '../cell-grid';
import { TAKEN } from '../flood';
import { blurFor, CONTRAST_TO_NOISE } from '../noise';
import { firstSubvolume, type Search } from '../subvolume';
import { bandTissue, territoryOf, type Territory, type Tissue } from '../territory';
import { inDetail } from './detail';
import type { Piece } from './piece';
import { tissueOfPiece, type PieceTissue } from './piece-tissue';
import type { Reading } from './readings';

/** Where two pieces meet, both levels are near zero. Their sum plus this joins them, and matters nowhere else. */
const JOINING_LEVEL = 0.9;
/** A flood's cells, blurred by one cell, fall to 1 / this a cell and a half beyond it. */
const NEARNESS_GAIN = 15;

/** What a field is made from. */
export interface RegionSource extends Tissue, Partial<Pick<Territory, 'minRadiusMm' | 'leaks' | 'isFenced'>> {
  readonly sigmaMm: number;
  /** Whether the intensities alone draw all of the boundary. */
  readonly exact?: boolean;
}

/** A flood alone, without the rest of its material, to which another piece might otherwise lead the surface. */
function isolated(flooded: Territory): Territory {
  const { grid, state } = flooded.extent;
  const nearness = smoothCells(
    grid,
    new Float32Array(state).map((each) => +(each === TAKEN)),
    grid.cellMm,
  );
  return {
    ...flooded,
    levelsOf(values, points) {
      const near = resampleCells(grid, nearness, points);
      return flooded.levelsOf(values, points).map((level, at) => Math.min(level, NEARNESS_GAIN * near[at] - 1));
    },
  };
}

function sourceOfPiece(search: Search, piece: Piece, alone: boolean): RegionSource & Partial<PieceTissue> {
  const { flooded, corrections, prompt } = piece;
  const own = flooded && (alone && (search.range || !corrections.length) ? flooded : isolated(flooded));
  if (own && !corrections.length) return { ...own, exact: true };
  const tissue = tissueOfPiece(search.volume, { ...piece, flooded: own });
  if (own) return { ...own, levelsOf: tissue.levelsOf };
  const wantedNoise = tissue.contrast / CONTRAST_TO_NOISE;
  return { ...tissue, sigmaMm: search.sigmaMm ?? blurFor(search.volume, prompt.clicks[0].voxel, wantedNoise) };
}

function united(sources: readonly RegionSource[]): RegionSource {
  if (sources.length === 1) return sources[0];
  return {
    inside: sources[0].inside,
    exact: sources.every(({ exact }) => exact),
    contrast: Math.min(...sources.map(({ contrast }) => contrast)),
    sigmaMm: Math.min(...sources.map(({ sigmaMm }) => sigmaMm)),
    levelsOf: (values, points) =>
      sources
        .map((source) => source.levelsOf(values, points))
        .reduce((joined, next) =>
          joined.map((level, at) =>
            Math.max(level, next[at], Math.max(level, -1) + Math.max(next[at], -1) + JOINING_LEVEL),
          ),
        ),
  };
}

/**
 * The levels of a reading. A least radius keeps what a ball of that radius reaches, and a radius of 0 takes all that is
 * joined to the seeds and of their intensities.
 */
export function sourceOfReading(search: Search, reading: Reading, seeds: readonly Vec3[]): RegionSource {
  const sources = reading.map((piece) => sourceOfPiece(search, inDetail(search, piece), reading.length === 1));
  if (search.minRadiusMm === undefined || search.range) return united(sources);
  const source = united(
    sources.map((each) => {
      const band = !search.minRadiusMm && each.edges && bandOf([{ voxel: seeds[0], value: each.inside }], each.edges);
      return band ? { ...bandTissue(band), sigmaMm: each.sigmaMm } : each;
    }),
  );
  return {
    ...territoryOf(search, source, firstSubvolume(search, seeds, 0, source.sigmaMm), seeds),
    exact: source.exact,
  };
}
