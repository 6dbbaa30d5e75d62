import type { Plane, SliceZoom } from '../../../src-core/host/protocol/project';
import { axesAcross, slabReach, type Axis, type Slab } from '../../../src-core/host/protocol/slices';
import { affineColumn } from '../../../src-core/volume/affine';
import { add, cross, dot, length, normalize, scale, subtract, type Vec3 } from '../../../src-core/volume/vec3';
import { voxelToWorld, worldToVoxel, type Grid } from '../../../src-core/volume/volume';
import type { Projection } from '../projection';
import type { Extent } from '../scan-extent';

/** The room round a fitted slice. */
const MARGIN_PX = 4;

/**
 * The slices of one view. They are those of the scan's own grid that come nearest to an anatomical plane, turned as
 * radiologists see them, or those of an oblique grid.
 */
export interface SlicePlane {
  readonly name: Plane;
  readonly grid: Grid;
  readonly axis: Axis;
  readonly oblique: boolean;
  /** The width and height that a zoom of 1 fits into the view. A turn leaves them as they are. */
  readonly spansMm: readonly number[];
  readonly right: Vec3;
  readonly down: Vec3;
  readonly inward: Vec3;
  /** One voxel rightward and downward on the screen, as steps of the index. */
  readonly voxelRight: Vec3;
  readonly voxelDown: Vec3;
}

// prettier-ignore
const ORDERS: Axis[][] = [[0, 1, 2], [0, 2, 1], [1, 0, 2], [1, 2, 0], [2, 0, 1], [2, 1, 0]];

export const unitAlong = (axis: number, size = 1): Vec3 => [
  axis === 0 ? size : 0,
  axis === 1 ? size : 0,
  axis === 2 ? size : 0,
];

export function slicePlanes(grid: Grid): Record<Plane, SlicePlane> {
  const directions = [0, 1, 2].map((axis) => normalize(affineColumn(grid.affine, axis)));
  const fit = (order: Axis[]) => order.reduce<number>((sum, axis, world) => sum + Math.abs(directions[axis][world]), 0);
  const axisOfWorld = ORDERS.reduce((best, order) => (fit(order) > fit(best) ? order : best));

  function plane(name: Plane, rightWorld: Axis, downWorld: Axis, downSign: number): SlicePlane {
    const [across, along] = [axisOfWorld[rightWorld], axisOfWorld[downWorld]];
    const rightSign = directions[across][rightWorld] < 0 ? -1 : 1;
    const alongSign = directions[along][downWorld] < 0 ? -downSign : downSign;
    const right = scale(directions[across], rightSign);
    const inward = normalize(cross(right, scale(directions[along], alongSign)));
    const axis = (3 - across - along) as Axis;
    const down = cross(inward, right);
    const spansMm = [right, down].map((direction) => {
      const places = sliceCorners({ grid, axis }, 0).map((corner) => dot(corner, direction));
      return Math.max(...places) - Math.min(...places);
    });
    const [voxelRight, voxelDown] = [unitAlong(across, rightSign), unitAlong(along, alongSign)];
    return { name, grid, axis, oblique: false, spansMm, right, down, inward, voxelRight, voxelDown };
  }
  return { axial: plane('axial', 0, 1, 1), coronal: plane('coronal', 0, 2, -1), sagittal: plane('sagittal', 1, 2, -1) };
}

/** The number of the slice through a point. One of the scan's own is a whole slice, and an oblique one is exact. */
export function indexThrough({ grid, axis, oblique }: SlicePlane, pointMm: Vec3): number {
  const index = worldToVoxel(grid, pointMm)[axis];
  // Without the rounding, a move within the plane would ask for the slice again.
  return oblique ? Number(index.toFixed(6)) : Math.min(Math.max(Math.round(index), 0), grid.size[axis] - 1);
}

/** The outer corners of a slice, in the order of its pixels: first, end of the first row, last row, last. */
export function sliceCorners({ grid, axis }: Pick<SlicePlane, 'grid' | 'axis'>, index: number): Vec3[] {
  const [uAxis, vAxis] = axesAcross(axis);
  const corner = (u: number, v: number) =>
    voxelToWorld(grid, add(unitAlong(axis, index), add(unitAlong(uAxis, u - 0.5), unitAlong(vAxis, v - 0.5))));
  return [0, grid.size[vAxis]].flatMap((v) => [0, grid.size[uAxis]].map((u) => corner(u, v)));
}

export const SLICE_TRIANGLES = Uint32Array.of(0, 1, 3, 0, 3, 2);

export const SLAB_NAMES: Record<Slab['projection'], string> = { max: 'Maximum', min: 'Minimum', mean: 'Mean' };

/** A slab takes an odd number of whole slices, so it may differ from the thickness asked for. */
export const slabThicknessMm = ({ grid, axis }: SlicePlane, { thicknessMm }: Slab): number =>
  (2 * slabReach(grid, axis, thicknessMm) + 1) * length(affineColumn(grid.affine, axis));

/** From the middle of the slice through a point to that point, rightward and downward. */
function fromMiddle(plane: SlicePlane, pointMm: Vec3): [number, number] {
  const corners = sliceCorners(plane, worldToVoxel(plane.grid, pointMm)[plane.axis]);
  const inPlane = subtract(pointMm, scale(add(corners[0], corners[3]), 0.5));
  return [dot(inPlane, plane.right), dot(inPlane, plane.down)];
}

/** The zoom that shows a ball whole in a view that is wider than high, and never less than the whole slice. */
export function zoomShowing(plane: SlicePlane, { centreMm, radiusMm }: Extent): SliceZoom {
  const zoom = plane.spansMm[1] / (2 * radiusMm);
  return zoom > 1 ? { zoom, panMm: fromMiddle(plane, centreMm) } : { zoom: 1, panMm: [0, 0] };
}

/** The zoom under which another plane shows a point at the same place, and as large in a view that is wider than high. */
export function zoomKeeping(from: SlicePlane, to: SlicePlane, { zoom, panMm }: SliceZoom, pointMm: Vec3): SliceZoom {
  const [former, now] = [from, to].map((plane) => fromMiddle(plane, pointMm));
  return {
    zoom: zoom * (to.spansMm[1] / from.spansMm[1]),
    panMm: [panMm[0] + now[0] - former[0], panMm[1] + now[1] - former[1]],
  };
}

export interface SliceProjection extends Projection {
  readonly plane: SlicePlane;
  readonly index: number;
  readonly pixelsPerMm: number;
  readonly thicknessMm: number;
  /** The point of the slice at the middle of the view. */
  readonly centreMm: Vec3;
}

export function sliceProjection(
  plane: SlicePlane,
  index: number,
  { zoom, panMm }: SliceZoom,
  { width, height }: { width: number; height: number },
): SliceProjection {
  const { right, down, inward } = plane;
  const corners = sliceCorners(plane, index);
  const [wideMm, highMm] = plane.spansMm;
  const room = (pixels: number) => Math.max(pixels - 2 * MARGIN_PX, 1);
  const pixelsPerMm = zoom * Math.min(room(width) / wideMm, room(height) / highMm);
  const inPlane = (from: Vec3, x: number, y: number) => add(from, add(scale(right, x), scale(down, y)));
  const centreMm = inPlane(scale(add(corners[0], corners[3]), 0.5), ...panMm);
  const thicknessMm = Math.abs(dot(affineColumn(plane.grid.affine, plane.axis), inward));
  const offsetMm = (pointMm: Vec3) => dot(subtract(pointMm, centreMm), inward);
  return {
    view: plane.name,
    plane,
    index,
    right,
    down,
    inward,
    pixelsPerMm,
    thicknessMm,
    centreMm,
    offsetMm,
    holds: (pointMm) => Math.abs(offsetMm(pointMm)) <= 0.501 * thicknessMm,
    toScreen(pointMm) {
      const offset = subtract(pointMm, centreMm);
      return [width / 2 + pixelsPerMm * dot(offset, right), height / 2 + pixelsPerMm * dot(offset, down)];
    },
    toWorld: ([x, y], throughMm) =>
      inPlane(
        add(centreMm, scale(inward, offsetMm(throughMm))),
        (x - width / 2) / pixelsPerMm,
        (y - height / 2) / pixelsPerMm,
      ),
  };
}
