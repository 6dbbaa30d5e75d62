import { affineFromAxes } from '../volume/affine';
import { subtract, type Vec3 } from '../volume/vec3';
import { voxelToWorld, type Grid } from '../volume/volume';

/** Nodes beyond the scan on each side, so that every node inside it has all its neighbours and cells. */
const MARGIN = 2;

/**
 * Cubic cells over the scan. Node (a, b, c) has the number a + size[0] (b + size[1] c), and a cell has the number of
 * its lowest corner. Direction 2 * axis points up that axis, and 2 * axis + 1 down it.
 */
export class Lattice implements Grid {
  readonly size: Vec3;
  readonly affine: Float64Array;
  readonly nodeCount: number;
  /** The step in a node's number for each direction. */
  readonly steps: Int32Array;
  /** The step from a cell's number to each corner's. Bit `axis` of a corner says whether it lies high on that axis. */
  readonly cornerSteps: Int32Array;
  /** The first node's x, y, z, and the cell's side. As plain numbers, whole ones would make V8 compile the front twice. */
  private readonly measures: Float64Array;

  /** One node lies exactly on `anchor`. The scan's grid must follow the frame's axes. */
  constructor(scan: Grid, anchor: Vec3, cellMm: number) {
    const ends = [voxelToWorld(scan, [-1, -1, -1]), voxelToWorld(scan, scan.size)].map((end) => subtract(end, anchor));
    const [below, above] = [-1, 1].map((sign) =>
      [0, 1, 2].map((axis) => Math.floor(Math.max(sign * ends[0][axis], sign * ends[1][axis]) / cellMm) + MARGIN),
    );
    const [a, b, c] = below.map((count, axis) => count + 1 + above[axis]);
    this.size = [a, b, c];
    this.nodeCount = a * b * c;
    const origin = subtract(anchor, [below[0] * cellMm, below[1] * cellMm, below[2] * cellMm]);
    this.affine = affineFromAxes([cellMm, 0, 0], [0, cellMm, 0], [0, 0, cellMm], origin);
    this.measures = Float64Array.of(...origin, cellMm);
    this.steps = Int32Array.of(1, -1, a, -a, a * b, -a * b);
    this.cornerSteps = new Int32Array(8).map((_, k) => (k & 1) + (k & 2 ? a : 0) + (k & 4 ? a * b : 0));
  }

  get cellMm(): number {
    return this.measures[3];
  }

  x(node: number): number {
    return this.measures[0] + this.cellMm * (node % this.steps[2]);
  }

  y(node: number): number {
    return this.measures[1] + this.cellMm * (((node % this.steps[4]) / this.steps[2]) | 0);
  }

  z(node: number): number {
    return this.measures[2] + this.cellMm * ((node / this.steps[4]) | 0);
  }

  position(node: number): Vec3 {
    return [this.x(node), this.y(node), this.z(node)];
  }

  /** Whether a node has all six neighbours. */
  isInterior(node: number): boolean {
    return this.size.every((count, axis) => {
      const index = Math.floor(node / this.steps[2 * axis]) % count;
      return index > 0 && index < count - 1;
    });
  }

  /** The cell that holds a point, or the nearest one. */
  cellAt(point: Vec3): number {
    return point.reduce((cell, coordinate, axis) => {
      const index = Math.floor((coordinate - this.measures[axis]) / this.cellMm + 1e-9);
      return cell + this.steps[2 * axis] * Math.min(Math.max(index, 0), this.size[axis] - 2);
    }, 0);
  }
}

/** The unit vector of each direction, flat. */
export const DIRECTIONS = Float64Array.of(1, 0, 0, -1, 0, 0, 0, 1, 0, 0, -1, 0, 0, 0, 1, 0, 0, -1);
