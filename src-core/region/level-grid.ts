import type { Vec3 } from '../volume/vec3';
import type { SampleGrid } from './cell-grid';
import { FieldKernels } from './field-kernels';

/** The levels of a box of voxels, first axis fastest. They may be written to `spare`. */
export type LevelSource = (voxels: SampleGrid, spare: Float32Array) => Float32Array;

/** Trilinear interpolation of levels that are computed on first use and clamped to ±`greatest`, which is under 16. */
export class LevelGrid {
  /** This is the kernel itself, so other kernels call it directly. */
  readonly at: (i: number, j: number, k: number) => number;

  constructor(size: Vec3, source: LevelSource, field = new FieldKernels(), greatest = 1) {
    field.levelSource = (voxels, target) => {
      const levels = source(voxels, target);
      if (levels !== target) target.set(levels);
    };
    field.kernels.openLevels(...size, greatest);
    this.at = field.kernels.level;
  }
}
