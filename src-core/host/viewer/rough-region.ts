import { perAxis, type CellGrid } from '../../region/cell-grid';
import { volumeMm3Of } from '../../region/clicks/belief';
import { CERTAIN, type LogOdds } from '../../region/clicks/log-odds';
import type { RegionHints } from '../../region/types';
import { applyWalls, wallsOf } from '../../region/walls';
import { affineColumn, affineFromAxes } from '../../volume/affine';
import { scale } from '../../volume/vec3';
import { createVolume, voxelToWorld, type Grid, type Volume } from '../../volume/volume';
import type { RoughRegion } from '../protocol/clicks';

/** Stored steps to one unit of log-odds, so that certainty just fits a signed byte. */
const STEPS = Math.floor(127 / CERTAIN);
/** A sample beyond the rim takes its value, and with a rim of one cell that would draw the outline outward. */
const RIM_CELLS = 2;

/** The first and last cell with a positive value along each axis. Without any, the first lies beyond the last. */
function positiveBounds({ size }: CellGrid, values: Float32Array) {
  const [low, high] = [[...size], [-1, -1, -1]];
  for (let z = 0, cell = 0; z < size[2]; z++) {
    for (let y = 0; y < size[1]; y++) {
      for (let x = 0; x < size[0]; x++, cell++) {
        if (!(values[cell] > 0)) continue;
        if (x < low[0]) low[0] = x;
        if (x > high[0]) high[0] = x;
        if (y < low[1]) low[1] = y;
        if (y > high[1]) high[1] = y;
        if (z < low[2]) low[2] = z;
        high[2] = z;
      }
    }
  }
  return { low, high };
}

/** The positive cells and a rim, as a small scan of bytes in the world. */
function cropped(scan: Grid, { grid, values }: LogOdds): Volume[] {
  const { low, high } = positiveBounds(grid, values);
  if (high[0] < 0) return [];
  const first = perAxis((axis) => low[axis] - RIM_CELLS);
  const size = perAxis((axis) => high[axis] - low[axis] + 1 + 2 * RIM_CELLS);
  const [i, j, k] = grid.step.map((voxels, axis) => scale(affineColumn(scan.affine, axis), voxels));
  const originMm = voxelToWorld(
    scan,
    perAxis((axis) => grid.origin[axis] + first[axis] * grid.step[axis]),
  );
  const piece = createVolume({ size, affine: affineFromAxes(i, j, k, originMm) }, 'int8');
  const [columns, rows, layers] = grid.size;
  piece.slices.forEach((slice, layer) => {
    slice.fill(-STEPS * CERTAIN);
    const z = first[2] + layer;
    if (z < 0 || z >= layers) return;
    for (let y = Math.max(first[1], 0); y < Math.min(first[1] + size[1], rows); y++) {
      const [from, to] = [columns * (y + rows * z), size[0] * (y - first[1]) - first[0]];
      for (let x = Math.max(first[0], 0); x < Math.min(first[0] + size[0], columns); x++) {
        const odds = values[from + x];
        // Rounding must not change a cell's side.
        slice[to + x] =
          odds > 0 ? Math.ceil(STEPS * Math.min(odds, CERTAIN)) : Math.floor(STEPS * Math.max(odds, -CERTAIN));
      }
    }
  });
  return [piece];
}

/** The pieces of a reading as the window draws them: cut by the box, the barriers and the border of the scan. */
export function roughRegionOf(scan: Grid, hints: RegionHints, pieces: readonly LogOdds[]): RoughRegion {
  const walls = wallsOf(scan, hints);
  const walled = pieces.map(({ grid, values }) => {
    const within = values.slice();
    applyWalls(scan, walls, within, grid);
    return { grid, values: within };
  });
  return {
    pieces: walled.flatMap((piece) => cropped(scan, piece)),
    volumeMm3: walled.reduce((sum, piece) => sum + volumeMm3Of(scan, piece), 0),
  };
}
