import { spacingOf } from '../volume/affine';
import type { Vec3 } from '../volume/vec3';
import type { Volume } from '../volume/volume';
import type { Box } from './box';
import { emptyWorkspace, type Workspace } from './workspace';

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

const clamp = (value: number, low: number, high: number) => Math.min(Math.max(value, low), high);

/** Copies the real values of a rectangle of slice k to `target` from index `at`. Beyond the scan the nearest holds. */
function gather(volume: Volume, [i, j, k]: Vec3, width: number, height: number, target: Float32Array, at: number) {
  const { size, slope, intercept } = volume;
  const slice = volume.slices[clamp(k, 0, size[2] - 1)];
  const insideFrom = clamp(-i, 0, width);
  const insideTo = clamp(size[0] - i, 0, width);
  for (let y = 0; y < height; y++, at += width) {
    const row = size[0] * clamp(j + y, 0, size[1] - 1);
    const first = row + i;
    let x = 0;
    for (; x < insideFrom; x++) target[at + x] = slope * slice[row] + intercept;
    for (; x < insideTo; x++) target[at + x] = slope * slice[first + x] + intercept;
    for (; x < width; x++) target[at + x] = slope * slice[row + size[0] - 1] + intercept;
  }
}

/** Each call of the result writes the next smoothed plane of the box, in order of k, to an address of the workspace. */
export function smoothedPlanes(
  workspace: Workspace,
  volume: Volume,
  { origin, size: [width, height] }: Box,
  sigmaMm: number,
): (target: number) => void {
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
  let nextK = origin[2] - radiusK;

  function takeSlice(): void {
    const { floats, integers } = workspace;
    const first = ring / 4;
    const oldest = integers[first];
    integers.copyWithin(first, first + 1, first + ringLength);
    integers[first + ringLength - 1] = oldest;
    gather(volume, [origin[0] - radiusI, origin[1] - radiusJ, nextK++], rawWidth, rawHeight, floats, raw / 4);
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
 */
export function smoothBox(volume: Volume, origin: Vec3, size: Vec3, sigmaMm: number): Float32Array {
  const workspace = emptyWorkspace();
  const planeLength = size[0] * size[1];
  const plane = workspace.allocate(planeLength);
  const smoothNext = smoothedPlanes(workspace, volume, { origin, size }, sigmaMm);
  const values = workspace.floatsAt(plane, planeLength);
  const smoothed = new Float32Array(planeLength * size[2]);
  for (let z = 0; z < size[2]; z++) {
    smoothNext(plane);
    smoothed.set(values, z * planeLength);
  }
  return smoothed;
}
