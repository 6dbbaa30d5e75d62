import type { TriangleMesh } from '../../mesh/types';
import { nextCorner } from '../../mesh/topology';
import { vertexNormals } from '../../mesh/vertex-normals';
import { affineColumn, applyAffine, invertAffine, spacingOf, transformPoints, voxelSizeOf } from '../../volume/affine';
import { dot, normalize, pointAt, type Vec3 } from '../../volume/vec3';
import type { Grid, Volume } from '../../volume/volume';
import { alongEach, widenBox } from '../../volume/voxel-box';
import { EdgeLocator } from '../edge-locator';
import { BAND_VOXELS, depthOf, indexMap, toLevel } from '../level-set/level-set';
import { noiseNear } from '../noise';
import { clamp, quantile, ramp } from '../statistics';
import type { RegionField } from '../types';
import { mapLevels, subtracted, type Operation, type Workpiece } from './operation';

/** By default an edge is sought this many voxels of the scan away, or this many of a coarser label map. */
const REACH_SCAN_VOXELS = 2.5;
const REACH_LABEL_VOXELS = 2;
const SAMPLES_PER_VOXEL = 2;
const BLUR_VOXELS = 0.7;
/** Rounds of averaging over neighbouring vertices: of the profiles, in which noise then cancels, and of the offsets. */
const PROFILE_ROUNDS = 3;
const OFFSET_ROUNDS = 2;
/** An edge starts to pull at this share of the surface's usual one, and has its full say from the next. */
const FAINT_EDGE = 0.15;
const CLEAR_EDGE = 0.35;
/** It must also stand this many standard deviations above the noise. */
const EDGE_TO_NOISE = 1.5;
/** A label stays this many voxels within its territory. */
const GAP_VOXELS = 0.04;

/** Replaces the `width` numbers of each vertex by their mean over it and its neighbours. */
function averaged(mesh: TriangleMesh, values: Float32Array, width: number, rounds: number): Float32Array {
  if (rounds === 0) return values;
  const { triangles } = mesh;
  const sums = values.slice();
  const counts = new Uint16Array(values.length / width).fill(1);
  triangles.forEach((vertex, corner) => {
    const other = triangles[nextCorner(corner)];
    for (let at = 0; at < width; at++) sums[width * vertex + at] += values[width * other + at];
    counts[vertex]++;
  });
  const means = sums.map((sum, at) => sum / counts[Math.floor(at / width)]);
  return averaged(mesh, means, width, rounds - 1);
}

/** For each vertex, the steepest peak of slope along its normal, where nearer ones count for more. */
function strongestEdges(volume: Volume, edges: EdgeLocator, mesh: TriangleMesh, reachMm: number) {
  const stepMm = Math.max(voxelSizeOf(volume.affine) / SAMPLES_PER_VOXEL, reachMm / 20);
  const half = Math.ceil(reachMm / stepMm) + 1;
  const width = 2 * half + 1;
  const toVoxel = invertAffine(volume.affine);
  const normals = vertexNormals(mesh);
  const starts = transformPoints(toVoxel, mesh.positionsMm);
  const ends = transformPoints(
    toVoxel,
    mesh.positionsMm.map((mm, at) => mm + stepMm * normals[at]),
  );
  const count = starts.length / 3;
  const slopes = new Float32Array(width * count);
  for (let vertex = 0; vertex < count; vertex++) {
    const along = (steps: number, c: number) =>
      starts[3 * vertex + c] + steps * (ends[3 * vertex + c] - starts[3 * vertex + c]);
    const valueAt = (steps: number) => edges.valueAt(along(steps, 0), along(steps, 1), along(steps, 2));
    for (let at = 0, before = valueAt(-half - 0.5); at < width; at++) {
      const after = valueAt(at - half + 0.5);
      slopes[width * vertex + at] = (after - before) / stepMm;
      before = after;
    }
  }
  const steepness = averaged(mesh, slopes, width, PROFILE_ROUNDS).map(Math.abs);
  const [offsetsMm, peaks] = [new Float32Array(count), new Float32Array(count)];
  for (let vertex = 0; vertex < count; vertex++) {
    for (let at = 1, best = 0; at < width - 1; at++) {
      const [a, b, c] = steepness.subarray(width * vertex + at - 1, width * vertex + at + 2);
      // By its root, or bowel gas a few voxels off would outbid an organ's own edge.
      const merit = Math.sqrt(b) * Math.exp(-(((at - half) / half) ** 2));
      if (b <= a || b < c || merit <= best) continue;
      [best, peaks[vertex]] = [merit, b];
      offsetsMm[vertex] = stepMm * (at - half + (a - c) / (2 * (a - 2 * b + c)));
    }
  }
  return { offsetsMm, peaks };
}

/** The field, in the voxels of `grid`, with its boundary moved onto any clear edge within a voxel of it. */
function onEdges(
  field: RegionField,
  grid: Grid,
  volume: Volume,
  edges: EdgeLocator,
  pull: () => number,
  noiseMm: number,
): RegionField {
  const toScan = indexMap(grid, volume);
  const fromScan = invertAffine(toScan);
  const spacing = spacingOf(volume.affine);
  const columns = [0, 1, 2].map((axis) => affineColumn(fromScan, axis));
  return {
    ...field,
    estimate: { ...field.estimate, boundaryNoiseMm: noiseMm / voxelSizeOf(grid.affine) },
    boundaryOffset(i, j, k, ni, nj, nk, reach) {
      const zero = field.boundaryOffset(i, j, k, ni, nj, nk, reach);
      if (Number.isNaN(zero)) return NaN;
      // A normal maps as a gradient does. Its length is the grid's voxels in a millimetre across the boundary.
      const gradient: Vec3 = alongEach((axis) => dot(columns[axis], [ni, nj, nk]) / spacing[axis]);
      const normal = normalize(gradient);
      const windowMm = Math.hypot(...alongEach((axis) => normal[axis] * spacing[axis]));
      const voxel = applyAffine(toScan, [i + zero * ni, j + zero * nj, k + zero * nk]);
      const edgeMm = edges.offsetMm(...voxel, ...normal, windowMm);
      return zero + pull() * (1 - ramp(Math.abs(edgeMm), 0.7 * windowMm, windowMm)) * edgeMm * dot(gradient, normal);
    },
  };
}

/**
 * Moves each part of the surface onto the scan's edge nearby, and leaves it where there is none. A search along the
 * normals, which neighbours share, decides which edge is meant; the final fit then places it as the balloon's does.
 */
export function snapOperation({ volume, grid, solid, origin }: Workpiece, givenReachMm?: number): Operation {
  const { mesh } = solid;
  const voxelMm = voxelSizeOf(volume.affine);
  const reachMm =
    givenReachMm ?? Math.max(REACH_SCAN_VOXELS * voxelMm, origin ? REACH_LABEL_VOXELS * voxelSizeOf(origin.affine) : 0);
  const edges = new EdgeLocator(volume, BLUR_VOXELS * voxelMm);
  const { offsetsMm, peaks } = strongestEdges(volume, edges, mesh, reachMm);

  const near = applyAffine(invertAffine(volume.affine), pointAt(mesh.positionsMm, 0));
  const noise = noiseNear(
    volume,
    alongEach((axis) => clamp(near[axis], 0, volume.size[axis] - 1)),
    BLUR_VOXELS * voxelMm,
  );
  // A blurred step is about three voxels wide, so this is the height of an edge of that slope.
  const heights = peaks.map((slope) => 3 * voxelMm * slope);
  const contrast = quantile(heights, 0.75);
  const floor = EDGE_TO_NOISE * noise;
  const pullOf = (height: number) =>
    contrast > 0 ? ramp(height, Math.max(FAINT_EDGE * contrast, floor), Math.max(CLEAR_EDGE * contrast, 2 * floor)) : 0;
  const moves = averaged(
    mesh,
    offsetsMm.map((mm, vertex) => mm * pullOf(heights[vertex])),
    1,
    OFFSET_ROUNDS,
  );
  const at = (triangle: number) =>
    mesh.triangles.subarray(3 * triangle, 3 * triangle + 3).reduce((sum, v) => sum + moves[v], 0) / 3;

  const spacing = spacingOf(grid.affine);
  const noiseMm = voxelMm * Math.min(Math.hypot((4 * noise) / (contrast || 1), 0.015), 0.3);
  return {
    box: widenBox(
      solid.box,
      alongEach((axis) => reachMm / spacing[axis] + 1),
    ),
    apply(box) {
      const moved = solid.levelsIn(box, { mostMm: reachMm, at });
      if (!origin?.territory) return moved;
      const [toOrigin, own] = [indexMap(grid, origin), depthOf(origin, origin.territory, BAND_VOXELS)];
      const territory = (...voxel: Vec3) => own(...applyAffine(toOrigin, voxel));
      const confined = subtracted(moved, box, (i, j, k) => GAP_VOXELS - territory(i, j, k));
      return { ...confined, territory: mapLevels(moved, box, (_, i, j, k) => toLevel(territory(i, j, k))).levels };
    },
    refine: (field, own) => onEdges(field, own, volume, edges, () => pullOf(edges.stepHeight), noiseMm),
  };
}
