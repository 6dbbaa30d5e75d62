import { smoothBox } from '../../src-core/edges/smooth-box';
import { applyAffine, IDENTITY, voxelSizeOf } from '../../src-core/volume/affine';
import { seededRandom, standardNormal } from '../../src-core/volume/random';
import { createVolume } from '../../src-core/volume/volume';

const THIRDS = [-1 / 3, 0, 1 / 3];
const SHIFTS = THIRDS.flatMap((i) => THIRDS.flatMap((j) => THIRDS.map((k) => [i, j, k])));

/**
 * A scan that keeps the amount of material exactly, as pores need and `scanSolid` does only for larger shapes: partial
 * volumes from 27 samples a voxel, a Gaussian blur in voxels, then shading and noise as shares of the contrast.
 */
export function simulateCt(
  solid,
  grid,
  { blur = 0.5, noise = 0.03, shading = 0, seed = 1, levels = [100, 1100] } = {},
) {
  const [columns, rows] = grid.size;
  const voxelMm = voxelSizeOf(grid.affine);
  const reachMm = Math.hypot(...[0, 1, 2, 4, 5, 6, 8, 9, 10].map((at) => grid.affine[at]));
  const filled = createVolume({ ...grid, affine: IDENTITY }, 'float32');
  filled.slices.forEach((slice, k) =>
    slice.forEach((_, at) => {
      const distanceAt = ([di, dj, dk]) =>
        solid(applyAffine(grid.affine, [(at % columns) + di, Math.floor(at / columns) + dj, k + dk]));
      const middle = distanceAt([0, 0, 0]);
      const share = (shift) => Math.min(Math.max(0.5 - (3 * distanceAt(shift)) / voxelMm, 0), 1);
      slice[at] =
        Math.abs(middle) > 0.6 * reachMm
          ? Number(middle < 0)
          : SHIFTS.reduce((sum, shift) => sum + share(shift), 0) / 27;
    }),
  );
  const [blurred, random, volume] = [
    smoothBox(filled, [0, 0, 0], grid.size, blur),
    seededRandom(seed),
    createVolume(grid, 'int16'),
  ];
  volume.slices.forEach((slice, k) =>
    slice.forEach((_, at) => {
      const share =
        blurred[at + k * columns * rows] + shading * ((at % columns) / columns - 0.5) + noise * standardNormal(random);
      slice[at] = Math.round(levels[0] + (levels[1] - levels[0]) * share);
    }),
  );
  return volume;
}
