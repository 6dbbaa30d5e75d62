import { forEachEnclosedRun } from '../../mesh/rasterize';
import { TriangleTree } from '../../mesh/triangle-tree';
import type { TriangleMesh } from '../../mesh/types';
import { applyAffine, spacingOf, voxelSizeOf } from '../../volume/affine';
import { cross, dot, pointAt, subtract } from '../../volume/vec3';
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
import { BAND_VOXELS, DEEPEST, toLevel, type LevelSet } from './level-set';
import { signedDistances } from './signed-distances';

/** Depths are exact up to this many voxels from the zero, which takes in every corner of a cell that it cuts. */
const EXACT_VOXELS = 2;

/** How far to move a solid's boundary outward, in millimetres: everywhere alike, or by the nearest triangle. */
export type Offset = number | { readonly mostMm: number; at(triangle: number): number };

/** What a closed mesh encloses, as seen from a grid. */
export class MeshSolid {
  readonly box: VoxelBox;
  private readonly voxelMm: number;
  private built?: TriangleTree;

  constructor(
    readonly mesh: TriangleMesh,
    private readonly grid: Grid,
  ) {
    this.box = boxAroundPoints(grid, mesh.positionsMm);
    this.voxelMm = voxelSizeOf(grid.affine);
  }

  private get tree(): TriangleTree {
    return (this.built ??= new TriangleTree(this.mesh));
  }

  /** The signed distance in voxels, by the side of the nearest triangle. It holds close to a smooth mesh only. */
  depthNear(i: number, j: number, k: number): number {
    const { tree, mesh } = this;
    const pointMm = applyAffine(this.grid.affine, [i, j, k]);
    const distanceMm = tree.distanceFrom(pointMm);
    const [a, b, c] = [0, 1, 2].map((corner) => pointAt(mesh.positionsMm, mesh.triangles[3 * tree.triangle + corner]));
    const isInside = dot(cross(subtract(b, a), subtract(c, a)), subtract(pointMm, a)) < 0;
    return (isInside ? distanceMm : -distanceMm) / this.voxelMm;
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
    const rough = signedDistances(seenGrid.size, spacing, inside);
    const exactMm = EXACT_VOXELS * voxelMm + playMm;
    forEachVoxel(common, (_, i, j, k) => {
      const at = i - seen.first[0] + columns * (j - seen.first[1] + rows * (k - seen.first[2]));
      let depthMm = rough[at] + usualMm;
      if (Math.abs(depthMm) < exactMm) {
        const distanceMm = this.tree.distanceFrom(applyAffine(grid.affine, [i, j, k]));
        depthMm =
          (inside[at] ? distanceMm : -distanceMm) +
          (typeof offset === 'number' ? offset : offset.at(this.tree.triangle));
      }
      const to = i - box.first[0] + set.size[0] * (j - box.first[1] + set.size[1] * (k - box.first[2]));
      set.levels[to] = toLevel(depthMm / voxelMm);
    });
    return set;
  }
}
