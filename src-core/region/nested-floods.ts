import { stridesOf, type CellGrid } from './cell-grid';
import { FREE, TAKEN, type Flood } from './flood';
import { spreadSample } from './statistics';

const QUEUED = 3;
const BORDER_SAMPLES = 300;

/**
 * The floods of one start at ever lower thresholds, each of which holds those before it. They are one branch of the
 * image's component tree, and all of them together cost as much as the last (Nistér and Stewénius 2008).
 */
export class NestedFloods {
  private readonly state: Uint8Array;
  private readonly order: Int32Array;
  private readonly offsets: Int32Array;
  private count = 0;
  private waiting: number[];

  /** `way` is 1 to take the values above each threshold, and -1 for those below. */
  constructor(
    grid: CellGrid,
    private readonly values: Float32Array,
    free: Uint8Array,
    start: number,
    private readonly way: number,
  ) {
    const [, row, layer] = stridesOf(grid);
    this.offsets = Int32Array.of(1, row, layer, -1, -row, -layer);
    this.state = free.slice();
    this.order = new Int32Array(free.length);
    this.waiting = [start];
    this.state[start] = QUEUED;
  }

  /**
   * The next flood, whose border is a sample. Its cells stay as they are, but the next call changes its state. Once a
   * flood has more than `mostCells`, there are no more.
   */
  lowerTo(threshold: number, mostCells: number): Flood | undefined {
    const { state, order, offsets, values, way } = this;
    const limit = way * threshold;
    let end = this.count;
    const later: number[] = [];
    const meet = (cell: number) => (way * values[cell] > limit ? (order[end++] = cell) : later.push(cell));
    for (const cell of this.waiting) meet(cell);
    for (let at = this.count; at < end; at++) {
      if (end > mostCells) return undefined;
      const cell = order[at];
      state[cell] = TAKEN;
      for (let face = 0; face < 6; face++) {
        const next = cell + offsets[face];
        if (state[next] !== FREE) continue;
        state[next] = QUEUED;
        meet(next);
      }
    }
    [this.count, this.waiting] = [end, later];
    const border = spreadSample(later, BORDER_SAMPLES).flatMap((cell) => {
      const offset = offsets.find((each) => state[cell + each] === TAKEN);
      return offset ? cell + offset : [];
    });
    return { cells: order.subarray(0, end), state, border: Int32Array.from(border) };
  }
}
