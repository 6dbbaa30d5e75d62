import { affineColumn, applyAffine, invertAffine, spacingOf, voxelSizeOf } from '../../volume/affine';
import { add, distance, dot, normalize, scale, subtract, type Vec3 } from '../../volume/vec3';
import type { Grid, Volume } from '../../volume/volume';
import {
  alongEach,
  boxAroundPoints,
  forEachVoxel,
  gridOfBox,
  voxelCount,
  wholeBox,
  widenBox,
} from '../../volume/voxel-box';
import type { VoxelBox } from '../../volume/voxel-box';
import { EdgeLocator } from '../edge-locator';
import { BAND_VOXELS, DEEPEST, depthOf, indexMap, toLevel, type LevelSet } from '../level-set/level-set';
import { piecesHolding } from '../level-set/pieces';
import { clamp, median, quantile } from '../statistics';
import { wallsOf } from '../walls';
import { mapLevels, toolOfLevels, type Tool } from './operation';
import type { Brush, Stroke } from './types';

/** A thinner disc or ball could slip between the voxel centres. In voxels. */
const LEAST_RADIUS = 0.75;
/** A slab one voxel thick is only half a voxel deep, which would draw its rim inward unless its faces were steeper. */
export const SLAB_STEEPNESS = 2;
/** Following edges, the scan is blurred by this many voxels. */
const BLUR_VOXELS = 0.6;
/** Tissue counts as other where it differs by this many of the standard deviations along the stroke. */
const LEAST_DEVIATIONS = 3;
const DEVIATION_PER_MEDIAN = 1.48;

export const strokeBox = (grid: Grid, { pointsMm, radiusMm }: Stroke): VoxelBox => {
  const spacing = spacingOf(grid.affine);
  const reach = alongEach((axis) => radiusMm / spacing[axis] + BAND_VOXELS + 1);
  return widenBox(boxAroundPoints(grid, pointsMm.flat()), reach);
};

/** No disc is so thin that its voxels fall apart. */
const halfThicknessMm = (grid: Grid, { normal, thicknessMm }: NonNullable<Brush['disc']>) =>
  Math.max(thicknessMm, 1.001 * stepAlong(grid, normalize(normal))) / 2;

/** The stroke's depth, a segment at a time. A disc's radius is measured within its plane. */
export function strokeLevels(grid: Grid, stroke: Stroke & Pick<Brush, 'disc'>, box: VoxelBox): LevelSet {
  const { pointsMm, disc } = stroke;
  const set = { ...gridOfBox(grid, box), levels: new Int8Array(voxelCount(gridOfBox(grid, box))).fill(-DEEPEST) };
  const voxelMm = voxelSizeOf(grid.affine);
  const radiusMm = Math.max(stroke.radiusMm, LEAST_RADIUS * voxelMm);
  const normal: Vec3 = disc ? normalize(disc.normal) : [0, 0, 0];
  const halfMm = disc ? halfThicknessMm(grid, disc) : Infinity;
  const m = grid.affine;
  pointsMm.forEach((to, n) => {
    const from = pointsMm[Math.max(n - 1, 0)];
    const way = subtract(to, from);
    const squared = dot(way, way) || 1;
    forEachVoxel(strokeBox(grid, { pointsMm: [from, to], radiusMm: stroke.radiusMm }), (_, i, j, k) => {
      const x = m[0] * i + m[1] * j + m[2] * k + m[3] - from[0];
      const y = m[4] * i + m[5] * j + m[6] * k + m[7] - from[1];
      const z = m[8] * i + m[9] * j + m[10] * k + m[11] - from[2];
      const height = x * normal[0] + y * normal[1] + z * normal[2];
      const t = clamp((x * way[0] + y * way[1] + z * way[2]) / squared, 0, 1);
      const away = (x - t * way[0]) ** 2 + (y - t * way[1]) ** 2 + (z - t * way[2]) ** 2 - height ** 2;
      const depthMm = Math.min(radiusMm - Math.sqrt(Math.max(away, 0)), SLAB_STEEPNESS * (halfMm - Math.abs(height)));
      const at = i - box.first[0] + set.size[0] * (j - box.first[1] + set.size[1] * (k - box.first[2]));
      set.levels[at] = Math.max(set.levels[at], toLevel(depthMm / voxelMm));
    });
  });
  return set;
}

/** The least thickness of a slab whose voxel centres are joined through faces. */
export function stepAlong({ affine: m }: Grid, normal: Vec3): number {
  return [0, 1, 2].reduce((sum, axis) => sum + Math.abs(dot([m[axis], m[4 + axis], m[8 + axis]], normal)), 0);
}

function pointsAlong({ pointsMm }: Stroke, stepMm: number): Vec3[] {
  return pointsMm.flatMap((to, n) => {
    const from = pointsMm[Math.max(n - 1, 0)];
    const count = Math.max(Math.ceil(distance(from, to) / stepMm), 1);
    return Array.from({ length: count }, (_, at) => add(from, scale(subtract(to, from), (at + 1) / count)));
  });
}

/**
 * The part of a brush that looks like the tissue under its middle. On the bright side and on the dark side alike, it
 * ends half way to the other tissue in and round the brush, if that stands out from the noise.
 */
function withinEdges(volume: Volume, brush: Brush, stamp: LevelSet): LevelSet {
  const voxelMm = voxelSizeOf(stamp.affine);
  const edges = new EdgeLocator(volume, BLUR_VOXELS * voxelSizeOf(volume.affine));
  const [toScan, toStamp] = [indexMap(stamp, volume), invertAffine(stamp.affine)];
  const whole = wholeBox(stamp);
  const values = new Float32Array(stamp.levels.length);
  forEachVoxel(whole, (at, ...voxel) => (values[at] = edges.valueAt(...applyAffine(toScan, voxel))));

  const middles = pointsAlong(brush, voxelMm / 2).map((pointMm) => applyAffine(toStamp, pointMm));
  const around = middles.flatMap((middle) =>
    [0, 1, 2].flatMap((moved) => [-1, 0, 1].map((by) => alongEach((axis) => middle[axis] + (axis === moved ? by : 0)))),
  );
  const depth = depthOf(stamp, stamp.levels);
  const own = around
    .filter((voxel) => depth(...voxel) > 0)
    .map((voxel) => edges.valueAt(...applyAffine(toScan, voxel)));
  const inside = median(own);
  const noise = DEVIATION_PER_MEDIAN * median(own.map((value) => Math.abs(value - inside)));
  const covered = values.filter((_, at) => stamp.levels[at] > -DEEPEST);
  const [below, above] = [-1, 1].map((side) => {
    const others = covered.map((value) => side * (value - inside)).filter((step) => step > LEAST_DEVIATIONS * noise);
    return others.length > 0 ? Math.max(quantile(others, 0.75) / 2, (LEAST_DEVIATIONS * noise * 2) / 3) : Infinity;
  });
  // Across an edge the value changes by about its half step in a voxel.
  const alike = mapLevels(stamp, whole, (level, _i, _j, _k, at) =>
    Math.min(level, toLevel(1 - Math.max((inside - values[at]) / below, (values[at] - inside) / above))),
  );
  return piecesHolding(alike, middles);
}

/** Paint ends at the scan's faces, as the balloon does. */
function withinScan(volume: Volume, stamp: LevelSet): LevelSet {
  const [[border], toScan] = [wallsOf(volume, { seedsMm: [] }), indexMap(stamp, volume)];
  const voxelMm = voxelSizeOf(stamp.affine);
  return mapLevels(stamp, wholeBox(stamp), (level, i, j, k) =>
    level > -DEEPEST
      ? Math.min(level, toLevel(border.clearanceMm(...applyAffine(toScan, [i, j, k])) / voxelMm))
      : level,
  );
}

/**
 * Between a shallow voxel at a disc's rim and a deep one in the next slice, the boundary would lie close to the first, and
 * the rim would thin to a blade that no patch follows. Each voxel across a face is therefore as shallow as its neighbour.
 */
function withSquareRim(stamp: LevelSet, pointMm: Vec3, normal: Vec3, halfMm: number): LevelSet {
  const strides = [1, stamp.size[0], stamp.size[0] * stamp.size[1]];
  const rises = [0, 1, 2].map((axis) => dot(affineColumn(stamp.affine, axis), normal));
  const firstMm = dot(subtract(affineColumn(stamp.affine, 3), pointMm), normal);
  return mapLevels(stamp, wholeBox(stamp), (given, i, j, k, at) => {
    const heightMm = firstMm + i * rises[0] + j * rises[1] + k * rises[2];
    const beyondMm = Math.abs(heightMm) - halfMm;
    let level = given;
    for (let axis = 0; axis < 3 && beyondMm > 0; axis++) {
      const within = stamp.levels[at - Math.sign(heightMm * rises[axis]) * strides[axis]];
      const withinMm = Math.abs(rises[axis]) - beyondMm;
      if (within > 0 && withinMm > 0) level = Math.max(level, -Math.ceil((within * beyondMm) / withinMm));
    }
    return level;
  });
}

export function brushTool(volume: Volume, grid: Grid, brush: Brush): Tool {
  const { kind, pointsMm, disc, followEdges } = brush;
  const box = strokeBox(grid, brush);
  let stamp = strokeLevels(grid, brush, box);
  if (followEdges) stamp = withinEdges(volume, brush, stamp);
  if (kind === 'paint') stamp = withinScan(volume, stamp);
  if (disc) stamp = withSquareRim(stamp, pointsMm[0], normalize(disc.normal), halfThicknessMm(grid, disc));
  return toolOfLevels(stamp, box);
}
