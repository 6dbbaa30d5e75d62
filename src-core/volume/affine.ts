import { cross, dot, length, scale, subtract, type Vec3 } from './vec3';

/** Row-major 3 x 4: three axis columns, then the origin. */
export type Affine = Float64Array;

export function affineFromAxes(i: Vec3, j: Vec3, k: Vec3, origin: Vec3): Affine {
  return Float64Array.from([0, 1, 2].flatMap((row) => [i[row], j[row], k[row], origin[row]]));
}

/** Columns 0 to 2 are the steps along i, j and k; column 3 is the origin. */
export function affineColumn(affine: Affine, column: number): Vec3 {
  return [affine[column], affine[4 + column], affine[8 + column]];
}

export function applyAffine(affine: Affine, [x, y, z]: Vec3): Vec3 {
  const row = (at: number) => affine[at] * x + affine[at + 1] * y + affine[at + 2] * z + affine[at + 3];
  return [row(0), row(4), row(8)];
}

export const IDENTITY: Affine = affineFromAxes([1, 0, 0], [0, 1, 0], [0, 0, 1], [0, 0, 0]);

/** The map that applies `inner` and then `outer`. */
export function composeAffines(outer: Affine, inner: Affine): Affine {
  const origin = applyAffine(outer, affineColumn(inner, 3));
  const [i, j, k] = [0, 1, 2].map((axis) =>
    subtract(applyAffine(outer, affineColumn(inner, axis)), affineColumn(outer, 3)),
  );
  return affineFromAxes(i, j, k, origin);
}

/** Maps a flat x, y, z array into a new one. */
export function transformPoints(affine: Affine, points: ArrayLike<number>): Float64Array {
  const mapped = new Float64Array(points.length);
  for (let at = 0; at < points.length; at += 3) {
    const x = points[at], y = points[at + 1], z = points[at + 2]; // prettier-ignore
    mapped[at] = affine[0] * x + affine[1] * y + affine[2] * z + affine[3];
    mapped[at + 1] = affine[4] * x + affine[5] * y + affine[6] * z + affine[7];
    mapped[at + 2] = affine[8] * x + affine[9] * y + affine[10] * z + affine[11];
  }
  return mapped;
}

/** The volume of one voxel, negative where the axes are left-handed. */
export function determinant(affine: Affine): number {
  return dot(affineColumn(affine, 0), cross(affineColumn(affine, 1), affineColumn(affine, 2)));
}

/** Needs a non-zero determinant. The inverse's rows are the cross products of the columns over the determinant. */
export function invertAffine(affine: Affine): Affine {
  const [i, j, k, origin] = [0, 1, 2, 3].map((column) => affineColumn(affine, column));
  const rows = [cross(j, k), cross(k, i), cross(i, j)].map((row) => scale(row, 1 / determinant(affine)));
  return Float64Array.from(rows.flatMap((row) => [...row, -dot(row, origin)]));
}

export function spacingOf(affine: Affine): Vec3 {
  return [length(affineColumn(affine, 0)), length(affineColumn(affine, 1)), length(affineColumn(affine, 2))];
}

/** The side of a cube as large as one voxel: the unit of every figure given "in voxels". */
export function voxelSizeOf(affine: Affine): number {
  return Math.cbrt(Math.abs(determinant(affine)));
}
