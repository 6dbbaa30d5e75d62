import { InputError } from '../../errors';
import type { Progress } from '../../progress';
import { distance, type Vec3 } from '../../volume/vec3';
import { containsVoxel, worldToVoxel, type Volume } from '../../volume/volume';
import { clicksOf, type VoxelClick } from '../hints';
import { describePoint, placeSeed } from '../seeds';
import type { Search } from '../subvolume';
import type { RegionHints } from '../types';
import { wallsOf } from '../walls';
import type { Prompt } from './cues';

/** No surface can pass between a seed and an exclusion that are nearer than this many voxels. */
const LEAST_APART_VOXELS = 0.9;

function placeExclusion(volume: Volume, pointMm: Vec3, seeds: readonly Vec3[]): Vec3 {
  const voxel = worldToVoxel(volume, pointMm);
  const exclusion = `The exclusion ${describePoint(pointMm)}`;
  if (!containsVoxel(volume, voxel)) {
    throw new InputError(
      'exclusion-outside-scan',
      `${exclusion} lies outside the scan. Give it in LPS millimetres; a point in RAS needs x and y negated.`,
    );
  }
  if (seeds.some((seed) => distance(seed, voxel) < LEAST_APART_VOXELS))
    throw new InputError('clicks-conflict', `${exclusion} lies within a voxel of a seed. Move or remove one of them.`);
  return voxel;
}

/** Checks the hints, and places them on the scan's voxels. */
export function promptFrom(volume: Volume, hints: RegionHints, progress?: Progress) {
  const { range, sigmaMm, minRadiusMm, boxMm, roughRadiusMm } = hints;
  if (!hints.seedsMm.length) throw new InputError('no-seed', 'There is no seed. Mark a point inside the region.');
  if (range && !(range[0] <= range[1])) {
    throw new InputError(
      'bad-range',
      `The range ${range.join(' to ')} is empty. Give the lower intensity first, then a higher one.`,
    );
  }
  const walls = wallsOf(volume, hints);
  const seeds = hints.seedsMm.map((seedMm) => placeSeed(volume, walls, seedMm));
  const clicks = clicksOf(hints).map(({ pointMm, inside }): VoxelClick => ({
    inside,
    voxel: inside ? worldToVoxel(volume, pointMm) : placeExclusion(volume, pointMm, seeds),
  }));
  let beats = 0;
  const heartbeat = () => progress?.('Finding the region', 1 - 0.8 ** beats++);
  const search: Search = { volume, walls, range, sigmaMm, minRadiusMm, heartbeat };
  const prompt: Prompt = { clicks, boxMm, roughRadiusMm };
  return { search, prompt, seeds };
}
