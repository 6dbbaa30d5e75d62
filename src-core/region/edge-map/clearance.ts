import type { Progress } from '../../progress';
import { spacingOf, voxelSizeOf } from '../../volume/affine';
import type { Vec3 } from '../../volume/vec3';
import type { Volume } from '../../volume/volume';
import type { CellGrid } from '../cell-grid';
import { distancesTo } from '../distance';
import { clamp } from '../statistics';
import { applyWalls, type Wall } from '../walls';

/** The depths of an edge voxel and of one behind a wall. A free voxel is deeper than both, and 0 is not yet known. */
const WALLED = 1;
export const ON_EDGE = 2;
export const MOST_DEPTH = 255;
/** Finer than the distances between voxel centres differ, where it matters. */
const DEPTHS_A_VOXEL = 4;
const LEAST_BRICK = 48;

/**
 * Each voxel's distance from the nearest edge voxel, as a byte called its depth, up to a cap. It is computed a brick at
 * a time on first use, and untouched pages take no memory. A cell is a voxel's number in a grid that has a walled
 * layer around the scan, so that every free cell has its six neighbours.
 */
export class Clearance {
  readonly cellCount: number;
  /** The steps from a cell to its six neighbours. */
  readonly steps: Int32Array;
  readonly sidesMm: Vec3;
  private loaded = 0;
  private readonly depths: Uint8Array;
  private readonly quantumMm: number;

  constructor(
    private readonly edges: Volume,
    private readonly walls: readonly Wall[],
    private readonly capMm: number,
    private readonly progress?: Progress,
  ) {
    const [a, b, c] = edges.size.map((side) => side + 2);
    this.cellCount = a * b * c;
    this.steps = Int32Array.of(1, -1, a, -a, a * b, -a * b);
    this.depths = new Uint8Array(this.cellCount);
    this.sidesMm = spacingOf(edges.affine);
    this.quantumMm = Math.max(voxelSizeOf(edges.affine) / DEPTHS_A_VOXEL, capMm / (MOST_DEPTH - ON_EDGE - 1));
  }

  cellOf(i: number, j: number, k: number): number {
    return i + 1 + this.steps[2] * (j + 1) + this.steps[4] * (k + 1);
  }

  /** The cell of any voxel, which for one beyond the scan is in the layer around it. */
  nearestCell(i: number, j: number, k: number): number {
    const { size } = this.edges;
    return this.cellOf(clamp(i, -1, size[0]), clamp(j, -1, size[1]), clamp(k, -1, size[2]));
  }

  /** Whether a cell has been met, and found on an edge or behind a wall. */
  isKnownShut(cell: number): boolean {
    return this.depths[cell] > 0 && this.depths[cell] <= ON_EDGE;
  }

  voxelOf(cell: number): Vec3 {
    const [row, layer] = [this.steps[2], this.steps[4]];
    return [(cell % row) - 1, Math.floor((cell % layer) / row) - 1, Math.floor(cell / layer) - 1];
  }

  depthAt(cell: number): number {
    return this.depths[cell] || this.load(cell);
  }

  depthOf(distanceMm: number): number {
    return ON_EDGE + Math.ceil(Math.min(distanceMm, this.capMm) / this.quantumMm - 1e-6);
  }

  distanceOf(depth: number): number {
    return (depth - ON_EDGE) * this.quantumMm;
  }

  private load(cell: number): number {
    const { edges, sidesMm, depths } = this;
    const voxel = this.voxelOf(cell);
    if (voxel.some((index, axis) => index < 0 || index >= edges.size[axis])) return (depths[cell] = WALLED);
    this.progress?.('Following the edges', this.loaded / this.cellCount);
    const [x, y, z] = voxel.map((index, axis) => {
      const apron = Math.ceil(this.capMm / sidesMm[axis]);
      const side = Math.max(LEAST_BRICK, 4 * apron);
      const first = index - (index % side);
      const end = Math.min(first + side, edges.size[axis]);
      const from = Math.max(first - apron, 0);
      return { first, count: end - first, from, span: Math.min(end + apron, edges.size[axis]) - from };
    });
    const marks = new Uint8Array(x.span * y.span * z.span);
    for (let k = 0, at = 0; k < z.span; k++) {
      for (let j = 0; j < y.span; j++, at += x.span) {
        const row = x.from + edges.size[0] * (y.from + j);
        marks.set(edges.slices[z.from + k].subarray(row, row + x.span), at);
      }
    }
    const span: CellGrid = {
      origin: [x.from, y.from, z.from],
      step: [1, 1, 1],
      size: [x.span, y.span, z.span],
      sidesMm,
      cellMm: voxelSizeOf(edges.affine),
    };
    const distances = marks.includes(1) ? distancesTo(span, marks, 1) : undefined;
    const open = new Float32Array(x.count * y.count * z.count).fill(1);
    applyWalls(edges, this.walls, open, {
      origin: [x.first, y.first, z.first],
      step: [1, 1, 1],
      size: [x.count, y.count, z.count],
    });
    for (let k = z.first, at = 0; k < z.first + z.count; k++) {
      for (let j = y.first; j < y.first + y.count; j++) {
        const source = x.first - x.from + x.span * (j - y.from + y.span * (k - z.from));
        const target = this.cellOf(x.first, j, k);
        for (let i = 0; i < x.count; i++)
          depths[target + i] = open[at++] > 0 ? this.depthOf(distances?.[source + i] ?? Infinity) : WALLED;
      }
    }
    this.loaded += open.length;
    return depths[cell];
  }
}
