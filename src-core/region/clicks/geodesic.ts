import { VIEW_CELLS, VIEW_SIDE } from './field-of-view';

/** Raster scans settle a path that turns back so many times, less one. */
const SWEEPS = 4;

/**
 * For each cell of a cube, the least cost of a path from a source, where a step costs `stepCost` and whatever change of
 * value exceeds `tolerance` (Toivanen 1996, by raster scans).
 */
export function geodesicDistances(
  side: number,
  values: Float32Array,
  sources: readonly number[],
  stepCost: number,
  tolerance: number,
): Float32Array {
  const distances = new Float32Array(values.length).fill(1e3);
  for (const cell of sources) distances[cell] = 0;
  for (let sweep = 0; sweep < SWEEPS && sources.length; sweep++) {
    const way = sweep % 2 ? -1 : 1;
    let cell = way > 0 ? 0 : values.length - 1;
    for (let z = 0; z < side; z++) {
      for (let y = 0; y < side; y++) {
        for (let x = 0; x < side; x++, cell += way) {
          let least = distances[cell];
          for (let axis = 0; axis < 3; axis++) {
            const from = cell - way * (axis === 0 ? (x ? 1 : 0) : axis === 1 ? (y ? side : 0) : z ? side * side : 0);
            const excess = Math.abs(values[cell] - values[from]) - tolerance;
            const through = distances[from] + stepCost + 0.5 * (excess + Math.abs(excess));
            if (through < least) least = through;
          }
          distances[cell] = least;
        }
      }
    }
  }
  return distances;
}

/**
 * For each cell of a view, the lowest flood level at which it is joined to a source: the least, over paths, of the
 * greatest height on the path, as in fuzzy connectedness (Udupa and Samarasekera 1996). 255 is never flooded.
 */
export function floodLevels(heights: Uint8Array, sources: readonly number[]): Uint8Array {
  // A rim that is never flooded spares the test for the view's faces.
  const row = VIEW_SIDE + 1;
  const layer = row * row;
  const padded = (cell: number) =>
    (cell % VIEW_SIDE) +
    row * (Math.floor(cell / VIEW_SIDE) % VIEW_SIDE) +
    layer * (Math.floor(cell / VIEW_SIDE ** 2) + 1);
  const waiting = new Uint8Array(layer * (row + 1)).fill(255);
  const reached = waiting.slice();
  for (let cell = 0; cell < VIEW_CELLS; cell += VIEW_SIDE)
    waiting.set(heights.subarray(cell, cell + VIEW_SIDE), padded(cell));
  // A bucket queue: a linked list of cells for each level.
  const heads = new Int32Array(256).fill(-1);
  const next = new Int32Array(waiting.length);
  for (const cell of sources.map(padded)) {
    const level = waiting[cell];
    if (level < 255) [next[cell], heads[level], waiting[cell]] = [heads[level], cell, 255];
  }
  const offsets = Int32Array.of(1, -1, row, -row, layer, -layer);
  for (let level = 0; level < 255; level++) {
    for (let cell = heads[level]; cell >= 0; cell = heads[level]) {
      heads[level] = next[cell];
      reached[cell] = level;
      for (let face = 0; face < 6; face++) {
        const beside = cell + offsets[face];
        const height = waiting[beside];
        if (height === 255) continue;
        const own = height > level ? height : level;
        waiting[beside] = 255;
        next[beside] = heads[own];
        heads[own] = beside;
      }
    }
  }
  const levels = new Uint8Array(VIEW_CELLS);
  for (let cell = 0; cell < VIEW_CELLS; cell += VIEW_SIDE)
    levels.set(reached.subarray(padded(cell), padded(cell) + VIEW_SIDE), cell);
  return levels;
}
