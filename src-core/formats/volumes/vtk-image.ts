// What VTK's two formats share: a grid of points, with arrays of values at the points or in the cells between them.
import { affineFromAxes, applyAffine } from '../../volume/affine';
import { scale, type Vec3 } from '../../volume/vec3';
import { InputError } from '../../errors';
import { byAxis, statedSpacing } from '../placement';
import type { ScanEntry } from '../scan-source';
import { storedEntries, type Layers, type StoredVoxels } from '../voxels/stored-voxels';

export interface VtkGrid {
  readonly points: Vec3;
  readonly spacing: readonly number[];
  /** The place of the index 0, 0, 0, and the index of the first point. */
  readonly origin: readonly number[];
  readonly firstIndex: Vec3;
  /** Row by row; each column is the direction of an axis. Empty for the world's own axes. */
  readonly direction: readonly number[];
}

export interface VtkArray extends Pick<StoredVoxels, 'files' | 'encoding' | 'sample' | 'bigEndian'> {
  readonly name: string;
  readonly components: number;
  readonly isOfCells: boolean;
  readonly slope?: number;
}

/** VTK states no unit and no anatomical space. Like ITK and 3D Slicer, we take LPS millimetres. */
export function vtkEntries(path: string, grid: VtkGrid, arrays: readonly VtkArray[]): ScanEntry[] {
  if (arrays.length === 0)
    throw new InputError('no-scan', `${path} holds a grid with no numbers on it. Export it with its scalars.`);
  const { spacing, spacingAssumed } = statedSpacing(grid.spacing.map(Math.abs));
  const [i, j, k] = spacing.map((mm, axis) =>
    scale(
      byAxis((row) => grid.direction[3 * row + axis] ?? Number(row === axis)),
      grid.spacing[axis] < 0 ? -mm : mm,
    ),
  );
  const fromIndex = affineFromAxes(
    i,
    j,
    k,
    byAxis((row) => grid.origin[row] ?? 0),
  );
  const entries = arrays.flatMap(({ name, components: count, isOfCells, slope = 1, ...body }) => {
    const size = byAxis((axis) => (isOfCells && grid.points[axis] > 1 ? grid.points[axis] - 1 : grid.points[axis]));
    const first = byAxis((axis) => grid.firstIndex[axis] + (grid.points[axis] - size[axis]) / 2);
    const isColour = (count === 3 || count === 4) && (body.sample === 'uint8' || slope !== 1);
    const layers: Layers = { count, order: 'voxel', meaning: isColour ? 'colour' : 'volumes' };
    const facts = {
      format: 'VTK',
      affine: affineFromAxes(i, j, k, applyAffine(fromIndex, first)),
      spacingAssumed,
      slope,
    };
    return storedEntries(path, { ...body, size, layers }, facts).map((entry) => ({ entry, name }));
  });
  return entries.map(({ entry, name }, n) => {
    const description = [arrays.length > 1 && name, entry.summary.description].filter(Boolean).join(', ');
    return { ...entry, summary: { ...entry.summary, id: String(n + 1), description } };
  });
}

/** From the first and the last index along each axis in turn. */
export const pointsOfExtent = (extent: readonly number[]) => ({
  points: byAxis((axis) => extent[2 * axis + 1] - extent[2 * axis] + 1),
  firstIndex: byAxis((axis) => extent[2 * axis]),
});
