import { nextHalfEdge } from '../mesh/half-edges';
import type { QuadMesh } from '../mesh/types';
import type { SurfaceSamples } from '../surface/samples';
import { add, distance, dot, pointAt, scale, subtract } from '../volume/vec3';
import type { BalloonField } from './field';

/** Blur rounds off a gap's rim over about this many voxels, so the curve is taken up from beyond that. */
const RIM_VOXELS = 3;
/** A region tells a gap from an edge only a voxel or two within it, so the margin around what it tells is wider. */
const GAP_MARGIN_VOXELS = 4.5;
/** Within this many voxels of a gap, a hollow bend tighter than this radius is the mouth of the tunnel to it. */
const TUNNEL_VOXELS = 7;
const MOUTH_RADIUS_VOXELS = 5;

/** Straight distances from the nearest source that the surface joins to each vertex; Infinity from `mostMm` on. */
function distancesOver({ positionsMm, corners }: QuadMesh, isSource: (vertex: number) => boolean, mostMm: number) {
  const awayMm = new Float64Array(positionsMm.length / 3).map((_, vertex) => (isSource(vertex) ? 0 : Infinity));
  const sources = new Uint32Array(awayMm.length).map((_, vertex) => vertex);
  for (let isGrowing = true; isGrowing;) {
    isGrowing = false;
    for (let corner = 0; corner < corners.length; corner++) {
      const [from, to] = [corners[corner], corners[nextHalfEdge(corner)]];
      if (awayMm[from] === Infinity || awayMm[to] === 0 || sources[from] === sources[to]) continue;
      const throughMm = distance(pointAt(positionsMm, sources[from]), pointAt(positionsMm, to));
      if (throughMm < Math.min(awayMm[to], mostMm))
        [awayMm[to], sources[to], isGrowing] = [throughMm, sources[from], true];
    }
  }
  return awayMm;
}

/**
 * The vertices that a plate across the gaps would free: those in the gaps and on their rims, and then those in the gaps
 * alone. A gap in a thick wall is a short tunnel, whose rim is at its near mouth. There are none if there is no gap.
 */
export function gapZones(field: BalloonField, corners: Uint32Array, { pointsMm, normals }: SurfaceSamples): number[][] {
  const mesh = { positionsMm: pointsMm, corners };
  const { voxelMm } = field;
  // The fit may have drawn a vertex back from the level's zero, which is where the region knows what ends it.
  const isInGap = (vertex: number) => {
    const [point, normal] = [pointAt(pointsMm, vertex), pointAt(normals, vertex)];
    return (
      field.limitAt(add(point, scale(normal, field.travel(...point, ...normal, RIM_VOXELS * voxelMm)))) === 'opening'
    );
  };
  const fromGap = distancesOver(mesh, isInGap, TUNNEL_VOXELS * voxelMm);
  if (!fromGap.includes(0)) return [];
  const isMouth = new Uint8Array(fromGap.length);
  corners.forEach((from, corner) => {
    const to = corners[nextHalfEdge(corner)];
    if (fromGap[from] === Infinity) return;
    const edge = subtract(pointAt(pointsMm, to), pointAt(pointsMm, from));
    const turn = subtract(pointAt(normals, to), pointAt(normals, from));
    if (dot(turn, edge) * MOUTH_RADIUS_VOXELS * voxelMm < -dot(edge, edge)) isMouth[from] = 1;
  });
  const fromMouth = distancesOver(mesh, (vertex) => isMouth[vertex] === 1, RIM_VOXELS * voxelMm);
  const isFree = (vertex: number) => fromGap[vertex] < GAP_MARGIN_VOXELS * voxelMm || fromMouth[vertex] < Infinity;
  const wide = [...fromGap.keys()].filter((vertex) => isFree(vertex) && !field.isAtWall(pointAt(pointsMm, vertex)));
  return [wide, wide.filter((vertex) => fromGap[vertex] === 0)];
}
