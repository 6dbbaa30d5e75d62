import { KernelMemory, KernelModule, type Address } from '../kernels/kernel-memory';
import type { SampleGrid } from './cell-grid';
import { KERNELS_BASE64 } from './kernels.generated';

/** See assembly/. */
export const FIELD_KERNELS = new KernelModule<
  | 'boundaryOffset'
  | 'edgeOffset'
  | 'lastStepHeight'
  | 'level'
  | 'openBoundary'
  | 'openLevels'
  | 'openValues'
  | 'valueAt'
>(KERNELS_BASE64);

/** Writes one number for each voxel of a box, first axis fastest. */
type BrickSource = (voxels: SampleGrid, target: Float32Array) => void;
export type WallAhead = (
  i: number,
  j: number,
  k: number,
  di: number,
  dj: number,
  dk: number,
  windowMm: number,
) => number;

/**
 * The bricks of one field, and the kernels that read them. A brick is a cube of samples that is computed on first use.
 * `LevelGrid`, `EdgeLocator` and `boundaryFinder` each open a part, and say here what it calls back.
 */
export class FieldKernels extends KernelMemory {
  levelSource?: BrickSource;
  valueSource?: BrickSource;
  wallAhead?: WallAhead;

  readonly kernels = FIELD_KERNELS.instantiate(this, {
    'level-grid': { fillLevels: (target, ...cube) => this.fill(this.levelSource!, target, cube) },
    'edge-locator': { fillValues: (target, ...cube) => this.fill(this.valueSource!, target, cube) },
    boundary: { wallAhead: (i, j, k, di, dj, dk, windowMm) => this.wallAhead!(i, j, k, di, dj, dk, windowMm) },
  });

  private fill(source: BrickSource, target: Address, [i, j, k, side]: number[]): void {
    source({ origin: [i, j, k], step: [1, 1, 1], size: [side, side, side] }, this.view(Float32Array, target));
  }
}
