import { PLANES, type Plane, type ScreenAxes, type View } from '../../../src-core/host/protocol/project';
import { affineColumn, affineFromAxes, spacingOf } from '../../../src-core/volume/affine';
import { add, cross, dot, length, normalize, scale, subtract, type Vec3 } from '../../../src-core/volume/vec3';
import { worldToVoxel } from '../../../src-core/volume/volume';
import { scanExtent } from '../scan-extent';
import type { SlicePlane } from './slice-plane';

/** An oblique slice is resampled at every move of the crosshair, so a huge scan's is coarser than its voxels. */
const MOST_PIXELS_A_SIDE = 1024;

/** The slices along the given screen axes, on a grid of their own that covers the scan of the plane `own`. */
export function obliquePlane(own: SlicePlane, axes: ScreenAxes): SlicePlane {
  const right = normalize(axes.right);
  const inward = normalize(cross(right, axes.down));
  const down = cross(inward, right);
  const { centreMm, cornersMm } = scanExtent(own.grid);
  const spanAlong = (direction: Vec3) =>
    2 * Math.max(...cornersMm.map((corner) => dot(subtract(corner, centreMm), direction)));
  const longestMm = Math.max(spanAlong(right), spanAlong(down));
  const pixelMm = Math.max(Math.min(...spacingOf(own.grid.affine)), longestMm / MOST_PIXELS_A_SIDE);
  // From slice to slice is one voxel of the scan, and the numbers rise the way they did before the turn.
  const voxelsPerMm = length(subtract(worldToVoxel(own.grid, inward), worldToVoxel(own.grid, [0, 0, 0])));
  const rising = Math.sign(dot(affineColumn(own.grid.affine, own.axis), own.inward));
  const steps = [scale(right, pixelMm), scale(down, pixelMm), scale(inward, rising / voxelsPerMm)];
  const [width, height, count] = steps.map((step) => Math.ceil(spanAlong(normalize(step)) / length(step) - 1e-6));
  const size: Vec3 = [width, height, count];
  const originMm = steps.reduce((sum, step, axis) => add(sum, scale(step, (1 - size[axis]) / 2)), centreMm);
  const grid = { size, affine: affineFromAxes(steps[0], steps[1], steps[2], originMm) };
  return { ...own, grid, axis: 2, right, down, inward, voxelRight: [1, 0, 0], voxelDown: [0, 1, 0], oblique: true };
}

/** Rodrigues' formula, for a unit axis. */
function rotated(vector: Vec3, axis: Vec3, radians: number): Vec3 {
  const along = scale(axis, dot(axis, vector) * (1 - Math.cos(radians)));
  return add(add(scale(vector, Math.cos(radians)), scale(cross(axis, vector), Math.sin(radians))), along);
}

/** Turns the crosshair clockwise in one view. That view stays as it is, and the other two turn with their lines. */
export function turnedAxes(planes: Record<Plane, SlicePlane>, within: Plane, radians: number): View['turned'] {
  const turn = (vector: Vec3) => rotated(vector, planes[within].inward, radians);
  return Object.fromEntries(
    PLANES.filter((name) => name !== within).map((name) => [
      name,
      { right: turn(planes[name].right), down: turn(planes[name].down) },
    ]),
  );
}

/** The smallest turn of all three planes that lays one of them square to a direction. */
export function alignedAxes(planes: Record<Plane, SlicePlane>, direction: Vec3): View['turned'] {
  const wanted = normalize(direction);
  const { inward } = Object.values(planes).reduce((best, plane) =>
    Math.abs(dot(plane.inward, wanted)) > Math.abs(dot(best.inward, wanted)) ? plane : best,
  );
  const axis = scale(cross(inward, wanted), Math.sign(dot(inward, wanted)));
  const turn = (vector: Vec3) => rotated(vector, normalize(axis), Math.asin(length(axis)));
  return Object.fromEntries(
    PLANES.map((name) => [name, { right: turn(planes[name].right), down: turn(planes[name].down) }]),
  );
}

/** The direction of the line along which another slice crosses this one. */
export const crossingOf = (plane: SlicePlane, other: SlicePlane): Vec3 => normalize(cross(plane.inward, other.inward));

/** The smallest clockwise turn in a view that lays a line along `wanted`. */
export function turnBetween(line: Vec3, wanted: Vec3, { inward }: SlicePlane): number {
  return Math.atan(dot(cross(line, wanted), inward) / dot(line, wanted)) || 0;
}
