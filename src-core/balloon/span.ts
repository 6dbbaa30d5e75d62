import { conjugateGradients } from '../linear/conjugate-gradients';
import { nextHalfEdge } from '../mesh/half-edges';
import { CotangentLaplacian } from '../mesh/laplacian';
import type { QuadMesh } from '../mesh/types';
import type { SurfaceSamples } from '../surface/samples';
import { add, distance, dot, pointAt, scale, subtract, type Vec3 } from '../volume/vec3';
import { CageSpace } from './cage-space';
import type { BalloonField } from './field';
import type { Fit } from './fit';

/** Blur rounds off a gap's rim over about this many voxels, so the curve is taken up from beyond that. */
const RIM_VOXELS = 3;
/** A region tells a gap from an edge only a voxel or two within it, so the margin around what it tells is wider. */
const GAP_MARGIN_VOXELS = 4.5;
/** Within this many voxels of a gap, a hollow bend tighter than this radius is the mouth of the tunnel to it. */
const TUNNEL_VOXELS = 7;
const MOUTH_RADIUS_VOXELS = 5;
/**
 * The length L, at a stiffness of 1, over which bending outweighs the hold of the level's zero. A round gap of radius a
 * keeps about 1 / (1 + 104 (L / a)⁴) of its bulge: 1% at 10 voxels, and half at 32.
 */
const BENDING_VOXELS = 10;
/** The equations are linearised, so a vertex moves at most this far in one iteration. */
const STRIDE_VOXELS = 0.7;
const REST_VOXELS = 0.02;
const MOST_ITERATIONS = 20;
const SLIDE_SHARE = 0.5;
/** A vertex comes no nearer to a click than this many voxels, plus the length of its edges. */
const CLICK_CLEARANCE_VOXELS = 0.75;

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

/** The vertices in gaps and on their rims. A gap in a thick wall is a short tunnel, whose rim is at its near mouth. */
function verticesInGaps(field: BalloonField, corners: Uint32Array, { pointsMm, normals }: SurfaceSamples): number[] {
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
  return [...fromGap.keys()].filter((vertex) => isFree(vertex) && !field.isAtWall(pointAt(pointsMm, vertex)));
}

/**
 * The motions d along the normals of the free vertices that minimise Σ A (κ + L d / A)² + k Σ A (h + d)². The first sum
 * is the bending energy of a thin plate, with the Laplacian L, the vertices' areas A and their curvatures κ. The second
 * is that of a spring towards the level's zero, from which the vertices have moved by h. Bending alone would rest
 * where Δκ = 0, so it shrinks neither balls nor tubes.
 */
function plateMotions(laplacian: CotangentLaplacian, curvatures: Float64Array, heights: Float64Array, spring: number) {
  const { areas, freeCount } = laplacian;
  const bent = new Float64Array(areas.length);
  const motions = new Float64Array(freeCount);
  const residual = new Float64Array(freeCount);
  laplacian.apply(curvatures, residual);
  for (let at = 0; at < freeCount; at++) residual[at] = -residual[at] - spring * areas[at] * heights[at];
  const diagonal = motions.map((_, at) => laplacian.degrees[at] ** 2 / areas[at] + spring * areas[at]);
  const multiply = (d: Float64Array, out: Float64Array) => {
    laplacian.apply(d, bent);
    for (let at = 0; at < bent.length; at++) bent[at] /= areas[at];
    laplacian.apply(bent, out);
    for (let at = 0; at < freeCount; at++) out[at] += spring * areas[at] * d[at];
  };
  const precondition = (r: Float64Array) => {
    for (let at = 0; at < freeCount; at++) r[at] /= diagonal[at];
  };
  conjugateGradients({ multiply, precondition }, motions, residual, { mostIterations: 400, relative: 1e-3 });
  return motions;
}

/**
 * Where the region ends at a gap in its edges, the surface has no boundary to lie on, and its stiffness decides. It
 * becomes a thin plate that is clamped around the gap's rim, and so carries on the rim's curve. It passes no wall and
 * no click. A fit without gaps is returned as it is.
 */
export function spanGaps(field: BalloonField, fit: Fit): Fit {
  if (field.stiffness === 0) return fit;
  const { corners } = fit;
  const { voxelMm } = field;
  const space = new CageSpace(fit, Infinity, 0, 0);
  const positionsMm = fit.positionsMm.slice();
  let free = verticesInGaps(field, corners, space.sample(positionsMm));
  if (free.length === 0) return fit;

  const [stiffness, slide] = [new Float32Array(positionsMm.length), new Float32Array(positionsMm.length)];
  const heights = new Float64Array(positionsMm.length / 3);
  const spring = (BENDING_VOXELS * field.stiffness * voxelMm) ** -4;
  const strideMm = STRIDE_VOXELS * voxelMm;
  let lastMotionMm = Infinity;
  for (let iteration = 0; iteration < MOST_ITERATIONS && lastMotionMm > REST_VOXELS * voxelMm; iteration++) {
    const { pointsMm, normals } = space.sample(positionsMm);
    const laplacian = new CotangentLaplacian({ positionsMm: pointsMm, corners }, free);
    const held = Float64Array.from(free, (vertex) => heights[vertex]);
    const motions = plateMotions(laplacian, laplacian.curvatures(normals), held, spring);
    const ways = laplacian.waysToNeighbours(positionsMm);
    let [sum, count] = [0, 0];
    free = free.filter((vertex, at) => {
      const motion = Math.min(Math.max(motions[at], -strideMm), strideMm);
      const [from, normal, way] = [pointAt(pointsMm, vertex), pointAt(normals, vertex), pointAt(ways, at)];
      const to = add(from, scale(normal, motion));
      if (isHeld(field, from, to, Math.sqrt(laplacian.areas[at]))) return false;
      const along = subtract(way, scale(normal, dot(way, normal)));
      for (let c = 0; c < 3; c++) {
        stiffness[3 * vertex + c] += motion * normal[c];
        slide[3 * vertex + c] += SLIDE_SHARE * along[c];
        positionsMm[3 * vertex + c] += motion * normal[c] + SLIDE_SHARE * along[c];
      }
      heights[vertex] += motion;
      [sum, count] = [sum + Math.abs(motion), count + 1];
      return true;
    });
    lastMotionMm = count && sum / count;
  }
  const events = [
    { kind: 'rebuild' as const, message: 'Stiffness carries the surface across the gaps in its boundary.' },
  ];
  const cage = { corners, positionsMm: fit.positionsMm, fallbacks: fit.fallbacks };
  const rounds = [...fit.rounds, { cage, forces: { stiffness, slide }, lastMotionMm, events }];
  return { ...fit, positionsMm, fallbacks: [fit.positionsMm, ...fit.fallbacks], rounds };
}

/** Whether a vertex with edges of this length would go beyond a wall, or come too near a click. */
function isHeld(field: BalloonField, from: Vec3, to: Vec3, edgeMm: number): boolean {
  const clearanceMm = CLICK_CLEARANCE_VOXELS * field.voxelMm + edgeMm;
  const nears = (click: Vec3) => distance(to, click) < Math.min(clearanceMm, distance(from, click));
  return field.clicks.some(({ point }) => nears(point)) || (field.level(...to) < 0 && field.isAtWall(to));
}
