import type { Plane, SliceZoom } from '../../../src-core/host/protocol/project';
import { axesAcross, type Axis } from '../../../src-core/host/protocol/slices';
import { affineColumn } from '../../../src-core/volume/affine';
import { add, cross, dot, normalize, scale, subtract, type Vec3 } from '../../../src-core/volume/vec3';
import { voxelToWorld, worldToVoxel, type Grid } from '../../../src-core/volume/volume';
import type { Projection } from '../projection';
import type { Extent } from '../scan-extent';

/** The room round a fitted slice. */
const MARGIN_PX = 4;

/** The slices of the scan's own grid that come nearest to one anatomical plane, turned as radiologists see them. */
export interface SlicePlane {
  readonly name: Plane;
  readonly grid: Grid;
  readonly axis: Axis;
  /** Pixels along u and v. */
  readonly width: number;
  readonly height: number;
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
    const [width, height] = axesAcross(axis).map((each) => grid.size[each]);
    const [voxelRight, voxelDown] = [unitAlong(across, rightSign), unitAlong(along, alongSign)];
    return { name, grid, axis, width, height, right, down: cross(inward, right), inward, voxelRight, voxelDown };
  }
  return { axial: plane('axial', 0, 1, 1), coronal: plane('coronal', 0, 2, -1), sagittal: plane('sagittal', 1, 2, -1) };
}

/** (u, v) are continuous indices within slice `index`. */
export function sliceToWorld({ grid, axis }: SlicePlane, index: number, u: number, v: number): Vec3 {
  const [uAxis, vAxis] = axesAcross(axis);
  return voxelToWorld(grid, add(unitAlong(axis, index), add(unitAlong(uAxis, u), unitAlong(vAxis, v))));
}

/** The outer corners of a slice, in the order of its pixels: first, end of the first row, last row, last. */
export function sliceCorners(plane: SlicePlane, index: number): Vec3[] {
  return [0, plane.height].flatMap((v) => [0, plane.width].map((u) => sliceToWorld(plane, index, u - 0.5, v - 0.5)));
}

export const SLICE_TRIANGLES = Uint32Array.of(0, 1, 3, 0, 3, 2);

/** The sides of the rectangle round a slice, along the screen's axes. */
function spansOf(plane: SlicePlane): number[] {
  return [plane.right, plane.down].map((direction) => {
    const places = sliceCorners(plane, 0).map((corner) => dot(corner, direction));
    return Math.max(...places) - Math.min(...places);
  });
}

/** The zoom that shows a ball whole in a view that is wider than high, and never less than the whole slice. */
export function zoomShowing(plane: SlicePlane, { centreMm, radiusMm }: Extent): SliceZoom {
  const zoom = spansOf(plane)[1] / (2 * radiusMm);
  const index = worldToVoxel(plane.grid, centreMm)[plane.axis];
  const inPlane = subtract(centreMm, sliceToWorld(plane, index, (plane.width - 1) / 2, (plane.height - 1) / 2));
  return zoom > 1 ? { zoom, panMm: [dot(inPlane, plane.right), dot(inPlane, plane.down)] } : { zoom: 1, panMm: [0, 0] };
}

export interface SliceProjection extends Projection {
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
  const [wideMm, highMm] = spansOf(plane);
  const room = (pixels: number) => Math.max(pixels - 2 * MARGIN_PX, 1);
  const pixelsPerMm = zoom * Math.min(room(width) / wideMm, room(height) / highMm);
  const inPlane = (from: Vec3, x: number, y: number) => add(from, add(scale(right, x), scale(down, y)));
  const centreMm = inPlane(scale(add(corners[0], corners[3]), 0.5), ...panMm);
  const thicknessMm = Math.abs(dot(affineColumn(plane.grid.affine, plane.axis), inward));
  const offsetMm = (pointMm: Vec3) => dot(subtract(pointMm, centreMm), inward);
  return {
    view: plane.name,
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
