import { affineFromAxes, applyAffine, voxelSizeOf } from './affine';
import { seededRandom, standardNormal } from './random';
import type { Solid } from './solids';
import { add, scale, type Vec3 } from './vec3';
import { createVolume, type Grid, type Volume } from './volume';

export const PHANTOM_DEFAULTS = {
  outside: 100,
  inside: 1100,
  /** Standard deviation, as a share of the contrast. */
  noise: 0.03,
  /** Rise of the background along the first axis, as a share of the contrast. */
  shading: 0,
  randomSeed: 1,
};

/** The scanner's blur together with the voxel's own width, as a Gaussian's sigma in voxels. */
const BLUR_VOXELS = 0.6;
const AXES: readonly Vec3[] = [[1, 0, 0], [0, 1, 0], [0, 0, 1]]; // prettier-ignore

/** A grid along the world's axes, with the origin at its middle. */
export function centredGrid(size: Vec3, spacing: Vec3 = [1, 1, 1]): Grid {
  const corner = scale([spacing[0] * (size[0] - 1), spacing[1] * (size[1] - 1), spacing[2] * (size[2] - 1)], -0.5);
  return { size, affine: affineFromAxes([spacing[0], 0, 0], [0, spacing[1], 0], [0, 0, spacing[2]], corner) };
}

/**
 * A blur of sigma s moves a curved boundary's half level by s² / 2 times the Laplacian of the distance d. The mean of d
 * at six points √3 s away along the axes is d plus just that, and stays finite at creases.
 */
function blurredDistance(solid: Solid, point: Vec3, sigmaMm: number): number {
  const distanceMm = solid(point);
  if (Math.abs(distanceMm) > 5 * sigmaMm) return distanceMm;
  const reach = Math.sqrt(3) * sigmaMm;
  return (
    AXES.reduce(
      (sum, axis) => sum + solid(add(point, scale(axis, reach))) + solid(add(point, scale(axis, -reach))),
      0,
    ) / 6
  );
}

/**
 * Simulates a 16-bit scan of a solid. The profile across the boundary is 1 / (1 + exp(1.702 d / sigma)) at signed
 * distance d, which is within 0.01 of a step under a Gaussian blur.
 */
export function scanSolid(solid: Solid, grid: Grid, options: Partial<typeof PHANTOM_DEFAULTS> = {}): Volume {
  const { outside, inside, noise, shading, randomSeed } = { ...PHANTOM_DEFAULTS, ...options };
  const volume = createVolume(grid, 'int16');
  const random = seededRandom(randomSeed);
  const sigmaMm = BLUR_VOXELS * voxelSizeOf(grid.affine);
  const [columns, rows] = grid.size;
  volume.slices.forEach((slice, k) => {
    for (let j = 0; j < rows; j++) {
      for (let i = 0; i < columns; i++) {
        const distanceMm = blurredDistance(solid, applyAffine(grid.affine, [i, j, k]), sigmaMm);
        const filled = 1 / (1 + Math.exp((1.702 * distanceMm) / sigmaMm));
        const share = filled + shading * (i / columns - 0.5) + noise * standardNormal(random);
        slice[i + columns * j] = Math.round(outside + (inside - outside) * share);
      }
    }
  });
  return volume;
}
