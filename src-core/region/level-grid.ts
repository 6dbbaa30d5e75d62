import type { Vec3 } from '../volume/vec3';
import { BRICK_CELLS, BRICK_MARGIN, BRICK_MASK, Bricks } from './bricks';
import type { SampleGrid } from './cell-grid';

const SIDE = BRICK_CELLS + 1;
const LAYER = SIDE * SIDE;
/** A level of 1 as stored. A byte places the zero to a hundredth of a voxel or so, finer than the balloon steps. */
const FULL = 127;

/** The levels of a box of voxels, first axis fastest. */
export type LevelSource = (voxels: SampleGrid) => Float32Array;

/** Trilinear interpolation of levels that are computed on first use and clamped to [-1, 1]. */
export class LevelGrid {
  private readonly bricks: Bricks<Int8Array>;
  private readonly ends: Vec3;

  constructor(size: Vec3, source: LevelSource) {
    const interior = new Int8Array(LAYER * SIDE).fill(FULL);
    this.ends = [size[0] + BRICK_MARGIN, size[1] + BRICK_MARGIN, size[2] + BRICK_MARGIN];
    this.bricks = new Bricks(size, (origin) => {
      const levels = source({ origin, step: [1, 1, 1], size: [SIDE, SIDE, SIDE] });
      let full = 0;
      while (full < levels.length && levels[full] >= 1) full++;
      if (full === levels.length) return interior;
      const brick = new Int8Array(levels.length);
      for (let at = 0; at < levels.length; at++) {
        const level = levels[at];
        brick[at] = level >= 1 ? FULL : level <= -1 ? -FULL : Math.floor(FULL * level) + (level > 0 ? 1 : 0);
      }
      return brick;
    });
  }

  at(i: number, j: number, k: number): number {
    const x = i + BRICK_MARGIN;
    const y = j + BRICK_MARGIN;
    const z = k + BRICK_MARGIN;
    const { ends } = this;
    if (!(x >= 0 && y >= 0 && z >= 0 && x < ends[0] && y < ends[1] && z < ends[2])) return -1;
    const x0 = x | 0;
    const y0 = y | 0;
    const z0 = z | 0;
    const brick = this.bricks.at(x0, y0, z0);
    const near = (x0 & BRICK_MASK) + SIDE * (y0 & BRICK_MASK) + LAYER * (z0 & BRICK_MASK);
    const far = near + LAYER;
    const u = x - x0;
    const v = y - y0;
    const a = brick[near] + u * (brick[near + 1] - brick[near]);
    const b = brick[near + SIDE] + u * (brick[near + SIDE + 1] - brick[near + SIDE]);
    const c = brick[far] + u * (brick[far + 1] - brick[far]);
    const d = brick[far + SIDE] + u * (brick[far + SIDE + 1] - brick[far + SIDE]);
    const front = a + v * (b - a);
    return (front + (z - z0) * (c + v * (d - c) - front)) / FULL;
  }
}
