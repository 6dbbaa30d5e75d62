import { applyAffine, invertAffine, type Affine } from './affine';
import type { Vec3 } from './vec3';

export const VOXEL_ARRAYS = {
  uint8: Uint8Array,
  int8: Int8Array,
  uint16: Uint16Array,
  int16: Int16Array,
  uint32: Uint32Array,
  int32: Int32Array,
  float32: Float32Array,
  float64: Float64Array,
} as const;

export type VoxelType = keyof typeof VOXEL_ARRAYS;
export type VoxelArray =
  Uint8Array | Int8Array | Uint16Array | Int16Array | Uint32Array | Int32Array | Float32Array | Float64Array;

/** The two placements of a NIfTI file, between which readers choose differently. */
export interface NiftiForms {
  /** From (i, j, k) to RAS, in the unit that `unitCode` names. A code of 0 says that the form is not to be used. */
  readonly qform: Affine;
  readonly sform: Affine;
  readonly codes: readonly [qform: number, sform: number];
  readonly unitCode: number;
  /** The placement that was made of them, before any cropping or resampling. */
  readonly chosen: Affine;
}

/** A lattice of voxels and its place in the world. An index names a voxel's centre. */
export interface Grid {
  readonly size: Vec3;
  /** From (i, j, k) to LPS millimetres. */
  readonly affine: Affine;
  /** Kept so that what is written on this grid lies on its scan in every reader. */
  readonly niftiForms?: NiftiForms;
}

/** Plain data over shared memory: posting it to a worker thread copies no voxels. */
export interface Volume extends Grid {
  readonly type: VoxelType;
  /** Voxel (i, j, k) is stored at slices[k][i + size[0] * j], and is always finite. */
  readonly slices: readonly VoxelArray[];
  /** A voxel's value is slope * stored + intercept. */
  readonly slope: number;
  readonly intercept: number;
}

/** Electron caps one buffer near 2 GiB, so voxels lie in slabs well below that. */
const SLAB_BYTES = 2 ** 28;

/** A volume of zeros. Consecutive slices are adjacent in memory until a slab is full. */
export function createVolume({ size, affine, niftiForms }: Grid, type: VoxelType): Volume {
  const View: new (buffer: SharedArrayBuffer, byteOffset: number, length: number) => VoxelArray = VOXEL_ARRAYS[type];
  const sliceLength = size[0] * size[1];
  const sliceBytes = sliceLength * VOXEL_ARRAYS[type].BYTES_PER_ELEMENT;
  const slicesPerSlab = Math.max(1, Math.floor(SLAB_BYTES / sliceBytes));
  const slices: VoxelArray[] = [];
  while (slices.length < size[2]) {
    const count = Math.min(slicesPerSlab, size[2] - slices.length);
    const slab = new SharedArrayBuffer(count * sliceBytes);
    for (let k = 0; k < count; k++) slices.push(new View(slab, k * sliceBytes, sliceLength));
  }
  return { size, affine, ...(niftiForms && { niftiForms }), type, slices, slope: 1, intercept: 0 };
}

export function valueAt(volume: Volume, i: number, j: number, k: number): number {
  return volume.slope * volume.slices[k][i + volume.size[0] * j] + volume.intercept;
}

export function voxelToWorld(grid: Grid, voxel: Vec3): Vec3 {
  return applyAffine(grid.affine, voxel);
}

export function worldToVoxel(grid: Grid, pointMm: Vec3): Vec3 {
  return applyAffine(invertAffine(grid.affine), pointMm);
}

/** The scan ends at the outer faces of its outermost voxels, half a voxel beyond their centres. */
export function containsVoxel(grid: Grid, voxel: Vec3): boolean {
  return voxel.every((index, axis) => index >= -0.5 && index <= grid.size[axis] - 0.5);
}
