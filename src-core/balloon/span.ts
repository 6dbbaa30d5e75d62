import { conjugateGradients } from '../linear/conjugate-gradients';
import { nextHalfEdge } from '../mesh/half-edges';
import { CotangentLaplacian } from '../mesh/laplacian';
import { labelShells } from '../mesh/topology';
import type { QuadMesh } from '../mesh/types';
import { add, distance, dot, pointAt, scale, subtract, type Vec3 } from '../volume/vec3';
import { cornerSamples } from './cage-space';
import type { BalloonField } from './field';
import type { Fit, FitRound } from './fit';
import { gapZones } from './gap-zones';

/**
 * The length L, at a stiffness of 1, over which bending outweighs the hold of the level's zero. A round gap of radius a
 * keeps about 1 / (1 + 104 (L / a)⁴) of its bulge: 1% at 10 voxels, and half at 32.
 */
const BENDING_VOXELS = 10;
/** The equations are linearised, so a vertex moves at most this far in one iteration. */
const STRIDE_VOXELS = 0.7;
const REST_VOXELS = 0.02;
const MOST_ITERATIONS = 20;
/** A plate that has gone further than this share of its bending length is swallowing a part of the region. */
const FURTHEST_SHARE = 0.8;
const SLIDE_SHARE = 0.5;
/** A vertex comes no nearer to a click than this many voxels, plus the length of its edges. */
const CLICK_CLEARANCE_VOXELS = 0.75;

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

/** The free vertices in groups that edges join. */
function platesOf(corners: Uint32Array, free: readonly number[], vertexCount: number): number[][] {
  const isFree = new Set(free);
  const edges: number[] = [];
  corners.forEach((from, corner) => {
    if (isFree.has(from) && isFree.has(corners[nextHalfEdge(corner)])) edges.push(from, corners[nextHalfEdge(corner)]);
  });
  const { shellOfVertex } = labelShells(Uint32Array.from(edges), 2, vertexCount);
  const plates = new Map<number, number[]>();
  for (const vertex of free) {
    const key = shellOfVertex[vertex] < 0 ? -1 - vertex : shellOfVertex[vertex];
    if (!plates.get(key)?.push(vertex)) plates.set(key, [vertex]);
  }
  return [...plates.values()];
}

/** Moves the plates until they rest. Gives what the forces did, and the vertices of the plates that came to rest. */
function relaxPlates(field: BalloonField, cage: QuadMesh, zone: readonly number[]) {
  const { corners } = cage;
  const { voxelMm } = field;
  const positionsMm = cage.positionsMm.slice();
  const forces = { stiffness: new Float32Array(positionsMm.length), slide: new Float32Array(positionsMm.length) };
  const [heights, lastMotions] = [0, 1].map(() => new Float64Array(positionsMm.length / 3));
  const bendingMm = BENDING_VOXELS * field.stiffness * voxelMm;
  const strideMm = STRIDE_VOXELS * voxelMm;
  const held = new Set<number>();
  const rested: number[][] = [];
  let plates = platesOf(corners, zone, heights.length);
  for (let iteration = 0; iteration < MOST_ITERATIONS && plates.length > 0; iteration++) {
    const free = plates.flat().filter((vertex) => !held.has(vertex));
    const { pointsMm, normals } = cornerSamples(field, { positionsMm, corners });
    const laplacian = new CotangentLaplacian({ positionsMm: pointsMm, corners }, free);
    const stretches = Float64Array.from(free, (vertex) => heights[vertex]);
    const motions = plateMotions(laplacian, laplacian.curvatures(normals), stretches, bendingMm ** -4);
    const ways = laplacian.waysToNeighbours(positionsMm);
    lastMotions.fill(0);
    free.forEach((vertex, at) => {
      const motion = Math.min(Math.max(motions[at], -strideMm), strideMm);
      const [from, normal, way] = [pointAt(pointsMm, vertex), pointAt(normals, vertex), pointAt(ways, at)];
      if (isHeld(field, from, add(from, scale(normal, motion)), Math.sqrt(laplacian.areas[at])))
        return held.add(vertex);
      const along = subtract(way, scale(normal, dot(way, normal)));
      for (let c = 0; c < 3; c++) {
        forces.stiffness[3 * vertex + c] += motion * normal[c];
        forces.slide[3 * vertex + c] += SLIDE_SHARE * along[c];
        positionsMm[3 * vertex + c] += motion * normal[c] + SLIDE_SHARE * along[c];
      }
      heights[vertex] += motion;
      lastMotions[vertex] = Math.abs(motion);
    });
    plates = plates.filter((plate) => {
      if (!plate.every((vertex) => Math.abs(heights[vertex]) <= FURTHEST_SHARE * bendingMm)) return false;
      const isAtRest =
        plate.reduce((sum, vertex) => sum + lastMotions[vertex], 0) <= REST_VOXELS * voxelMm * plate.length;
      if (isAtRest) rested.push(plate);
      return !isAtRest;
    });
  }
  return { forces, rested: rested.flat() };
}

/**
 * Where the region ends at a gap in its edges, the surface has no boundary to lie on, and its stiffness decides. It
 * becomes a thin plate that is clamped around the gap's rim, and so carries on the rim's curve. It passes no wall and
 * no click. On a thin or crumpled part the rim has no one curve, and the plate finds no rest; it is then tried on the
 * gap alone, and failing that the surface stays where the region ends. A fit without gaps is returned as it is.
 */
export function spanGaps(field: BalloonField, fit: Fit): Fit {
  if (field.stiffness === 0 || field.region.isGapless) return fit;
  const { corners, fallbacks } = fit;
  const positionsMm = fit.positionsMm.slice();
  const [stiffness, slide] = [new Float32Array(positionsMm.length), new Float32Array(positionsMm.length)];
  const spanned = new Set<number>();
  for (const zone of gapZones(field, corners, cornerSamples(field, fit))) {
    const { forces, rested } = relaxPlates(
      field,
      { corners, positionsMm },
      zone.filter((vertex) => !spanned.has(vertex)),
    );
    for (const vertex of rested) {
      spanned.add(vertex);
      for (let at = 3 * vertex; at < 3 * vertex + 3; at++) {
        [stiffness[at], slide[at]] = [forces.stiffness[at], forces.slide[at]];
        positionsMm[at] += stiffness[at] + slide[at];
      }
    }
  }
  if (spanned.size === 0) return fit;
  const round: FitRound = {
    cage: { corners, positionsMm: fit.positionsMm, fallbacks },
    forces: { stiffness, slide },
    lastMotionMm: fit.rounds[fit.rounds.length - 1].lastMotionMm,
    events: [{ kind: 'rebuild', message: 'Stiffness carries the surface across the gaps in its boundary.' }],
  };
  return { ...fit, positionsMm, fallbacks: [fit.positionsMm, ...fallbacks], rounds: [...fit.rounds, round] };
}

/** Whether a vertex with edges of this length would go beyond a wall, or come too near a click. */
function isHeld(field: BalloonField, from: Vec3, to: Vec3, edgeMm: number): boolean {
  const clearanceMm = CLICK_CLEARANCE_VOXELS * field.voxelMm + edgeMm;
  const nears = (click: Vec3) => distance(to, click) < Math.min(clearanceMm, distance(from, click));
  return field.clicks.some(({ point }) => nears(point)) || (field.level(...to) < 0 && field.isAtWall(to));
}
