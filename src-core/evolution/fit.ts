import { CagePatches } from '../surface/cage';
import { CORNER_SLOTS, INNER_SLOTS, SIDE_SLOTS } from '../surface/layout';
import type { SurfaceSamples } from '../surface/samples';
import type { BezierSurface, QuadMesh } from '../surface/types';
import type { Medium } from './medium';
import { optimizeShape, type ShapeGradient, type ShapeSpace } from './optimize';

/** The scan is asked for the boundary at these iterations. In between, the samples close in on the points last found. */
const SEARCHES = [0, 2, 5];
const ITERATIONS = 8;
/** Patches up to this size are held by their corners alone: more samples would only read the same voxels again. */
const SMALL_PATCH_VOXELS = 2.1;
/** The share of the way to its neighbours' mean that a vertex slides in one iteration. */
const RELAXATION = 0.5;
/** A vertex with no boundary in reach flattens by what this leaves of its sliding. */
const FREE_BULGE_KEPT = 0.7;
/** Above 1, since a cage's surface follows only part of a lone vertex's motion. Beyond 2 the fit would diverge. */
const OVERSHOOT = 1.3;
/** The weights in a vertex's motion of the samples a third of a patch from its corner: along a side, and inside. */
const SIDE_WEIGHT = 0.6;
const INNER_WEIGHT = SIDE_WEIGHT ** 2;

/**
 * Surfaces derived from a smooth cage, so that patches meet without kinks. A vertex follows the weighted mean of the
 * motions around its corner, where NaN stands for no force. Where none has any, it is smoothed like a soap film.
 */
class CageSpace implements ShapeSpace<Float64Array> {
  private readonly cagePatches: CagePatches;
  private readonly points: Float64Array;

  constructor(private readonly cage: QuadMesh) {
    this.cagePatches = new CagePatches(cage.corners, cage.positionsMm.length / 3);
    this.points = new Float64Array(3 * this.cagePatches.pointCount);
  }

  surfaceOf(positions: Float64Array): BezierSurface {
    return this.cagePatches.surfaceOf(positions, this.points);
  }

  lift(positions: Float64Array, motions: Float64Array, { normals }: SurfaceSamples): Float64Array {
    const { corners } = this.cage;
    const { patches } = this.cagePatches;
    const pulls = new Float64Array(positions.length);
    const weights = new Float64Array(positions.length / 3);
    const neighbours = new Float64Array(positions.length);
    const valences = new Uint8Array(weights.length);
    const gather = (vertex: number, sample: number, weight: number) => {
      if (Number.isNaN(motions[3 * sample])) return;
      weights[vertex] += weight;
      for (let c = 0; c < 3; c++) pulls[3 * vertex + c] += weight * motions[3 * sample + c];
    };
    for (let corner = 0; corner < corners.length; corner++) {
      const [vertex, side, base] = [corners[corner], corner & 3, 4 * (corner & ~3)];
      if (valences[vertex]++ === 0) gather(vertex, patches[base + CORNER_SLOTS[side]], 1);
      gather(vertex, patches[base + SIDE_SLOTS[4 * side + 1]], SIDE_WEIGHT);
      gather(vertex, patches[base + INNER_SLOTS[side]], INNER_WEIGHT);
      const next = corners[(corner & ~3) | ((side + 1) & 3)];
      for (let c = 0; c < 3; c++) neighbours[3 * vertex + c] += positions[3 * next + c] - positions[3 * vertex + c];
    }
    const moved = positions.slice();
    for (let vertex = 0, at = 0; vertex < weights.length; vertex++, at += 3) {
      const held = weights[vertex] > 0;
      const bulge =
        neighbours[at] * normals[at] + neighbours[at + 1] * normals[at + 1] + neighbours[at + 2] * normals[at + 2];
      for (let c = at; c < at + 3; c++) {
        moved[c] +=
          (RELAXATION * (neighbours[c] - (held ? 1 : FREE_BULGE_KEPT) * bulge * normals[c])) / valences[vertex];
        if (held) moved[c] += (OVERSHOOT * pulls[c]) / weights[vertex];
      }
    }
    return moved;
  }
}

/** The gradient of the squared distance to the boundary, measured along the normals of the first `count` samples. */
function boundaryAttraction(medium: Medium, reachMm: number, count: number): ShapeGradient {
  let iteration = 0;
  let targets = new Float64Array(0);
  let motions = new Float64Array(0);
  return ({ pointsMm, normals }) => {
    if (iteration === 0) {
      motions = new Float64Array(pointsMm.length).fill(NaN);
      targets = new Float64Array(Math.min(3 * count, pointsMm.length));
    }
    const searches = SEARCHES.includes(iteration++);
    for (let at = 0; at < targets.length; at += 3) {
      let offset = 0;
      if (searches) {
        offset = medium.boundaryOffset(pointsMm, normals, at, reachMm);
        for (let c = at; c < at + 3; c++) targets[c] = pointsMm[c] + offset * normals[c];
      } else {
        for (let c = at; c < at + 3; c++) offset += (targets[c] - pointsMm[c]) * normals[c];
      }
      for (let c = at; c < at + 3; c++) motions[c] = offset * normals[c];
    }
    return motions;
  };
}

/** How far from the surface the boundary is sought: the error that a layout of that patch size may start with. */
export function searchReachMm(medium: Medium, patchMm: number): number {
  return Math.max(1.5 * medium.voxelMm, patchMm / 2);
}

/** The final fit, by Algorithm 8: moves a cage until its surface lies on the sub-voxel boundary. */
export function fitCage(medium: Medium, cage: QuadMesh, patchMm: number): QuadMesh {
  const sampleCount = patchMm <= SMALL_PATCH_VOXELS * medium.voxelMm ? cage.positionsMm.length / 3 : Infinity;
  const gradient = boundaryAttraction(medium, searchReachMm(medium, patchMm), sampleCount);
  const positionsMm = optimizeShape(new CageSpace(cage), cage.positionsMm, gradient, (steps) => steps === ITERATIONS);
  return { positionsMm, corners: cage.corners };
}
