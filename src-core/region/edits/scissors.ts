import { voxelSizeOf } from '../../volume/affine';
import { axesInPlane, fillPolygons, type Point2 } from '../../volume/polygon';
import { dot, normalize, subtract, type Vec3 } from '../../volume/vec3';
import type { Grid } from '../../volume/volume';
import type { Depth } from '../level-set/level-set';
import { SLAB_STEEPNESS, stepAlong } from './brush';
import { outlineDepth } from './outline-depth';
import type { Cut } from './types';

/** The loop is drawn on so many pixels a voxel, and on no more than so many along a side. */
const PIXELS_PER_VOXEL = 8;
const MOST_PIXELS = 1500;

/** The depth in what a cut removes: the prism through its loop, or from an eye the cone. */
export function cutDepth(grid: Grid, { loopMm, direction, eyeMm, removes, thicknessMm }: Cut): Depth {
  const forward = normalize(direction);
  const [right, down] = axesInPlane(forward);
  const origin = eyeMm ?? loopMm[0];
  const planeMm = dot(subtract(loopMm[0], origin), forward);
  const magnification = (aheadMm: number) => (eyeMm ? Math.max(aheadMm / planeMm, 1e-6) : 1);
  const loop = loopMm.map((pointMm): Point2 => {
    const way = subtract(pointMm, origin);
    const scale = magnification(dot(way, forward));
    return [dot(way, right) / scale, dot(way, down) / scale];
  });
  const [low, high] = [Math.min, Math.max].map((pick) =>
    [0, 1].map((axis) => loop.map((p) => p[axis]).reduce((a, b) => pick(a, b))),
  );
  const voxelMm = voxelSizeOf(grid.affine);
  const pixelMm = Math.max(voxelMm / PIXELS_PER_VOXEL, ...[0, 1].map((axis) => (high[axis] - low[axis]) / MOST_PIXELS));
  const rim = 2 * PIXELS_PER_VOXEL;
  const pixel = (mm: number, axis: number) => (mm - low[axis]) / pixelMm + rim;
  const [width, height] = high.map((mm, axis) => Math.ceil(pixel(mm, axis)) + rim);
  const filled = fillPolygons([loop.map(([x, y]) => [pixel(x, 0), pixel(y, 1)])], width, height);
  const inLoop = outlineDepth(filled, width, height);
  const halfMm = thicknessMm ? Math.max(thicknessMm, 1.001 * stepAlong(grid, forward)) / 2 : Infinity;

  const m = grid.affine;
  const [across, downward, ahead] = [right, down, forward].map((axis: Vec3) => {
    const [a, b, c, d] = [0, 1, 2, 3].map((column) => dot([m[column], m[4 + column], m[8 + column]], axis));
    const shift = d - dot(origin, axis);
    return (i: number, j: number, k: number) => a * i + b * j + c * k + shift;
  });
  const sign = removes === 'inside' ? 1 : -1;
  return (i, j, k) => {
    const aheadMm = ahead(i, j, k);
    const scale = magnification(aheadMm);
    const depthMm = pixelMm * scale * inLoop(pixel(across(i, j, k) / scale, 0), pixel(downward(i, j, k) / scale, 1));
    return Math.min(sign * depthMm, SLAB_STEEPNESS * (halfMm - Math.abs(aheadMm - planeMm))) / voxelMm;
  };
}
