import { spacingOf } from '../../volume/affine';
import type { Vec3 } from '../../volume/vec3';
import type { Grid } from '../../volume/volume';
import { clamp } from '../statistics';
import { perAxis, type Bounds, type CellGrid } from '../cell-grid';
import { VIEW_SIDE } from './network/input';

/** A view follows a long or flat region until its cells are this many times as long as wide. */
const MOST_ASPECT = 2.5;
/** Cells under this share of the shortest side of a voxel show nothing new. */
const FINEST_CELL = 0.4;
/** A view that is fitted to a region is this much larger, to show its neighbours. */
export const CONTEXT = 1.45;
/** A view that changes by less than this factor when it is fitted again has settled. */
const SETTLED_VIEW = 1.3;

export const viewsDiffer = (a: CellGrid, b: CellGrid): boolean =>
  Math.abs(Math.log(a.cellMm / b.cellMm)) > Math.log(SETTLED_VIEW);

/** A view of the bounds, enlarged by `zoomOut`, which spends as few cells as it can beyond the scan. */
export function viewOver(grid: Grid, { low, high }: Bounds, zoomOut = 1): CellGrid {
  const spacing = spacingOf(grid.affine);
  // The outermost cells lie beyond the scan, to show that it ends there.
  const scanVoxels = perAxis((axis) => (grid.size[axis] * VIEW_SIDE) / (VIEW_SIDE - 2));
  const wantedMm = perAxis(
    (axis) => Math.min(zoomOut * (high[axis] - low[axis] + 1), scanVoxels[axis]) * spacing[axis],
  );
  const leastMm = Math.max(Math.max(...wantedMm) / MOST_ASPECT, FINEST_CELL * VIEW_SIDE * Math.min(...spacing));
  const sidesMm = perAxis((axis) => Math.max(wantedMm[axis], leastMm) / VIEW_SIDE);
  const step = perAxis((axis) => sidesMm[axis] / spacing[axis]);
  const origin = perAxis((axis) => {
    const middle = (grid.size[axis] - 1) / 2;
    const play = Math.max(scanVoxels[axis] - VIEW_SIDE * step[axis], 0) / 2;
    return clamp((low[axis] + high[axis]) / 2, middle - play, middle + play) - (step[axis] * (VIEW_SIDE - 1)) / 2;
  });
  const cellMm = Math.cbrt(sidesMm[0] * sidesMm[1] * sidesMm[2]);
  return { origin, step, size: [VIEW_SIDE, VIEW_SIDE, VIEW_SIDE], sidesMm, cellMm };
}

export function viewAround(grid: Grid, voxel: Vec3, sideMm: number): CellGrid {
  const reach = spacingOf(grid.affine).map((spacing) => (sideMm / spacing - 1) / 2);
  return viewOver(grid, {
    low: perAxis((axis) => voxel[axis] - reach[axis]),
    high: perAxis((axis) => voxel[axis] + reach[axis]),
  });
}

/** The voxels at two opposite corners of the cells with positive values; none if there is no such cell. */
export function cornersOfPositive({ origin, step, size }: CellGrid, values: Float32Array): Vec3[] {
  const first = [...size];
  const last = [-1, -1, -1];
  for (let z = 0, cell = 0; z < size[2]; z++) {
    for (let y = 0; y < size[1]; y++) {
      for (let x = 0; x < size[0]; x++, cell++) {
        if (values[cell] <= 0) continue;
        if (x < first[0]) first[0] = x;
        if (x > last[0]) last[0] = x;
        if (y < first[1]) first[1] = y;
        if (y > last[1]) last[1] = y;
        if (z < first[2]) first[2] = z;
        last[2] = z;
      }
    }
  }
  return last[0] < 0 ? [] : [first, last].map((cell) => perAxis((axis) => origin[axis] + step[axis] * cell[axis]));
}

/** The cell that holds a voxel, if the grid does. */
export function cellAt({ origin, step, size }: CellGrid, voxel: Vec3): number | undefined {
  const [x, y, z] = perAxis((axis) => Math.round((voxel[axis] - origin[axis]) / step[axis]));
  const within = Math.min(x, y, z) >= 0 && x < size[0] && y < size[1] && z < size[2];
  return within ? x + size[0] * (y + size[1] * z) : undefined;
}

/** A view of cells about `cellMm` across, but no finer than the voxels need, with its first cell at a voxel. */
export function tileAt(grid: Grid, origin: Vec3, cellMm: number): CellGrid {
  const spacing = spacingOf(grid.affine);
  const leastMm = Math.max(cellMm, Math.min(...spacing));
  const sidesMm = perAxis((axis) => clamp(spacing[axis], leastMm, 2 * leastMm));
  return {
    origin,
    step: perAxis((axis) => sidesMm[axis] / spacing[axis]),
    size: [VIEW_SIDE, VIEW_SIDE, VIEW_SIDE],
    sidesMm,
    cellMm: Math.cbrt(sidesMm[0] * sidesMm[1] * sidesMm[2]),
  };
}

/** Where something smaller or larger than a region is looked for, given the view that fits that region. */
export function viewToResize(grid: Grid, seed: Vec3, fitted: CellGrid, aim: 'smaller' | 'larger'): CellGrid {
  if (aim === 'smaller') return viewAround(grid, seed, 0.6 * VIEW_SIDE * fitted.cellMm);
  const high = perAxis((axis) => fitted.origin[axis] + (VIEW_SIDE - 1) * fitted.step[axis]);
  return viewOver(grid, { low: fitted.origin, high }, 1.8);
}
