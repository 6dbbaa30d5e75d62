import { smoothBox } from '../edges/smooth-box';
import { affineFromAxes, spacingOf, voxelSizeOf } from '../volume/affine';
import type { Vec3 } from '../volume/vec3';
import type { Grid, Volume } from '../volume/volume';
import { cellMeans } from './resample';

/** A box of evenly spaced points in a scan. */
export interface SampleGrid {
  /** The continuous voxel index of the first point. */
  readonly origin: Vec3;
  /** Voxels from one point to the next. */
  readonly step: Vec3;
  /** Point (x, y, z) is stored at x + size[0] (y + size[1] z). */
  readonly size: Vec3;
}

/** Cells around such points, each a block of voxels. */
export interface CellGrid extends SampleGrid {
  readonly sidesMm: Vec3;
  /** The side of a cube as large as a cell. */
  readonly cellMm: number;
}

/**
 * The smoothed scan around a seed. Its outermost cells are a rim that nothing enters, so every other has neighbours.
 */
export interface CellImage extends CellGrid {
  readonly values: Float32Array;
}

/** The first and last voxel index along each axis. */
export interface Bounds {
  readonly low: Vec3;
  readonly high: Vec3;
}

export const perAxis = (value: (axis: number) => number): Vec3 => [value(0), value(1), value(2)];
export const cellCount = ({ size }: CellGrid): number => size[0] * size[1] * size[2];
export const stridesOf = ({ size }: CellGrid): Vec3 => [1, size[0], size[0] * size[1]];

/** The grid whose cells are the scan's voxels. */
export function voxelGrid({ size, affine }: Grid): CellGrid {
  return { origin: [0, 0, 0], step: [1, 1, 1], size, sidesMm: spacingOf(affine), cellMm: voxelSizeOf(affine) };
}

export function boundsOf(voxels: readonly Vec3[]): Bounds {
  return {
    low: perAxis((axis) => Math.min(...voxels.map((voxel) => voxel[axis]))),
    high: perAxis((axis) => Math.max(...voxels.map((voxel) => voxel[axis]))),
  };
}

export function boundsAround(volume: Volume, centre: Vec3, reachMm: number): Bounds {
  const spacing = spacingOf(volume.affine);
  const reach = perAxis((axis) => Math.ceil(reachMm / spacing[axis] - 1e-6));
  return {
    low: perAxis((axis) => Math.max(Math.round(centre[axis]) - reach[axis], 0)),
    high: perAxis((axis) => Math.min(Math.round(centre[axis]) + reach[axis], volume.size[axis] - 1)),
  };
}

/** The finest grid of at most `mostCells` over the bounds, and a rim. Cells grow along their shortest sides. */
export function cellGridOver(volume: Volume, { low, high }: Bounds, mostCells: number): CellGrid {
  const spacing = spacingOf(volume.affine);
  let step: Vec3 = [1, 1, 1];
  const inner = (axis: number) => Math.ceil((high[axis] - low[axis] + 1) / step[axis]);
  while (inner(0) * inner(1) * inner(2) > mostCells) {
    const next = perAxis((axis) => (inner(axis) > 1 ? (step[axis] + 1) * spacing[axis] : Infinity));
    step = perAxis((axis) => step[axis] + (next[axis] < 1.1 * Math.min(...next) ? 1 : 0));
  }
  return {
    origin: perAxis((axis) => low[axis] - (step[axis] + 1) / 2),
    step,
    size: perAxis((axis) => inner(axis) + 2),
    sidesMm: perAxis((axis) => step[axis] * spacing[axis]),
    cellMm: voxelSizeOf(volume.affine) * Math.cbrt(step[0] * step[1] * step[2]),
  };
}

export function cellImageOf(volume: Volume, cellGrid: CellGrid, sigmaMm: number): CellImage {
  const { origin, step, size } = cellGrid;
  if (step.every((voxels) => voxels === 1)) return { ...cellGrid, values: smoothBox(volume, origin, size, sigmaMm) };
  const means = cellMeans(volume, cellGrid);
  return { ...cellGrid, values: smoothCells(cellGrid, means, sigmaMm, means) };
}

/** `into` may be the values themselves. */
export function smoothCells(
  { size, sidesMm }: CellGrid,
  values: Float32Array,
  sigmaMm: number,
  into?: Float32Array,
): Float32Array {
  const length = size[0] * size[1];
  const slices = Array.from({ length: size[2] }, (_, z) => values.subarray(z * length, (z + 1) * length));
  const affine = affineFromAxes([sidesMm[0], 0, 0], [0, sidesMm[1], 0], [0, 0, sidesMm[2]], [0, 0, 0]);
  return smoothBox({ size, affine, type: 'float32', slices, slope: 1, intercept: 0 }, [0, 0, 0], size, sigmaMm, into);
}

/** The cell inside the rim that is nearest to a voxel. */
export function voxelToCell(cellGrid: CellGrid, voxel: Vec3): number {
  const { origin, step, size } = cellGrid;
  const [x, y, z] = perAxis((axis) =>
    Math.min(Math.max(Math.round((voxel[axis] - origin[axis]) / step[axis]), 1), size[axis] - 2),
  );
  return x + size[0] * (y + size[1] * z);
}

export function cellToVoxel({ origin, step, size }: CellGrid, cell: number): Vec3 {
  const row = Math.floor(cell / size[0]);
  return [
    origin[0] + step[0] * (cell % size[0]),
    origin[1] + step[1] * (row % size[1]),
    origin[2] + step[2] * Math.floor(row / size[1]),
  ];
}

/** The trilinear value of one number a cell, at a voxel index. Beyond the grid the nearest value holds. */
export function sampleCells({ origin, step, size }: CellGrid, values: Float32Array, i: number, j: number, k: number) {
  const x = Math.min(Math.max((i - origin[0]) / step[0], 0), size[0] - 1.001);
  const y = Math.min(Math.max((j - origin[1]) / step[1], 0), size[1] - 1.001);
  const z = Math.min(Math.max((k - origin[2]) / step[2], 0), size[2] - 1.001);
  const corner = (x | 0) + size[0] * ((y | 0) + size[1] * (z | 0));
  return trilinear(values, corner, size[0], size[0] * size[1], x - (x | 0), y - (y | 0), z - (z | 0));
}

/** Fills `profile` with the image's values at start + n step, for n from `first` on. */
export function sampleAlong(image: CellImage, start: Vec3, step: Vec3, first: number, profile: Float64Array): void {
  for (let at = 0, n = first; at < profile.length; at++, n++) {
    profile[at] = sampleCells(
      image,
      image.values,
      start[0] + n * step[0],
      start[1] + n * step[1],
      start[2] + n * step[2],
    );
  }
}

/** The value at (u, v, w) in the unit cube whose first corner is `values[near]`. */
export function trilinear(
  values: Float32Array,
  near: number,
  row: number,
  layer: number,
  u: number,
  v: number,
  w: number,
) {
  const far = near + layer;
  const a = values[near] + u * (values[near + 1] - values[near]);
  const b = values[near + row] + u * (values[near + row + 1] - values[near + row]);
  const c = values[far] + u * (values[far + 1] - values[far]);
  const d = values[far + row] + u * (values[far + row + 1] - values[far + row]);
  const front = a + v * (b - a);
  return front + w * (c + v * (d - c) - front);
}

/** The gradient's length in intensity per `cellMm`, by central differences. It means nothing on the rim. */
export function steepnessAt({ values, size, sidesMm, cellMm }: CellImage, cell: number): number {
  const layer = size[0] * size[1];
  if (cell < layer || cell >= values.length - layer) return 0;
  const x = (values[cell + 1] - values[cell - 1]) / sidesMm[0];
  const y = (values[cell + size[0]] - values[cell - size[0]]) / sidesMm[1];
  const z = (values[cell + layer] - values[cell - layer]) / sidesMm[2];
  return (cellMm / 2) * Math.sqrt(x * x + y * y + z * z);
}

/** Along one axis, point n lies the share shares[n] of the way from cell cells[n] to the next. */
interface Places {
  readonly cells: Int32Array;
  readonly shares: Float64Array;
}

/** Gives `sampleCells` over a box of points, a row of them at a time. */
export class RowSampler {
  private readonly places: readonly Places[];
  private readonly line: Float64Array;

  constructor(
    private readonly cellGrid: CellGrid,
    { origin, step, size }: SampleGrid,
  ) {
    this.line = new Float64Array(cellGrid.size[0]);
    this.places = size.map((count, axis) => {
      const [cells, shares] = [new Int32Array(count), new Float64Array(count)];
      for (let at = 0; at < count; at++) {
        const position = (origin[axis] + at * step[axis] - cellGrid.origin[axis]) / cellGrid.step[axis];
        const within = Math.min(Math.max(position, 0), cellGrid.size[axis] - 1.001);
        cells[at] = within;
        shares[at] = within - cells[at];
      }
      return { cells, shares };
    });
  }

  /** Writes row (y, z) to `target`, from `start` on. */
  sample(values: Float32Array, y: number, z: number, target: Float32Array, start: number): void {
    const { line, places, cellGrid } = this;
    const { cells, shares } = places[0];
    const row = cellGrid.size[0];
    const layer = row * cellGrid.size[1];
    const v = places[1].shares[y];
    const w = places[2].shares[z];
    const last = cells[cells.length - 1] + 1;
    for (let x = cells[0], near = x + row * places[1].cells[y] + layer * places[2].cells[z]; x <= last; x++, near++) {
      const front = values[near] + v * (values[near + row] - values[near]);
      const back = values[near + layer] + v * (values[near + layer + row] - values[near + layer]);
      line[x] = front + w * (back - front);
    }
    for (let column = 0; column < cells.length; column++) {
      const x = cells[column];
      target[start + column] = line[x] + shares[column] * (line[x + 1] - line[x]);
    }
  }
}

/** `sampleCells` over a box of points `step` voxels apart. */
export function resampleCells(cellGrid: CellGrid, values: Float32Array, points: SampleGrid): Float32Array {
  const [columns, rows, layers] = points.size;
  const sampler = new RowSampler(cellGrid, points);
  const sampled = new Float32Array(columns * rows * layers);
  for (let z = 0; z < layers; z++) {
    for (let y = 0; y < rows; y++) sampler.sample(values, y, z, sampled, columns * (y + rows * z));
  }
  return sampled;
}
