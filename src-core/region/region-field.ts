import { smoothBox } from '../edges/smooth-box';
import { InputError } from '../errors';
import type { Progress } from '../progress';
import { spacingOf, voxelSizeOf } from '../volume/affine';
import { sampleLinear } from '../volume/sample';
import type { Vec3 } from '../volume/vec3';
import { worldToVoxel, type Volume } from '../volume/volume';
import { EdgeLocator } from './edge-locator';
import { LevelGrid } from './level-grid';
import type { RegionField, RegionHints } from './types';
import { applyWalls, wallsOf } from './walls';

const median = (values: ArrayLike<number>) => Float64Array.from(values).sort()[values.length >> 1];

/** The region's intensity at the seed, its noise, and the median first step away from it along rays. */
function statistics(volume: Volume, seed: Vec3) {
  const corner: Vec3 = [Math.round(seed[0]) - 2, Math.round(seed[1]) - 2, Math.round(seed[2]) - 2];
  const near = smoothBox(volume, corner, [5, 5, 5], 0.01 * voxelSizeOf(volume.affine));
  const inside = median(near);
  const noise = 1.48 * median(near.map((value) => Math.abs(value - inside)));
  const steps = [];
  for (let ray = 0; ray < 27; ray++) {
    const [u, v, w] = [ray % 3, Math.floor(ray / 3) % 3, Math.floor(ray / 9)].map((step) => step - 1);
    const at = (t: number) => sampleLinear(volume, seed[0] + t * u, seed[1] + t * v, seed[2] + t * w);
    let t = 0;
    while (t < 500 && Math.abs(at(t) + at(t + 1) - 2 * inside) <= 6 * noise) t++;
    steps.push(Math.abs(at(t + 2) - inside));
  }
  return { inside, noise, contrast: median(steps) };
}

/** Prepares the scan as the balloon feels it, from the seeds and any other hints. */
export function createRegionField(volume: Volume, hints: RegionHints, progress?: Progress): RegionField {
  progress?.('Surveying the region', 0);
  const spacing = spacingOf(volume.affine);
  const voxelMm = voxelSizeOf(volume.affine);
  const seed = worldToVoxel(volume, hints.seedsMm[0]);
  const walls = wallsOf(volume, hints);
  const { inside, noise, contrast } = statistics(volume, seed);
  const sigmaMm = hints.sigmaMm ?? voxelMm * Math.min(0.6 + (4 * noise) / contrast, 2);
  const [low, high] = hints.range ?? [inside - contrast / 2, inside + contrast / 2];
  const edges = new EdgeLocator(volume, sigmaMm);
  const levels = new LevelGrid(volume.size, (origin, size) => {
    const box = smoothBox(volume, origin, size, sigmaMm).map(
      (value) => (2 * Math.min(value - low, high - value)) / contrast,
    );
    applyWalls(volume, walls, box, origin, size);
    return box;
  });
  if (!(levels.at(...seed) > 0)) {
    throw new InputError('bad-seed', 'The seed lies outside the region that the hints allow. Move it further inside.');
  }
  const wallAt = (i: number, j: number, k: number) => walls.find((wall) => wall.clearanceMm(i, j, k) < voxelMm / 4);
  return {
    estimate: { inside, contrast, noise, sigmaMm, minRadiusMm: 0, boundaryNoiseMm: (voxelMm * noise) / contrast },
    leaks: [],
    level: (i, j, k) => levels.at(i, j, k),
    boundaryOffset(i, j, k, ni, nj, nk, reachMm) {
      const [di, dj, dk] = [ni / spacing[0], nj / spacing[1], nk / spacing[2]];
      let before = levels.at(i, j, k);
      const step = (before > 0 ? 0.5 : -0.5) * voxelMm;
      for (let t = step; Math.abs(t - step) <= reachMm; t += step) {
        const after = levels.at(i + t * di, j + t * dj, k + t * dk);
        if (after > 0 !== before > 0) {
          t -= (step * after) / (after - before);
          if (hints.range || wallAt(i + t * di, j + t * dj, k + t * dk)) return t;
          return t + edges.offsetMm(i + t * di, j + t * dj, k + t * dk, ni, nj, nk, voxelMm);
        }
        before = after;
      }
      return NaN;
    },
    limitAt: (i, j, k) => wallAt(i, j, k)?.limit ?? (hints.range ? 'range' : 'edge'),
  };
}
