import { forEachEnclosedRun } from '../../mesh/rasterize';
import { SignedDistance } from '../../mesh/signed-distance';
import type { TriangleMesh } from '../../mesh/types';
import { applyAffine, spacingOf, voxelSizeOf } from '../../volume/affine';
import type { Grid } from '../../volume/volume';
import {
  alongEach,
  boxAroundPoints,
  forEachVoxel,
  gridOfBox,
  intersectBoxes,
  isEmptyBox,
} from '../../volume/voxel-box';
import { uniteBoxes, voxelCount, widenBox, type VoxelBox } from '../../volume/voxel-box';
import { clamp } from '../statistics';
import { BAND_VOXELS, DEEPEST, toLevel, type LevelSet } from './level-set';
import { signedDistances } from './signed-distances';

/** Depths are exact up to this many voxels from the zero, which takes in every corner of a cell that it cuts. */
const EXACT_VOXELS = 2;
const IS_EXACT = 2;
/** A larger bias than this is no curve's, but a crease's. */
const MOST_BIAS_VOXELS = 0.06;

/** How far to move a solid's boundary outward, in millimetres: everywhere alike, or by the nearest triangle. */
export type Offset = number | { readonly mostMm: number; at(triangle: number): number };

/** What a closed mesh encloses, as seen from a grid. */
export class MeshSolid {
  readonly box: VoxelBox;
  private readonly voxelMm: number;
  private built?: SignedDistance;

  constructor(
    readonly mesh: TriangleMesh,
    private readonly grid: Grid,
  ) {
    this.box = boxAroundPoints(grid, mesh.positionsMm);
    this.voxelMm = voxelSizeOf(grid.affine);
  }

  private get distance(): SignedDistance {
    return (this.built ??= new SignedDistance(this.mesh));
  }

  /** The exact depth in voxels at a continuous index. */
  depthAt(i: number, j: number, k: number): number {
    return -this.distance.at(applyAffine(this.grid.affine, [i, j, k])) / this.voxelMm;
  }

  /** The solid's level set in a box. A distance transform of its voxels finds the band, and the mesh gives the depths. */
  levelsIn(box: VoxelBox, offset: Offset = 0): LevelSet {
    const { grid, voxelMm } = this;
    const spacing = spacingOf(grid.affine);
    const [usualMm, playMm] = typeof offset === 'number' ? [offset, 0] : [0, offset.mostMm];
    const reach = alongEach((axis) => (Math.abs(usualMm) + playMm + BAND_VOXELS * voxelMm) / spacing[axis]);
    const set = { ...gridOfBox(grid, box), levels: new Int8Array(voxelCount(gridOfBox(grid, box))).fill(-DEEPEST) };
    const common = intersectBoxes(box, widenBox(this.box, reach));
    if (isEmptyBox(common)) return set;

    // The transform must see all of the boundary that is within reach of the box.
    const seen = uniteBoxes(common, intersectBoxes(widenBox(common, reach), widenBox(this.box, 1)));
    const seenGrid = gridOfBox(grid, seen);
    const [columns, rows] = seenGrid.size;
    const inside = new Uint8Array(voxelCount(seenGrid));
    forEachEnclosedRun(this.mesh, seenGrid, (first, last, j, k) =>
      inside.fill(1, first + columns * (j + rows * k), last + 1 + columns * (j + rows * k)),
    );
    const depthsMm = signedDistances(seenGrid.size, spacing, inside);
    const exactMm = EXACT_VOXELS * voxelMm + playMm;
    const placeOf = (i: number, j: number, k: number) =>
      i - seen.first[0] + columns * (j - seen.first[1] + rows * (k - seen.first[2]));
    const { tree } = this.distance;
    forEachVoxel(common, (_, i, j, k) => {
      const at = placeOf(i, j, k);
      depthsMm[at] += usualMm;
      if (!(Math.abs(depthsMm[at]) < exactMm)) return;
      const distanceMm = tree.distanceFrom(applyAffine(grid.affine, [i, j, k]));
      depthsMm[at] =
        (inside[at] ? distanceMm : -distanceMm) + (typeof offset === 'number' ? offset : offset.at(tree.triangle));
      inside[at] |= IS_EXACT;
    });
    const strides = [1, columns, columns * rows];
    forEachVoxel(common, (_, i, j, k) => {
      const at = placeOf(i, j, k);
      // Linear interpolation errs by a twelfth of the second differences on average, which would shrink every convex place.
      let bendMm = 0;
      for (let axis = 0; axis < 3 && inside[at] & IS_EXACT; axis++) {
        const [a, b] = [at - strides[axis], at + strides[axis]];
        if (inside[a] & inside[b] & IS_EXACT) bendMm += depthsMm[a] + depthsMm[b] - 2 * depthsMm[at];
      }
      const to = i - box.first[0] + set.size[0] * (j - box.first[1] + set.size[1] * (k - box.first[2]));
      set.levels[to] = toLevel(
        depthsMm[at] / voxelMm - clamp(bendMm / voxelMm / 12, -MOST_BIAS_VOXELS, MOST_BIAS_VOXELS),
      );
    });
    return set;
  }
}
