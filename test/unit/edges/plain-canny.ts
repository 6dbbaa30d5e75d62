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
