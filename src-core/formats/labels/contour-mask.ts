import { affineFromAxes } from '../../volume/affine';
import { add, cross, dot, scale, type Vec3 } from '../../volume/vec3';
import type { Grid } from '../../volume/volume';
import { voxelCount, type Mask } from '../../volume/voxel-box';
import { axesInPlane, fillPolygons, type Polygon } from '../../volume/polygon';

/** Contours this near, in millimetres, lie in one plane: coordinates are often rounded to hundredths. */
const SAME_PLANE_MM = 0.05;
/** Pixels are this fine, or a third of a thinner slice. They are doubled until a structure has no more voxels than this. */
const PIXEL_MM = 0.5;
const MOST_VOXELS = 2 ** 22;
/** A gap this many times those beside it is a break in the structure, and a smaller one a change of slice thickness. */
const BREAK = 1.75;

export interface ContourStack {
  readonly axes: readonly [Vec3, Vec3, Vec3];
  /** In rising order along the third axis. */
  readonly planes: readonly { readonly depthMm: number; readonly polygons: Polygon[] }[];
}

/** Twice the area of a polygon, along its normal. */
export const areaVector = (points: readonly Vec3[]): Vec3 =>
  points.reduce((sum, point, at) => add(sum, cross(point, points[(at + 1) % points.length])), [0, 0, 0]);

/** Sorts contours into planes across the normal. Undefined if one of them leaves its plane. */
export function stackContours(contours: readonly (readonly Vec3[])[], normal: Vec3): ContourStack | undefined {
  const axes = [...axesInPlane(normal), normal] as const;
  const depthOf = (points: readonly Vec3[]) => points.reduce((sum, p) => sum + dot(p, normal), 0) / points.length;
  const planes: { depthMm: number; polygons: Polygon[] }[] = [];
  // Some writers repeat a contour, which would then cancel itself.
  const distinct = new Map(contours.map((points) => [points.join(), { points, depthMm: depthOf(points) }]));
  for (const { points, depthMm } of [...distinct.values()].sort((a, b) => a.depthMm - b.depthMm)) {
    if (points.some((point) => Math.abs(dot(point, normal) - depthMm) > 10 * SAME_PLANE_MM)) return undefined;
    if (!(depthMm - (planes.at(-1)?.depthMm ?? NaN) < SAME_PLANE_MM)) planes.push({ depthMm, polygons: [] });
    planes.at(-1)!.polygons.push(points.map((point) => [dot(point, axes[0]), dot(point, axes[1])]));
  }
  return { axes, planes };
}

export const gapsOf = ({ planes }: ContourStack): number[] =>
  planes.slice(1).map(({ depthMm }, at) => depthMm - planes[at].depthMm);

/** The least gap, evened out over the stack's whole depth so that the rounding of its coordinates does not add up. */
export function stepOf(stack: ContourStack): number | undefined {
  const gaps = gapsOf(stack);
  const depthMm = gaps.reduce((sum, gap) => sum + gap, 0);
  const least = Math.min(...gaps);
  const near = gaps.filter((gap) => gap < 1.1 * least);
  const usual = near.reduce((sum, gap) => sum + gap, 0) / near.length;
  return gaps.length > 0 ? depthMm / Math.round(depthMm / usual) : undefined;
}

/** Each contour stands for a slab round its plane. Within a plane, what an odd number of contours enclose is inside. */
export function contoursToMask(stack: ContourStack, stepMm: number): { grid: Grid; mask(): Mask } {
  const { axes, planes } = stack;
  const [low, high] = [Math.min, Math.max].map((pick) =>
    [0, 1].map((axis) =>
      planes
        .flatMap(({ polygons }) => polygons.flat())
        .reduce((end, p) => pick(end, p[axis]), -pick(-Infinity, Infinity)),
    ),
  );
  const layers = Math.round((planes.at(-1)!.depthMm - planes[0].depthMm) / stepMm) + 1;
  let pixelMm = Math.min(PIXEL_MM, Number((stepMm / 3).toPrecision(2)));
  const pixels = (axis: number) => Math.ceil(high[axis] / pixelMm) - Math.floor(low[axis] / pixelMm) + 1;
  while (pixels(0) * pixels(1) * layers > MOST_VOXELS && pixels(0) * pixels(1) > 100) pixelMm *= 2;
  const corner = [0, 1].map((axis) => Math.floor(low[axis] / pixelMm));
  const origin = [corner[0] * pixelMm, corner[1] * pixelMm, planes[0].depthMm].map((mm, axis) => scale(axes[axis], mm));
  const grid: Grid = {
    size: [pixels(0), pixels(1), layers],
    affine: affineFromAxes(
      scale(axes[0], pixelMm),
      scale(axes[1], pixelMm),
      scale(axes[2], stepMm),
      origin.reduce(add),
    ),
  };

  const gaps = gapsOf(stack);
  const isBridged = (gap: number) =>
    gaps[gap] < BREAK * Math.min(Math.max(gaps[gap - 1] ?? 0, gaps[gap + 1] ?? 0), 3 * stepMm);
  function mask(): Mask {
    const values = new Uint8Array(voxelCount(grid));
    const area = pixels(0) * pixels(1);
    for (let layer = 0, at = 0; layer < layers; layer++) {
      const depthMm = planes[0].depthMm + layer * stepMm;
      while (at + 1 < planes.length && depthMm > planes[at].depthMm + gaps[at] / 2) at++;
      const offMm = depthMm - planes[at].depthMm;
      if (Math.abs(offMm) > stepMm / 2 && !isBridged(offMm > 0 ? at : at - 1)) continue;
      const polygons = planes[at].polygons.map((polygon): Polygon =>
        polygon.map(([x, y]) => [x / pixelMm - corner[0], y / pixelMm - corner[1]]),
      );
      values.set(fillPolygons(polygons, pixels(0), pixels(1)), layer * area);
    }
    return { ...grid, values };
  }
  return { grid, mask };
}
