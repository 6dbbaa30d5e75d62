import { allocateBytes, Block, zeros } from '../../kernels/assembly/arrays';

const BRICK_SHIFT = 5;
/** Cells along a brick's side. Smaller bricks spend most of their smoothing on the apron. */
export const BRICK_CELLS = 1 << BRICK_SHIFT;
export const BRICK_MASK = BRICK_CELLS - 1;
/** Cell c lies between voxels c - BRICK_MARGIN and the next, so the cells reach beyond the scan on every side. */
export const BRICK_MARGIN = 2;

/** The first voxel, along one axis, of the brick that holds a cell. */
export function firstVoxelOf(cell: i32): i32 {
  return (cell & ~BRICK_MASK) - BRICK_MARGIN;
}

function bricksAlong(voxels: i32): i32 {
  return ((voxels + 2 * BRICK_MARGIN) >> BRICK_SHIFT) + 1;
}

/** Where the cubes of samples that cover a scan lie in memory: 0 for one that has not been computed. */
@unmanaged
export class BrickTable {
  addresses: Block<usize>;
  private row: i32;
  private layer: i32;

  static create(columns: i32, rows: i32, layers: i32): BrickTable {
    const table = changetype<BrickTable>(allocateBytes(offsetof<BrickTable>()));
    table.row = bricksAlong(columns);
    table.layer = table.row * bricksAlong(rows);
    table.addresses = zeros<usize>(table.layer * bricksAlong(layers));
    return table;
  }

  /** Of the brick that holds a cell. */
  @inline indexOf(x: i32, y: i32, z: i32): i32 {
    return (x >> BRICK_SHIFT) + this.row * (y >> BRICK_SHIFT) + this.layer * (z >> BRICK_SHIFT);
  }
}

/** The whole part of a number from 0 to 2³¹. The cast would check that, at thrice the cost. */
export function wholePart(value: f64): i32 {
  return i32(reinterpret<i64>(floor(value) + 4503599627370496.0));
}

function mixLanes(from: v128, to: v128, position: f64): v128 {
  return f32x4.add(from, f32x4.mul(f32x4.splat(f32(position - floor(position))), f32x4.sub(to, from)));
}

/** The trilinear value in the cell of (x, y, z), from its corners at the lower and at the higher x, each with y fastest. */
export function mixCorners(lefts: v128, rights: v128, x: f64, y: f64, z: f64): f32 {
  const edges = mixLanes(lefts, rights, x);
  const faces = mixLanes(edges, v128.shuffle<f32>(edges, edges, 1, 0, 3, 2), y);
  return f32x4.extract_lane(mixLanes(faces, v128.shuffle<f32>(faces, faces, 2, 3, 0, 1), z), 0);
}

export function mix(from: f64, to: f64, share: f64): f64 {
  return from + share * (to - from);
}
