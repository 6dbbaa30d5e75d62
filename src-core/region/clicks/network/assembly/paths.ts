import { allocate, Block, Floats, Ints, minusOnes } from '../../../../kernels/assembly/arrays';
import { VIEW_CELLS, VIEW_SIDE } from '../input';

/** Raster scans settle a path that turns back so many times, less one. */
const SWEEPS = 4;
/** A cell of this height is never flooded. */
export const DRY: u8 = 255;

/**
 * For each cell of a cube, the least cost of a path from a source, where a step costs `stepCost` and whatever change of
 * value exceeds `tolerance` (Toivanen 1996, by raster scans).
 */
export function geodesicDistances(side: i32, values: Floats, sources: Ints, stepCost: f32, tolerance: f32): Floats {
  const distances = allocate<f32>(values.length);
  for (let cell = 0; cell < values.length; cell++) distances[cell] = 1e3;
  for (let at = 0; at < sources.length; at++) distances[sources[at]] = 0;
  for (let sweep = 0; sweep < SWEEPS && sources.length > 0; sweep++) {
    const way = sweep % 2 ? -1 : 1;
    let cell = way > 0 ? 0 : values.length - 1;
    for (let z = 0; z < side; z++) {
      for (let y = 0; y < side; y++) {
        for (let x = 0; x < side; x++, cell += way) {
          let least = distances[cell];
          for (let axis = 0; axis < 3; axis++) {
            const from = cell - way * (axis == 0 ? (x ? 1 : 0) : axis == 1 ? (y ? side : 0) : z ? side * side : 0);
            const excess = abs(values[cell] - values[from]) - tolerance;
            const through = distances[from] + stepCost + 0.5 * (excess + abs(excess));
            if (through < least) least = through;
          }
          distances[cell] = least;
        }
      }
    }
  }
  return distances;
}

// A rim that is never flooded spares the test for the view's faces.
const ROW = VIEW_SIDE + 1;
const LAYER = ROW * ROW;
const PADDED_CELLS = LAYER * (ROW + 1);

function padded(cell: i32): i32 {
  return (cell % VIEW_SIDE) + ROW * ((cell / VIEW_SIDE) % VIEW_SIDE) + LAYER * (cell / (VIEW_SIDE * VIEW_SIDE) + 1);
}

/** Puts a cell that is still waiting into a bucket queue, which is a linked list of cells for each level. */
function enqueue(waiting: Block<u8>, heads: Ints, next: Ints, cell: i32, level: i32): void {
  const height: i32 = waiting[cell];
  if (height == DRY) return;
  const own = max(height, level);
  waiting[cell] = DRY;
  next[cell] = heads[own];
  heads[own] = cell;
}

/**
 * For each cell of a view, the lowest flood level at which it is joined to a source: the least, over paths, of the
 * greatest height on the path, as in fuzzy connectedness (Udupa and Samarasekera 1996).
 */
export function floodLevels(heights: Block<u8>, sources: Ints): Block<u8> {
  const waiting = allocate<u8>(PADDED_CELLS).fillBytes(DRY);
  const reached = allocate<u8>(PADDED_CELLS).fillBytes(DRY);
  for (let cell = 0; cell < VIEW_CELLS; cell += VIEW_SIDE)
    memory.copy(waiting.address + padded(cell), heights.address + cell, VIEW_SIDE);
  const heads = minusOnes(256);
  const next = allocate<i32>(PADDED_CELLS);
  for (let at = 0; at < sources.length; at++) enqueue(waiting, heads, next, padded(sources[at]), 0);
  for (let level = 0; level < i32(DRY); level++) {
    for (let cell = heads[level]; cell >= 0; cell = heads[level]) {
      heads[level] = next[cell];
      reached[cell] = u8(level);
      enqueue(waiting, heads, next, cell + 1, level);
      enqueue(waiting, heads, next, cell - 1, level);
      enqueue(waiting, heads, next, cell + ROW, level);
      enqueue(waiting, heads, next, cell - ROW, level);
      enqueue(waiting, heads, next, cell + LAYER, level);
      enqueue(waiting, heads, next, cell - LAYER, level);
    }
  }
  const levels = allocate<u8>(VIEW_CELLS);
  for (let cell = 0; cell < VIEW_CELLS; cell += VIEW_SIDE)
    memory.copy(levels.address + cell, reached.address + padded(cell), VIEW_SIDE);
  return levels;
}
