import { boxesAround } from '../../mesh/box-tree';
import { vertexNormals } from '../../mesh/vertex-normals';
import { MOST_DIVISIONS } from '../../surface/divisions';
import { tessellatePatches } from '../../surface/tessellate';
import { patchCount, type BezierSurface } from '../../surface/types';
import { distance, dot, pointAt, type Vec3 } from '../../volume/vec3';

/** One touch of the brush. */
export interface Dab {
  readonly centreMm: Vec3;
  readonly radiusMm: number;
}

/** Points lie a voxel apart, but at least this many and at most this many span the brush's radius. */
const POINTS_PER_RADIUS = [3, 10];

/** Evenly spread points of the surface under the dabs. The far side of a thin wall faces away, and is left out. */
export function paintedPoints(surface: BezierSurface, dabs: readonly Dab[], voxelMm: number): Float64Array {
  const smallestMm = Math.min(...dabs.map((dab) => dab.radiusMm));
  const pitchMm = Math.min(Math.max(voxelMm, smallestMm / POINTS_PER_RADIUS[1]), smallestMm / POINTS_PER_RADIUS[0]);
  const boxes = boxesAround(surface.pointsMm, surface.patches, 16);
  const touches = (patch: number, { centreMm, radiusMm }: Dab) =>
    centreMm.every(
      (at, axis) => at + radiusMm >= boxes[6 * patch + axis] && at - radiusMm <= boxes[6 * patch + 3 + axis],
    );
  const chosen = [...Array(patchCount(surface)).keys()].filter((patch) => dabs.some((dab) => touches(patch, dab)));
  if (chosen.length === 0) return new Float64Array();

  const divisions = new Uint8Array(2 * patchCount(surface)).fill(1);
  for (const patch of chosen) {
    const [origin, ...ends] = [0, 12, 3].map((slot) => pointAt(surface.pointsMm, surface.patches[16 * patch + slot]));
    divisions.set(
      ends.map((end) => Math.min(Math.max(Math.round(distance(origin, end) / pitchMm), 1), MOST_DIVISIONS)),
      2 * patch,
    );
  }
  const mesh = tessellatePatches(surface, divisions, chosen);
  const normals = vertexNormals(mesh);
  const points = Array.from({ length: normals.length / 3 }, (_, vertex) => pointAt(mesh.positionsMm, vertex));
  const isPainted = new Uint8Array(points.length);
  for (const { centreMm, radiusMm } of dabs) {
    const gaps = points.map((point) => distance(point, centreMm));
    const facing = pointAt(
      normals,
      gaps.reduce((nearest, gap, vertex) => (gap < gaps[nearest] ? vertex : nearest), 0),
    );
    gaps.forEach(
      (gap, vertex) => (isPainted[vertex] ||= Number(gap <= radiusMm && dot(pointAt(normals, vertex), facing) > 0)),
    );
  }
  return Float64Array.from(points.filter((_, vertex) => isPainted[vertex]).flat());
}
