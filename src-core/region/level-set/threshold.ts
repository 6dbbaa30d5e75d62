import { smoothBox } from '../../edges/smooth-box';
import { voxelSizeOf } from '../../volume/affine';
import { holdsLabels } from '../../volume/label-test';
import { voxelToWorld, type Volume } from '../../volume/volume';
import { alongEach, boxAroundPoints, forEachVoxel, gridOfBox, GrowingBox } from '../../volume/voxel-box';
import { intersectBoxes, isEmptyBox, voxelCount, wholeBox, widenBox, type VoxelBox } from '../../volume/voxel-box';
import { maskToLevelSet } from '../labels/label-sets';
import { rangeTest } from '../labels/seeded-label';
import { inclusiveRange } from '../range';
import type { RegionHints } from '../types';
import { wallsOf } from '../walls';
import { BAND_VOXELS, DEEPEST, toLevel, type LevelSet } from './level-set';

/** The least blur that evens out the voxel grid, as for a range with a seed. */
const BLUR_VOXELS = 0.5;
const SLAB_LAYERS = 32;

function searchedBox(volume: Volume, { boxMm }: RegionHints): VoxelBox {
  if (!boxMm) return wholeBox(volume);
  const corner = (bits: number) => alongEach((axis) => ((bits >> axis) & 1 ? boxMm.max : boxMm.min)[axis]);
  return intersectBoxes(wholeBox(volume), boxAroundPoints(volume, [0, 1, 2, 3, 4, 5, 6, 7].flatMap(corner)));
}

/** Every piece of the scan whose values lie in a range, within the box and the barriers. Undefined if there is none. */
export function thresholdLevelSet(
  volume: Volume,
  hints: RegionHints,
  range: readonly [number, number],
): LevelSet | undefined {
  const searched = searchedBox(volume, hints);
  const middle = alongEach((axis) => (volume.size[axis] - 1) / 2);
  const walls = wallsOf(volume, { ...hints, seedsMm: [hints.seedsMm[0] ?? voxelToWorld(volume, middle)] });
  const takes = rangeTest(volume, range);
  const isTaken = (i: number, j: number, k: number) => takes(volume.slices[k][i + volume.size[0] * j]);
  const clearanceMm = (i: number, j: number, k: number) =>
    walls.reduce((least, wall) => Math.min(least, wall.clearanceMm(i, j, k)), Infinity);
  const found = new GrowingBox();
  forEachVoxel(searched, (_, i, j, k) => isTaken(i, j, k) && found.include(i, j, k));
  if (isEmptyBox(found)) return undefined;
  if (holdsLabels(volume, middle)) {
    const grid = gridOfBox(volume, found);
    const values = new Uint8Array(voxelCount(grid));
    forEachVoxel(found, (at, i, j, k) => (values[at] = +(isTaken(i, j, k) && clearanceMm(i, j, k) > 0)));
    return maskToLevelSet({ ...grid, values });
  }

  const box = widenBox(found, 3);
  const set = { ...gridOfBox(volume, box), levels: new Int8Array(voxelCount(gridOfBox(volume, box))).fill(-DEEPEST) };
  const [[low, high], voxelMm] = [inclusiveRange(volume, range), voxelSizeOf(volume.affine)];
  const [row, layer] = [set.size[0], set.size[0] * set.size[1]];
  for (let z = 1; z + 1 < set.size[2]; z += SLAB_LAYERS) {
    const layers = Math.min(SLAB_LAYERS, set.size[2] - 1 - z);
    const [x0, y0, z0] = [box.first[0], box.first[1], box.first[2] + z - 1];
    const values = smoothBox(
      volume,
      [x0, y0, z0],
      [set.size[0], set.size[1], layers + 2],
      hints.sigmaMm ?? BLUR_VOXELS * voxelMm,
    );
    forEachVoxel({ first: [1, 1, 1], last: [set.size[0] - 2, set.size[1] - 2, layers] }, (_, i, j, k) => {
      const at = i + row * j + layer * k;
      const rises =
        (values[at + 1] - values[at - 1]) ** 2 +
        (values[at + row] - values[at - row]) ** 2 +
        (values[at + layer] - values[at - layer]) ** 2;
      // The margin over the slope is the distance to the limit, to first order.
      const depth = Math.min(values[at] - low, high - values[at]) / (Math.sqrt(rises) / 2 || 1e-30);
      if (depth > -BAND_VOXELS)
        set.levels[at + layer * (z - 1)] = toLevel(Math.min(depth, clearanceMm(x0 + i, y0 + j, z0 + k) / voxelMm));
    });
  }
  return set;
}
