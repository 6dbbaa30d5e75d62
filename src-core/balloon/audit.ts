import { forEachEnclosedRun } from '../mesh/rasterize';
import type { QuadMesh } from '../mesh/types';
import { vertexNormals } from '../mesh/vertex-normals';
import { cageToSurface } from '../surface/cage';
import { MOST_DIVISIONS } from '../surface/divisions';
import { tessellatePatches } from '../surface/tessellate';
import { affineColumn } from '../volume/affine';
import { quadSizeMm } from './cage-space';
import type { BalloonField } from './field';

/** The surface is probed this densely for openings, so that it misses no branch three voxels across. */
const PROBE_SPACING_VOXELS = 1.7;
/** Fewer enclosed voxels than this outside the region are noise. */
const OBSTACLE_VOXELS = 8;

/**
 * Whether the region goes on through an opening between the samples of a cage's surface, or an obstacle lies unseen
 * within it. Whatever lies within `skinMm` of the surface counts as its boundary.
 */
export function missesFeatures(field: BalloonField, cage: QuadMesh, skinMm: number, seeksObstacles: boolean): boolean {
  const divisions = new Uint8Array(cage.corners.length / 2).map((_, at) =>
    Math.min(Math.ceil(quadSizeMm(cage, at >> 1) / (PROBE_SPACING_VOXELS * field.voxelMm)), MOST_DIVISIONS),
  );
  const mesh = tessellatePatches(cageToSurface(cage), divisions);
  const p = mesh.positionsMm;
  const n = vertexNormals(mesh);
  for (let at = 0; at < p.length; at += 3) {
    if (field.travel(p[at], p[at + 1], p[at + 2], n[at], n[at + 1], n[at + 2], skinMm) === skinMm) return true;
    for (let c = at; c < at + 3; c++) p[c] -= skinMm * n[c];
  }
  if (!seeksObstacles) return false;
  const [x, y, z] = [0, 1, 2].map((axis) => affineColumn(field.grid.affine, axis)[axis]);
  let obstacleVoxels = 0;
  // Every other voxel, as on a chessboard, meets any obstacle that is large enough to count.
  forEachEnclosedRun(mesh, field.grid, (first, last, j, k) => {
    for (let i = first + ((first + j + k) & 1); i <= last; i += 2) {
      if (field.level(i * x, j * y, k * z) <= 0) obstacleVoxels += 2;
    }
  });
  return obstacleVoxels >= OBSTACLE_VOXELS;
}
