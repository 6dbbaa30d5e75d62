import { Option } from 'commander';
import { clickHints } from '../region/hints';
import type { RegionHints } from '../region/types';
import type { Vec3 } from '../volume/vec3';
import { voxelToWorld, type Grid } from '../volume/volume';
import { parsePositive, parsePositiveCount, parseTriple, repeated } from './values';

interface GivenPoint {
  readonly point: Vec3;
  /** Its place among the points of all four flags, which the parser would otherwise forget. */
  readonly turn: number;
}

export interface ClickFlags {
  readonly seed?: readonly GivenPoint[];
  readonly seedVoxel?: readonly GivenPoint[];
  readonly exclude?: readonly GivenPoint[];
  readonly excludeVoxel?: readonly GivenPoint[];
  readonly candidate?: number;
  readonly roughRadius?: number;
}

export function clickOptions(): Option[] {
  let turn = 0;
  const points = repeated((text): GivenPoint => ({ point: parseTriple(text), turn: turn++ }));
  return [
    new Option('--seed <x,y,z>', 'a point inside the region; repeat for more').argParser(points),
    new Option('--seed-voxel <i,j,k>', 'a seed as a voxel index, from 0').argParser(points),
    new Option('--exclude <x,y,z>', 'a point outside it; seeds and exclusions count in order').argParser(points),
    new Option('--exclude-voxel <i,j,k>', 'an exclusion as a voxel index, from 0').argParser(points),
    new Option('--candidate <n>', 'take the nth reading of the first seed (default: 1)').argParser(parsePositiveCount),
    new Option('--rough-radius <mm>', 'about how far the region reaches from the first seed').argParser(parsePositive),
  ];
}

export function toClickHints(flags: ClickFlags, grid: Grid): RegionHints {
  const clicksOf = (inside: boolean, inMm: readonly GivenPoint[] = [], inVoxels: readonly GivenPoint[] = []) => [
    ...inMm.map(({ point, turn }) => ({ pointMm: point, inside, turn })),
    ...inVoxels.map(({ point, turn }) => ({ pointMm: voxelToWorld(grid, point), inside, turn })),
  ];
  const clicks = [
    ...clicksOf(true, flags.seed, flags.seedVoxel),
    ...clicksOf(false, flags.exclude, flags.excludeVoxel),
  ];
  return {
    ...clickHints(clicks.sort((a, b) => a.turn - b.turn)),
    candidate: flags.candidate,
    roughRadiusMm: flags.roughRadius,
  };
}
