import { enclosedRuns } from '../mesh/rasterize';
import type { QuadMesh } from '../mesh/types';
import { vertexNormals } from '../mesh/vertex-normals';
import { cageToSurface } from '../surface/cage';
import { MOST_DIVISIONS } from '../surface/divisions';
import type { SurfaceSamples } from '../surface/samples';
import { tessellatePatches } from '../surface/tessellate';
import { cornerSamples, quadSizeMm } from './cage-space';
import type { BalloonField } from './field';

/** The surface is probed this densely for openings, so that it misses no branch three voxels across. */
const PROBE_SPACING_VOXELS = 1.7;
/** Fewer enclosed voxels than this outside the region are noise. */
const OBSTACLE_VOXELS = 8;

/** The points a skin within some samples; undefined if the region reaches a skin beyond any of them. */
function withinSkin(
  field: BalloonField,
  { pointsMm, normals }: SurfaceSamples,
  skinMm: number,
): Float64Array | undefined {
  return field.withKernels((kernels, scratch) => {
    const points = scratch.place(pointsMm);
    return kernels.findsOpening(points, scratch.place(normals), skinMm)
      ? undefined
      : scratch.take(Float64Array, points);
  });
}

/**
 * Whether the region goes on through an opening between the samples of a cage's surface, or an obstacle lies unseen
 * within it. Whatever lies within `skinMm` of the surface counts as its boundary.
 */
export function missesFeatures(field: BalloonField, cage: QuadMesh, skinMm: number, seeksObstacles: boolean): boolean {
  // The corners alone mostly show an opening, if there is one.
  if (!withinSkin(field, cornerSamples(field, cage), skinMm)) return true;
  const divisions = new Uint8Array(cage.corners.length / 2).map((_, at) =>
    Math.min(Math.ceil(quadSizeMm(cage, at >> 1) / (PROBE_SPACING_VOXELS * field.voxelMm)), MOST_DIVISIONS),
  );
  const mesh = tessellatePatches(cageToSurface(cage), divisions);
  const positionsMm = withinSkin(field, { pointsMm: mesh.positionsMm, normals: vertexNormals(mesh) }, skinMm);
  if (!positionsMm || !seeksObstacles) return !positionsMm;
  const runs = enclosedRuns({ positionsMm, triangles: mesh.triangles }, field.grid);
  return field.withKernels((kernels, scratch) => kernels.countOutside(scratch.place(runs))) >= OBSTACLE_VOXELS;
}
