import type { Vec3 } from '../volume/vec3';
import type { Volume } from '../volume/volume';
import { stepOf } from './band';
import { sampleEdges } from './edge-samples';
import { floodFrom } from './flood';
import { blurFor } from './noise';
import { firstSubvolume, subvolumeOver, type Search } from './subvolume';
import { median, spreadSample } from './statistics';
import { voxelToCell, type SampleGrid } from './cell-grid';
import { territoryOf, type Territory } from './territory';

export type Range = readonly [number, number];

/**
 * The scan is blurred until the region's middle intensity lies so many standard deviations of noise within the range.
 */
const MARGIN_TO_NOISE = 4.5;

/**
 * A range holds its ends. One that whole-numbered voxels can equal moves out by half a step; another, by a rounding.
 */
export function inclusiveRange({ type, slope, intercept }: Volume, [low, high]: Range): Range {
  const slack = (limit: number) => {
    const stored = (limit - intercept) / slope;
    const attained = !type.startsWith('float') && Math.abs(stored - Math.round(stored)) < 1e-3;
    return attained ? Math.abs(slope) / 2 : 1e-5 * Math.abs(limit) + 1e-30;
  };
  return [low - slack(low), high + slack(high)];
}

export function territoryInRange(search: Search, [low, high]: Range, seeds: readonly Vec3[]): Territory {
  const { volume } = search;
  const tissueOf = (inside: number, contrast: number) => ({
    inside,
    contrast,
    window: { zero: 0, gain: 1, low, high },
    levelsOf(values: Float32Array, _: SampleGrid, levels: Float32Array = new Float32Array(values.length)) {
      const gain = 2 / contrast;
      for (let at = 0; at < values.length; at++) {
        const above = values[at] - low;
        const below = high - values[at];
        levels[at] = gain * (above < below ? above : below);
      }
      return levels;
    },
  });
  const sharp = firstSubvolume(search, seeds, 0, search.sigmaMm ?? blurFor(volume, seeds[0], Infinity));
  const flood = floodFrom(
    sharp,
    seeds.map((seed) => voxelToCell(sharp, seed)),
    sharp.values,
    sharp.free,
    low,
    high,
  );
  const inside = median(spreadSample(flood.cells, 2000).map((cell) => sharp.values[cell]));
  const margin = Math.abs(Math.min(inside - low, high - inside));
  const edges = sampleEdges(sharp, flood, 0);
  const contrast = median(edges.map((edge) => Math.abs(stepOf(edge)))) || Math.min(2 * margin, Math.abs(inside)) || 1;
  const sigmaMm = search.sigmaMm ?? blurFor(volume, seeds[0], margin / MARGIN_TO_NOISE);
  const subvolume = sigmaMm === sharp.sigmaMm ? sharp : subvolumeOver(search, sharp.bounds, sigmaMm);
  return territoryOf(search, tissueOf(inside, contrast), subvolume, seeds);
}
