import { spacingOf } from '../volume/affine';
import { distance, type Vec3 } from '../volume/vec3';
import type { Grid } from '../volume/volume';
import type { SampleGrid } from './cell-grid';
import type { VoxelClick } from './hints';

/** A ball of this radius in voxels is the least that the surface is sure to go round, or to fill. */
const RADIUS_VOXELS = 1.6;

/** A ball of voxels around each of some clicks, which lies on the click's side whatever the scan shows. */
export class ClickConstraints {
  private readonly balls: (VoxelClick & { readonly radius: number })[];
  private readonly spacing: Vec3;

  /** A ball shrinks so as not to reach half way to any click of the other kind. */
  constructor(grid: Grid, constrained: readonly VoxelClick[], all: readonly VoxelClick[]) {
    this.spacing = spacingOf(grid.affine);
    this.balls = constrained.map((click) => {
      const opposed = all.filter(({ inside }) => inside !== click.inside);
      return {
        ...click,
        radius: Math.min(RADIUS_VOXELS, ...opposed.map(({ voxel }) => distance(voxel, click.voxel) / 2)),
      };
    });
  }

  /** For a box of whole voxels. */
  applyTo(levels: Float32Array, { origin, size }: SampleGrid): void {
    for (const { voxel, inside, radius } of this.balls) {
      const [from, to] = [-1, 1].map((way) => voxel.map((index, axis) => index - origin[axis] + way * (radius + 1)));
      for (let z = Math.max(Math.ceil(from[2]), 0); z <= Math.min(to[2], size[2] - 1); z++) {
        for (let y = Math.max(Math.ceil(from[1]), 0); y <= Math.min(to[1], size[1] - 1); y++) {
          for (let x = Math.max(Math.ceil(from[0]), 0); x <= Math.min(to[0], size[0] - 1); x++) {
            const at = x + size[0] * (y + size[1] * z);
            const depth = radius - distance([origin[0] + x, origin[1] + y, origin[2] + z], voxel);
            levels[at] = inside ? Math.max(levels[at], depth) : Math.min(levels[at], -depth);
          }
        }
      }
    }
  }

  /** The nearest to `offsetMm` that a boundary can lie along a line without cutting into a ball. */
  confine(offsetMm: number, i: number, j: number, k: number, ni: number, nj: number, nk: number): number {
    const { spacing } = this;
    const [di, dj, dk] = [ni / spacing[0], nj / spacing[1], nk / spacing[2]];
    for (const { voxel, inside, radius } of this.balls) {
      const x = i + offsetMm * di - voxel[0];
      const y = j + offsetMm * dj - voxel[1];
      const z = k + offsetMm * dk - voxel[2];
      const room = radius * radius - (x * x + y * y + z * z);
      if (!(room > 0)) continue;
      const [along, square] = [x * di + y * dj + z * dk, di * di + dj * dj + dk * dk];
      offsetMm += ((inside ? 1 : -1) * Math.sqrt(along * along + square * room) - along) / square;
    }
    return offsetMm;
  }
}
