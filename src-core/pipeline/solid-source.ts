import { InputError } from '../errors';
import type { Progress } from '../progress';
import { shapeTool, widened } from '../region/edits/operations';
import { maskToLevelSet } from '../region/labels/label-sets';
import { seededLabel } from '../region/labels/seeded-label';
import { fieldOfDepth } from '../region/level-set/depth-field';
import { depthOnGrid, isEmptySet, type LevelSet } from '../region/level-set/level-set';
import { unpackShape, type Shape } from '../region/level-set/shape';
import { thresholdLevelSet } from '../region/level-set/threshold';
import { createRegionField } from '../region/region-field';
import type { RegionField } from '../region/types';
import { containsVoxel, worldToVoxel, type Volume } from '../volume/volume';
import type { SegmentSettings } from './settings';

/** A balloon needs its seed this deep inside, in voxels, to start from. */
const LEAST_SEED_DEPTH = 0.25;

/** A region's field, and what else its source knows. */
export interface RegionSource extends RegionField {
  /** The whole solid, where the source has it. The surface is then laid straight onto it. */
  readonly solid?: LevelSet;
  /** There is nothing for a balloon to start from. */
  readonly isSeedless?: boolean;
}

function sourceOf(volume: Volume, solid: LevelSet | undefined, isSeedless: boolean): RegionSource {
  const isAtBorder = (...voxel: [number, number, number]) =>
    [-0.5, 0.5].some((step) => !containsVoxel(volume, [voxel[0] + step, voxel[1] + step, voxel[2] + step]));
  return {
    ...fieldOfDepth(volume, solid ? depthOnGrid(solid, volume) : () => -1),
    limitAt: (i, j, k) => (isAtBorder(i, j, k) ? 'border' : 'edge'),
    solid,
    isSeedless,
  };
}

function everyPiece(volume: Volume, settings: SegmentSettings): LevelSet {
  const { range } = settings;
  if (!range) throw new InputError('needs-range', 'Taking every piece needs a range of intensities. Give one.');
  const solid = thresholdLevelSet(volume, settings, range);
  if (solid && !isEmptySet(solid)) return solid;
  throw new InputError('empty-range', `Nothing in the scan lies in the range ${range.join(' to ')}. Widen the range.`);
}

const labelOf = (volume: Volume, settings: SegmentSettings) =>
  settings.stopAt === 'edges' || settings.everyPiece ? undefined : seededLabel(volume, settings);

/** Whether the region is known without a search of the scan. */
export const hasSolidSource = (volume: Volume, settings: SegmentSettings): boolean =>
  !!(settings.shape || settings.everyPiece || labelOf(volume, settings));

/** The sources that need no search: a stored shape, a threshold, a label, or nothing before the first stroke. */
export function solidSource(volume: Volume, settings: SegmentSettings, progress?: Progress): RegionSource | undefined {
  const { seedsMm, shape, exclusionsMm = [], boxMm, barriers = [], minRadiusMm, sigmaMm, candidate = 1 } = settings;
  if (shape && seedsMm.length > 0) {
    throw new InputError(
      'seed-with-shape',
      'A surface that was brought in takes no seeds. Edit it, or start a new one.',
    );
  }
  const label = labelOf(volume, settings);
  if (candidate > 1 && (label || shape || settings.everyPiece)) {
    throw new InputError(
      'no-such-candidate',
      'A label, a shape or a threshold has only one reading. Leave the candidate out.',
    );
  }
  if (exclusionsMm.length > 0 && (shape || settings.everyPiece)) {
    throw new InputError(
      'exclusion-without-search',
      'Exclusions correct a region that is found from seeds. Leave them out, and remove what is not wanted by an edit.',
    );
  }
  if (shape) return sourceOf(volume, unpackShape(shape), true);
  if (settings.everyPiece) return sourceOf(volume, everyPiece(volume, settings), true);
  if (seedsMm.length === 0) return settings.edits?.length ? sourceOf(volume, undefined, true) : undefined;

  if (!label) return undefined;
  // These hints cut the label, which takes a search; but of its own voxels, and not of their numbers.
  if (boxMm || barriers.length > 0 || minRadiusMm || sigmaMm || exclusionsMm.some(label.holds)) {
    return createRegionField(label.asVolume(), { ...settings, range: [0.5, 1.5] }, progress);
  }
  const solid = maskToLevelSet(label.mask);
  const depth = depthOnGrid(solid, volume);
  const isShallow = seedsMm.some((seedMm) => depth(...worldToVoxel(volume, seedMm)) < LEAST_SEED_DEPTH);
  return sourceOf(volume, solid, isShallow);
}

/** The same region, which now ends short of a shape. */
export function keptOutOf(
  volume: Volume,
  region: RegionSource,
  shape: Shape,
  { seedsMm }: SegmentSettings,
): RegionSource {
  const depth = widened(shapeTool(volume, shape).depth);
  const room = fieldOfDepth(volume, (i, j, k) => -depth(i, j, k));
  if (!region.isSeedless && seedsMm.some((seedMm) => depth(...worldToVoxel(volume, seedMm)) >= 0)) {
    throw new InputError(
      'seed-in-barrier',
      'A seed lies in a surface that this one must keep out of. Move the seed, or let it overlap.',
    );
  }
  return {
    ...region,
    level: (i, j, k) => Math.min(region.level(i, j, k), room.level(i, j, k)),
    boundaryOffset(...line) {
      const [own, other] = [region.boundaryOffset(...line), room.boundaryOffset(...line)];
      // Where only one of the two ends within reach, it counts unless the point lies deep beyond the other.
      if (Number.isNaN(own)) return region.level(line[0], line[1], line[2]) > 0 ? other : NaN;
      if (Number.isNaN(other)) return room.level(line[0], line[1], line[2]) > 0 ? own : NaN;
      return Math.min(own, other);
    },
    limitAt: (i, j, k) => (room.level(i, j, k) < 0.5 ? 'barrier' : region.limitAt(i, j, k)),
  };
}
