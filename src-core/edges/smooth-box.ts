import { spacingOf } from '../volume/affine';
import type { Vec3 } from '../volume/vec3';
import type { Volume } from '../volume/volume';
import type { Box } from './box';
import { rawPlanes } from './raw-planes';
import { emptyWorkspace, type PlaneStream, type Workspace } from './workspace';

/** The first tap left out weighs under 1.1% of the middle one, and 0.03% at a sigma of one voxel. */
const REACH_SIGMAS = 3;

/** Taps 0 to radius of the sampled Gaussian exp(-t² / 2σ²), scaled so that all 2 radius + 1 taps sum to 1. */
export function gaussianWeights(sigmaVoxels: number): Float32Array {
  // Rounding in the spacing must not add a tap to a sigma of exactly one voxel.
  const radius = Math.max(0, Math.ceil(REACH_SIGMAS * sigmaVoxels - 1e-3));
  const taps = [1];
  for (let t = 1; t <= radius; t++) taps.push(Math.exp(-(t * t) / (2 * sigmaVoxels ** 2)));
  const sum = 2 * taps.reduce((total, tap) => total + tap) - 1;
  return new Float32Array(taps.map((tap) => tap / sum));
}

/** The Gaussian in three passes. The pass along k draws on a ring of planes, so no box is ever held whole. */
export function smoothedPlanes(
  workspace: Workspace,
  volume: Volume,
  { origin, size: [width, height, depth] }: Box,
  sigmaMm: number,
): PlaneStream {
  const taps = spacingOf(volume.affine).map((spacing) => gaussianWeights(sigmaMm / spacing));
  const [radiusI, radiusJ, radiusK] = taps.map((weights) => weights.length - 1);
  const [weightsI, weightsJ, weightsK] = taps.map((weights) => workspace.place(weights));
  const rawWidth = width + 2 * radiusI;
  const rawHeight = height + 2 * radiusJ;
  const offsetsI = workspace.place(new Int32Array(2 * radiusI + 1).map((_, tap) => 4 * tap));
  const offsetsJ = workspace.place(new Int32Array(2 * radiusJ + 1).map((_, tap) => 4 * width * tap));
  const raw = workspace.allocate(rawWidth * rawHeight);
  const alongI = workspace.allocate(width * rawHeight);
  // The addresses of the latest planes that are smooth along i and j, oldest first.
  const ringLength = 2 * radiusK + 1;
  const ring = workspace.place(new Int32Array(ringLength).map(() => workspace.allocate(width * height)));
  const { convolve } = workspace.kernels;
  const readNext = rawPlanes(workspace, volume, {
    origin: [origin[0] - radiusI, origin[1] - radiusJ, origin[2] - radiusK],
    size: [rawWidth, rawHeight, depth + 2 * radiusK],
  });

  function takeSlice(): void {
    const { integers } = workspace;
    const first = ring / 4;
    const oldest = integers[first];
    integers.copyWithin(first, first + 1, first + ringLength);
    integers[first + ringLength - 1] = oldest;
    readNext(raw);
    convolve(alongI, raw, offsetsI, weightsI, radiusI, width, rawHeight, rawWidth);
    convolve(oldest, alongI, offsetsJ, weightsJ, radiusJ, width * height, 1, 0);
  }

  for (let slice = 1; slice < ringLength; slice++) takeSlice();
  return (target) => {
    takeSlice();
    convolve(target, 0, ring, weightsK, radiusK, width * height, 1, 0);
  };
}

/**
 * The scan's real values under a Gaussian of `sigmaMm`, in a box of whole voxel indices: voxel origin + (x, y, z) is at
 * x + size[0] (y + size[1] z). The scan continues beyond its faces with its nearest value, and the box may lie
 * anywhere. A voxel gets the same bits in every box that holds it. A sigma of 0 gives the values themselves.
 * Fresh memory can cost as much as the smoothing, so a caller may pass the array to fill.
 */
export function smoothBox(
  volume: Volume,
  origin: Vec3,
  size: Vec3,
  sigmaMm: number,
  smoothed: Float32Array = new Float32Array(size[0] * size[1] * size[2]),
): Float32Array {
  const workspace = emptyWorkspace();
  const planeLength = size[0] * size[1];
  const plane = workspace.allocate(planeLength);
  const smoothNext = smoothedPlanes(workspace, volume, { origin, size }, sigmaMm);
  const values = workspace.floatsAt(plane, planeLength);
  for (let z = 0; z < size[2]; z++) {
    smoothNext(plane);
    smoothed.set(values, z * planeLength);
  }
  return smoothed;
}
