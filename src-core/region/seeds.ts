import { InputError } from '../errors';
import { voxelSizeOf } from '../volume/affine';
import { sampleLinear } from '../volume/sample';
import { add, normalize, scale, type Vec3 } from '../volume/vec3';
import { containsVoxel, voxelToWorld, worldToVoxel, type Volume } from '../volume/volume';
import { noiseNear } from './noise';
import { quantile } from './statistics';
import { boundsAround, cellGridOver, perAxis, sampleCells, cellImageOf } from './cell-grid';
import type { Wall } from './walls';

/** An edge is sought this many voxels to either side of a seed. */
const EDGE_REACH = 3;
const BLUR_VOXELS = 0.7;
/** A step counts where it is so many times the noise, and this share of all the contrast nearby. */
const STEP_TO_NOISE = 10;
const STEP_SHARE = 0.5;

const describe = (value: number) => String(Number(value.toPrecision(5)));
export const describePoint = (point: Vec3): string => point.map((mm) => describe(Number(mm.toFixed(9)))).join(',');

/** A seed's voxel, once it is known to lie in the scan and on the open side of every wall. */
export function placeSeed(volume: Volume, walls: readonly Wall[], seedMm: Vec3): Vec3 {
  const voxel = worldToVoxel(volume, seedMm);
  const limit = walls.find((wall) => !(wall.clearanceMm(...voxel) > 0))?.limit;
  const seed = `The seed ${describePoint(seedMm)}`;
  if (limit === 'border') {
    const middle = voxelToWorld(
      volume,
      perAxis((axis) => (volume.size[axis] - 1) / 2),
    );
    throw new InputError(
      'seed-outside-scan',
      `${seed} lies outside the scan, at voxel ${describePoint(perAxis((axis) => Math.round(voxel[axis])))} of ${volume.size.join(' x ')}. ` +
        `Give it in LPS millimetres, in which the scan's middle is ${describePoint(middle)}; a point in RAS needs x and y negated.`,
    );
  }
  if (limit === 'box')
    throw new InputError('seed-outside-box', `${seed} lies outside the box. Move the seed, or enlarge the box.`);
  if (limit)
    throw new InputError('seed-in-barrier', `${seed} lies in or behind a barrier. Move the seed or the barrier.`);
  return voxel;
}

/** Where a seed's surroundings are studied from: for one on the flank of a step, the nearer side. */
export function footingOf(volume: Volume, seed: Vec3): Vec3 {
  const voxelMm = voxelSizeOf(volume.affine);
  const cellGrid = cellGridOver(volume, boundsAround(volume, seed, 3 * EDGE_REACH * voxelMm), Infinity);
  const { values, sidesMm } = cellImageOf(volume, cellGrid, BLUR_VOXELS * voxelMm);
  const valueAt = (offset: Vec3) => sampleCells(cellGrid, values, ...add(seed, offset));
  const along = (axis: number, by: number) => valueAt(perAxis((other) => (other === axis ? by : 0)));
  const gradient = normalize(perAxis((axis) => (along(axis, 1) - along(axis, -1)) / sidesMm[axis]));
  const uphill = perAxis((axis) => (gradient[axis] * voxelMm) / sidesMm[axis]);
  const [rise, fall] = [1, -1].map((way) => {
    const change = (voxels: number) => way * (valueAt(scale(uphill, way * voxels)) - valueAt([0, 0, 0]));
    let voxels = 0;
    while (voxels < EDGE_REACH && change(voxels + 0.5) > change(voxels)) voxels += 0.5;
    return { change: change(voxels), offset: scale(uphill, way * Math.min(voxels, 2)) };
  });
  const step = rise.change + fall.change;
  const nearby = quantile(values, 0.99) - quantile(values, 0.01);
  if (step <= STEP_SHARE * nearby || step <= STEP_TO_NOISE * noiseNear(volume, seed, BLUR_VOXELS * voxelMm))
    return seed;
  const nearer = rise.change < fall.change ? rise : fall;
  const inner = add(seed, nearer.offset);
  return containsVoxel(volume, inner) ? inner : seed;
}

export function outOfRangeError(volume: Volume, seed: Vec3, [low, high]: readonly [number, number], smoothed: number) {
  const value = sampleLinear(volume, ...seed);
  const shown = value < low || value > high ? `is ${describe(value)}` : `averages ${describe(smoothed)}`;
  return new InputError(
    'seed-outside-range',
    `The intensity at the seed ${describePoint(voxelToWorld(volume, seed))} ${shown}, outside the range ${low} to ${high}. ` +
      'Move the seed further into the region, or widen the range.',
  );
}
