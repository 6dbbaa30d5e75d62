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

/** The mean squares that a linear fit leaves at the corners of cubes of some side, each at one of so many places. */
function cubeResiduals(values: Float32Array, places: Vec3, strides: Vec3, side: Vec3): number[] {
  const right = side[0] * strides[0], down = side[1] * strides[1], back = side[2] * strides[2]; // prettier-ignore
  const residuals: number[] = [];
  for (let cube = 0; cube < CUBES; cube++) {
    let near = 0;
    for (let axis = 0; axis < 3; axis++)
      near += strides[axis] * ((fractionOf(cube * IRRATIONALS[axis]) * places[axis]) | 0);
    const far = near + back;
    // The rises along the cube's four edges to the right, and the twist of its left face.
    const a = values[near + right] - values[near], b = values[near + down + right] - values[near + down]; // prettier-ignore
    const c = values[far + right] - values[far], d = values[far + down + right] - values[far + down]; // prettier-ignore
    const left = values[near] - values[near + down] - values[far] + values[far + down];
    const xyz = a - b - c + d;
    const squares = ((b - a + d - c) ** 2 + xyz ** 2 + (c - a + d - b) ** 2 + (2 * left + xyz) ** 2) / 8;
    if (squares > 0) residuals.push(squares);
  }
  return residuals;
}

function measureNoise(volume: Volume, voxel: Vec3, sigmaMm: number): number {
  const spacing = spacingOf(volume.affine);
  const voxelMm = voxelSizeOf(volume.affine);
  const side = perAxis((axis) => Math.max(Math.round(Math.max(2 * voxelMm, 3.2 * sigmaMm) / spacing[axis]), 1));
  const { low, high } = boundsAround(volume, voxel, REACH_VOXELS * voxelMm);
  const places = perAxis((axis) => Math.max(high[axis] - low[axis] + 1 - side[axis], 1));
  const size = perAxis((axis) => places[axis] + side[axis]);
  const values = smoothBox(volume, low, size, sigmaMm);
  const residuals = cubeResiduals(values, places, [1, size[0], size[0] * size[1]], side);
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
