import { stridesOf, type CellGrid } from './cell-grid';

/**
 * Millimetres from each cell's centre to the nearest cell whose state is `source`, exactly; Infinity if there is none.
 * One lower envelope of parabolas for each line along each axis (Felzenszwalb and Huttenlocher 2012).
 */
export function distancesTo(cellGrid: CellGrid, state: Uint8Array, source: number): Float32Array {
  const { size, sidesMm } = cellGrid;
  const strides = stridesOf(cellGrid);
  const squares = new Float32Array(state.length);
  for (let cell = 0; cell < state.length; cell++) if (state[cell] !== source) squares[cell] = Infinity;
  const longest = Math.max(...size);
  const envelope = {
    apexes: new Int32Array(longest),
    heights: new Float64Array(longest),
    starts: new Float64Array(longest),
  };
  for (let axis = 0; axis < 3; axis++) {
    const [inner, outer] = [0, 1, 2].filter((other) => other !== axis);
    for (let b = 0; b < size[outer]; b++) {
      for (let a = 0; a < size[inner]; a++) {
        sweepLine(
          squares,
          a * strides[inner] + b * strides[outer],
          strides[axis],
          size[axis],
          sidesMm[axis] ** 2,
          envelope,
        );
      }
    }
  }
  for (let cell = 0; cell < state.length; cell++) squares[cell] = Math.sqrt(squares[cell]);
  return squares;
}

/** Parabola p has its apex at (apexes[p], heights[p]), and is the lowest from starts[p] on. */
interface Envelope {
  readonly apexes: Int32Array;
  readonly heights: Float64Array;
  readonly starts: Float64Array;
}

function sweepLine(
  squares: Float32Array,
  first: number,
  stride: number,
  length: number,
  scale: number,
  envelope: Envelope,
): void {
  const { apexes, heights, starts } = envelope;
  let last = -1;
  let allSources = true;
  for (let at = 0; at < length && allSources; at++) allSources = squares[first + at * stride] === 0;
  if (allSources) return;
  for (let at = 0; at < length; at++) {
    const height = squares[first + at * stride];
    if (height === Infinity) continue;
    let start = -Infinity;
    for (; last >= 0; last--) {
      const apex = apexes[last];
      start = ((height - heights[last]) / (scale * (at - apex)) + at + apex) / 2;
      if (start > starts[last]) break;
    }
    apexes[++last] = at;
    heights[last] = height;
    starts[last] = start;
  }
  if (last < 0) return;
  for (let at = length - 1; at >= 0; at--) {
    while (starts[last] > at) last--;
    squares[first + at * stride] = heights[last] + scale * (at - apexes[last]) ** 2;
  }
}
