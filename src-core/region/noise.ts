import { smoothBox } from '../edges/smooth-box';
import { spacingOf, voxelSizeOf } from '../volume/affine';
import type { Vec3 } from '../volume/vec3';
import type { Volume } from '../volume/volume';
import { fractionOf, quantile } from './statistics';
import { boundsAround, perAxis } from './cell-grid';

/** Edges spoil many cubes, so the quietest tenth is read. There a χ² of 4 degrees of freedom stands at 1.064. */
const QUIET_SHARE = 0.1;
const QUIET_CHI_SQUARED = 1.064;
const REACH_VOXELS = 11;
const CUBES = 2000;
/** Their multiples spread the cubes evenly along each axis. */
const IRRATIONALS = [2, 3, 7].map(Math.sqrt);

/** Several stages ask for the noise at the same seed. */
const measured = new WeakMap<Volume, { place: string; bySigma: Map<number, number> }>();

/**
 * The standard deviation of noise near a voxel, after a blur of `sigmaMm`. It is measured, because a scanner's noise is
 * seldom white: from what a linear fit leaves at the corners of cubes so large that the blur hardly joins them.
 * Padding and saturation have no noise and are passed over, unless there is little else.
 */
export function noiseNear(volume: Volume, voxel: Vec3, sigmaMm: number): number {
  if (measured.get(volume)?.place !== String(voxel)) measured.set(volume, { place: String(voxel), bySigma: new Map() });
  const { bySigma } = measured.get(volume)!;
  if (!bySigma.has(sigmaMm)) bySigma.set(sigmaMm, measureNoise(volume, voxel, sigmaMm));
  return bySigma.get(sigmaMm)!;
}

function measureNoise(volume: Volume, voxel: Vec3, sigmaMm: number): number {
  const spacing = spacingOf(volume.affine);
  const voxelMm = voxelSizeOf(volume.affine);
  const side = perAxis((axis) => Math.max(Math.round(Math.max(2 * voxelMm, 3.2 * sigmaMm) / spacing[axis]), 1));
  const { low, high } = boundsAround(volume, voxel, REACH_VOXELS * voxelMm);
  const places = perAxis((axis) => Math.max(high[axis] - low[axis] + 1 - side[axis], 1));
  const size = perAxis((axis) => places[axis] + side[axis]);
  const values = smoothBox(volume, low, size, sigmaMm);
  const [right, down, back] = [side[0], side[1] * size[0], side[2] * size[0] * size[1]];
  const twist = (at: number, a: number, b: number) => values[at] - values[at + a] - values[at + b] + values[at + a + b];
  const residuals: number[] = [];
  const place = (cube: number, axis: number) => Math.floor(fractionOf(cube * IRRATIONALS[axis]) * places[axis]);
  for (let cube = 0; cube < CUBES; cube++) {
    const at = place(cube, 0) + size[0] * (place(cube, 1) + size[1] * place(cube, 2));
    const near = twist(at, right, down);
    const far = twist(at + back, right, down);
    const xz = twist(at, right, back) + twist(at + down, right, back);
    const yz = twist(at, down, back) + twist(at + right, down, back);
    const squares = ((near + far) ** 2 + (near - far) ** 2 + xz ** 2 + yz ** 2) / 8;
    if (squares > 0) residuals.push(squares);
  }
  return 2 * residuals.length > CUBES ? Math.sqrt(quantile(residuals, QUIET_SHARE) / QUIET_CHI_SQUARED) : 0;
}

/** A scan is blurred until the contrast is so many times the noise, which puts a band's limit 6 sigma away. */
export const CONTRAST_TO_NOISE = 12;

/** From the least blur that evens out the voxel grid, up to one that would round off any organ. In voxels. */
const BLURS = [0.5, 0.65, 0.8, 1, 1.25, 1.6, 2];

/** The least blur that brings the noise down to `wanted`. Where more blur no longer helps, what is left is anatomy. */
export function blurFor(volume: Volume, voxel: Vec3, wanted: number): number {
  let best = { sigmaMm: 0, noise: Infinity };
  for (const voxels of BLURS) {
    const sigmaMm = voxels * voxelSizeOf(volume.affine);
    const noise = noiseNear(volume, voxel, sigmaMm);
    if (noise < 0.9 * best.noise) best = { sigmaMm, noise };
    if (noise <= wanted) break;
  }
  return best.sigmaMm;
}
