import type { Vec3 } from '../../volume/vec3';
import { cellCount, perAxis, type Bounds, type CellGrid } from '../cell-grid';
import type { LogOdds } from './log-odds';

/** A belief on a box of a lattice, which grows as far as it is painted. Bounds are in cells of the lattice. */
export class Canvas {
  private values: Float32Array;

  /** Until a cell is painted it has the value that `ground` gives it. */
  constructor(
    private readonly lattice: CellGrid,
    private readonly ground: (grid: CellGrid) => Float32Array,
    private bounds: Bounds,
  ) {
    this.values = ground(this.gridOver(bounds));
  }

  get belief(): LogOdds {
    return { grid: this.gridOver(this.bounds), values: this.values };
  }

  gridOver({ low, high }: Bounds): CellGrid {
    const { origin, step } = this.lattice;
    return {
      ...this.lattice,
      origin: perAxis((axis) => origin[axis] + low[axis] * step[axis]),
      size: perAxis((axis) => high[axis] - low[axis] + 1),
    };
  }

  /** Whether it could be made to cover some bounds without having more than so many cells. */
  cover({ low, high }: Bounds, mostCells: number): boolean {
    const { bounds, values } = this;
    const wider = {
      low: perAxis((axis) => Math.min(low[axis], bounds.low[axis])),
      high: perAxis((axis) => Math.max(high[axis], bounds.high[axis])),
    };
    const grid = this.gridOver(wider);
    if (cellCount(grid) === values.length) return true;
    if (cellCount(grid) > mostCells) return false;
    [this.bounds, this.values] = [wider, this.ground(grid)];
    this.paint(bounds, values);
    return true;
  }

  /** Beyond the canvas the nearest value holds. */
  read(part: Bounds): Float32Array {
    const { bounds, values } = this;
    const [xs, ys, zs] = [0, 1, 2].map((axis) =>
      new Int32Array(part.high[axis] - part.low[axis] + 1).map(
        (_, at) => Math.min(Math.max(part.low[axis] + at, bounds.low[axis]), bounds.high[axis]) - bounds.low[axis],
      ),
    );
    const [columns, rows] = this.gridOver(bounds).size;
    const read = new Float32Array(xs.length * ys.length * zs.length);
    let at = 0;
    for (const z of zs) {
      for (const y of ys)
        for (let x = 0, row = columns * (y + rows * z); x < xs.length; x++) read[at++] = values[row + xs[x]];
    }
    return read;
  }

  /** What lies beyond the canvas is left out. */
  paint(part: Bounds, values: Float32Array): void {
    const { bounds } = this;
    const low = perAxis((axis) => Math.max(part.low[axis], bounds.low[axis]));
    const high = perAxis((axis) => Math.min(part.high[axis], bounds.high[axis]));
    for (let z = low[2]; z <= high[2]; z++) {
      for (let y = low[1]; y <= high[1]; y++) {
        const from = indexIn(part, [low[0], y, z]);
        this.values.set(values.subarray(from, from + high[0] - low[0] + 1), indexIn(bounds, [low[0], y, z]));
      }
    }
  }
}

const indexIn = ({ low, high }: Bounds, [x, y, z]: Vec3) =>
  x - low[0] + (high[0] - low[0] + 1) * (y - low[1] + (high[1] - low[1] + 1) * (z - low[2]));
