import { forEachEnclosedRun } from '../surface/rasterize';
import { sampleSurface } from '../surface/samples';
import { tessellatePatches } from '../surface/tessellate';
import { patchCount, type BezierSurface } from '../surface/types';
import { vertexNormals } from '../surface/vertex-normals';
import { affineColumn } from '../volume/affine';
import { searchReachMm } from './fit';
import type { Medium } from './medium';

/** What a layout may add to the distance from the boundary, in voxels: on average, and at any one sample. */
const MEAN_ERROR_VOXELS = 0.025;
const WORST_ERROR_VOXELS = 0.3;
/** Noise alone takes a sample this many standard deviations off about once in a million. */
const WORST_DEVIATIONS = 5;
/** The surface is probed this densely for openings, so that it misses no branch three voxels across. */
const PROBE_SPACING_VOXELS = 1.5;
/** How far the region may reach beyond the surface, or an obstacle lie within it, and still count as its boundary. */
const SKIN_VOXELS = 1.5;
/** Fewer enclosed voxels than this outside the region are noise. */
const OBSTACLE_VOXELS = 8;

function liesOnBoundary(medium: Medium, surface: BezierSurface, patchMm: number): boolean {
  const { pointsMm, normals } = sampleSurface(surface);
  const noiseMm = medium.field.estimate.boundaryNoiseMm;
  const worstMm = WORST_ERROR_VOXELS * medium.voxelMm + WORST_DEVIATIONS * noiseMm;
  let squares = 0;
  for (let at = 0; at < pointsMm.length; at += 3) {
    const offset = medium.boundaryOffset(pointsMm, normals, at, searchReachMm(medium, patchMm));
    if (!(Math.abs(offset) <= worstMm)) return false;
    squares += offset ** 2;
  }
  return squares / (pointsMm.length / 3) <= (MEAN_ERROR_VOXELS * medium.voxelMm) ** 2 + noiseMm ** 2;
}

/** Whether the region goes on through an opening between the samples, or an obstacle lies unseen within the surface. */
function missesFeatures(medium: Medium, surface: BezierSurface, patchMm: number, seeksObstacles: boolean): boolean {
  const parts = Math.min(Math.ceil(patchMm / (PROBE_SPACING_VOXELS * medium.voxelMm)), 255);
  const mesh = tessellatePatches(surface, new Uint8Array(2 * patchCount(surface)).fill(parts));
  const p = mesh.positionsMm;
  const n = vertexNormals(mesh);
  const skinMm = SKIN_VOXELS * medium.voxelMm + WORST_DEVIATIONS * medium.field.estimate.boundaryNoiseMm;
  for (let at = 0; at < p.length; at += 3) {
    if (medium.travel(p[at], p[at + 1], p[at + 2], n[at], n[at + 1], n[at + 2], skinMm) === skinMm) return true;
    for (let c = at; c < at + 3; c++) p[c] -= skinMm * n[c];
  }
  if (!seeksObstacles) return false;
  const [x, y, z] = [0, 1, 2].map((axis) => affineColumn(medium.grid.affine, axis)[axis]);
  let obstacleVoxels = 0;
  forEachEnclosedRun(mesh, medium.grid, (first, last, j, k) => {
    for (let i = first; i <= last; i++) if (medium.level(i * x, j * y, k * z) <= 0) obstacleVoxels++;
  });
  return obstacleVoxels >= OBSTACLE_VOXELS;
}

/** Whether a fitted surface shows all that the scan does, so that smaller patches would only follow the noise. */
export function isFaithful(medium: Medium, surface: BezierSurface, patchMm: number, seeksObstacles: boolean): boolean {
  return liesOnBoundary(medium, surface, patchMm) && !missesFeatures(medium, surface, patchMm, seeksObstacles);
}
