// The stages of Canny's detector straight from their definitions, in doubles, one voxel at a time.
import { spacingOf } from '../../../src-core/volume/affine';
import { valueAt, type Volume } from '../../../src-core/volume/volume';

export type Field<T = number> = (i: number, j: number, k: number) => T;

function remembered<T>(field: Field<T>): Field<T> {
  const known = new Map<number, T>();
  return (i, j, k) => {
    const key = i + 1000 * (j + 1000 * k);
    if (!known.has(key)) known.set(key, field(i, j, k));
    return known.get(key)!;
  };
}

function filtered(field: Field, axis: number, taps: number[]): Field {
  const radius = (taps.length - 1) / 2;
  return remembered((...voxel) =>
    taps.reduce((sum, tap, t) => {
      const [i, j, k] = voxel.with(axis, voxel[axis] + t - radius);
      return sum + tap * field(i, j, k);
    }, 0),
  );
}

export function plainSmooth(volume: Volume, sigmaMm: number): Field {
  const within = (index: number, axis: number) => Math.min(Math.max(index, 0), volume.size[axis] - 1);
  const extended: Field = (i, j, k) => valueAt(volume, within(i, 0), within(j, 1), within(k, 2));
  return spacingOf(volume.affine).reduce((field, spacing, axis) => {
    const radius = Math.ceil((3 * sigmaMm) / spacing - 1e-3);
    const bell = Array.from({ length: 2 * radius + 1 }, (_, t) =>
      Math.exp(-(((t - radius) * spacing) ** 2) / (2 * sigmaMm ** 2)),
    );
    const sum = bell.reduce((a, b) => a + b);
    return filtered(
      field,
      axis,
      bell.map((tap) => tap / sum),
    );
  }, extended);
}

export function plainGradient(volume: Volume, sigmaMm: number): Field<number[]> {
  const smooth = plainSmooth(volume, sigmaMm);
  const components = spacingOf(volume.affine).map((spacing, along) =>
    [0, 1, 2].reduce(
      (field, axis) => filtered(field, axis, axis === along ? [-0.5 / spacing, 0, 0.5 / spacing] : [0.25, 0.5, 0.25]),
      smooth,
    ),
  );
  return remembered((i, j, k) => components.map((component) => component(i, j, k)));
}

function trilinear(field: Field, point: number[]): number {
  let sum = 0;
  for (let corner = 0; corner < 8; corner++) {
    const [i, j, k] = point.map((index, axis) => Math.floor(index) + ((corner >> axis) & 1));
    sum += [i, j, k].reduce((weight, index, axis) => weight * (1 - Math.abs(point[axis] - index)), field(i, j, k));
  }
  return sum;
}

/** By how much a voxel's magnitude tops its rivals across the edge: positive at a maximum. */
export function plainLead(volume: Volume, sigmaMm: number): Field {
  const gradient = plainGradient(volume, sigmaMm);
  const magnitude: Field = (i, j, k) => Math.hypot(...gradient(i, j, k));
  const spacing = spacingOf(volume.affine);
  const largest = (values: number[]) => values.map(Math.abs).indexOf(Math.max(...values.map(Math.abs)));
  return (...voxel) => {
    const leadAlong = (step: number[]) =>
      magnitude(...voxel) -
      Math.max(
        ...[-1, 1].map((sign) =>
          trilinear(
            magnitude,
            voxel.map((index, axis) => index + sign * step[axis]),
          ),
        ),
      );
    const direction = gradient(...voxel).map((component, axis) => component / spacing[axis]);
    const main = largest(direction);
    const steepest = largest(gradient(...voxel).map((component, axis) => component * spacing[axis]));
    const lead = leadAlong(direction.map((component) => component / direction[main]));
    return steepest === main ? lead : Math.max(lead, leadAlong([0, 0, 0].with(steepest, 1)));
  };
}

/** Floods a box of classes (1 weak, 2 strong) from its strong voxels. */
export function plainHysteresis(classes: Float32Array, [width, height, depth]: readonly number[]): Uint8Array {
  const edges = Uint8Array.from(classes, (kind) => (kind === 2 ? 1 : 0));
  const reached = [...edges.keys()].filter((at) => edges[at]);
  for (const at of reached) {
    for (let near = 0; near < 27; near++) {
      const i = (at % width) + (near % 3) - 1;
      const j = (Math.floor(at / width) % height) + (Math.floor(near / 3) % 3) - 1;
      const k = Math.floor(at / (width * height)) + Math.floor(near / 9) - 1;
      const index = i + width * (j + height * k);
      if (i < 0 || j < 0 || k < 0 || i >= width || j >= height || k >= depth || !classes[index] || edges[index])
        continue;
      edges[index] = 1;
      reached.push(index);
    }
  }
  return edges;
}
