import type { Vec3 } from '../volume/vec3';

const BRICK_SHIFT = 5;
/** Cells along a brick's side. Smaller bricks spend most of their smoothing on the apron. */
export const BRICK_CELLS = 1 << BRICK_SHIFT;
export const BRICK_MASK = BRICK_CELLS - 1;
/** Cell c lies between voxels c - BRICK_MARGIN and the next, so the cells reach beyond the scan on every side. */
export const BRICK_MARGIN = 2;

/** Cubes of samples, each computed on first use. Beyond `capacity` the oldest is dropped, to be computed again. */
export class Bricks<Samples> {
  private readonly counts: Vec3;
  private readonly bricks: (Samples | undefined)[];
  private readonly held: number[] = [];

  constructor(
    size: Vec3,
    private readonly compute: (firstVoxel: Vec3) => Samples,
    private readonly capacity = Infinity,
  ) {
    const count = (axis: number) => ((size[axis] + 2 * BRICK_MARGIN) >> BRICK_SHIFT) + 1;
    this.counts = [count(0), count(1), count(2)];
    this.bricks = new Array<Samples | undefined>(count(0) * count(1) * count(2)).fill(undefined);
  }

  /** The brick that holds a cell. */
  at(x: number, y: number, z: number): Samples {
    const index = (x >> BRICK_SHIFT) + this.counts[0] * ((y >> BRICK_SHIFT) + this.counts[1] * (z >> BRICK_SHIFT));
    return this.bricks[index] ?? this.load(index, x, y, z);
  }

  private load(index: number, x: number, y: number, z: number): Samples {
    const first = (cell: number) => (cell & ~BRICK_MASK) - BRICK_MARGIN;
    const brick = this.compute([first(x), first(y), first(z)]);
    this.bricks[index] = brick;
    if (this.held.push(index) > this.capacity) this.bricks[this.held.splice(0, 1)[0]] = undefined;
    return brick;
  }
}
