import { InputError } from '../errors';
import { affineFromAxes } from './affine';
import type { Vec3 } from './vec3';
import { createVolume, type Grid, type Volume } from './volume';

export interface OccupancyPlan extends Grid {
  /** Each point stands for a ball of this radius. */
  readonly ballMm: number;
}

const OCCUPIED = 255;
/** Where points fall at random on a wall, a disc that should hold this many is empty about once in twenty thousand. */
const NEIGHBOURS = 10;
/** On an even grid the tenth neighbour is twice as far as the first, and the fourth is beyond the middle of any gap. */
const EVEN_RATIO = 2.5;
const EVEN_NEIGHBOURS = 4;
const PROBES = 48;
/** A scanner's points thin out with distance, so the sparser parts decide. */
const SPARSE_QUANTILE = 0.8;
/** A wall of balls with this radius is a few voxels thick, which no blur opens. */
const BALL_VOXELS = 1.5;
const MOST_VOXELS = 30e6;
const MOST_CHOSEN_VOXELS = 1e9;

/** The radius of balls that close the gaps between the points. Repeated points do not count. */
function closingRadius(points: Float64Array): number {
  const count = points.length / 3;
  const neighbourhoods = Array.from({ length: PROBES }, (_, probe) => {
    const from = 3 * Math.floor(((probe * 0.6180339887) % 1) * count);
    const nearest = new Float64Array(NEIGHBOURS).fill(Infinity);
    for (let at = 0; at < points.length; at += 3) {
      const squared =
        (points[at] - points[from]) ** 2 +
        (points[at + 1] - points[from + 1]) ** 2 +
        (points[at + 2] - points[from + 2]) ** 2;
      if (squared === 0 || squared >= nearest[NEIGHBOURS - 1]) continue;
      nearest[NEIGHBOURS - 1] = squared;
      nearest.sort();
    }
    return nearest.map(Math.sqrt);
  });
  const quantile = (of: (distances: Float64Array) => number) =>
    Float64Array.from(neighbourhoods, of).sort()[Math.floor(SPARSE_QUANTILE * PROBES)];
  const isEven = quantile((distances) => distances[NEIGHBOURS - 1] / distances[0]) < EVEN_RATIO;
  return quantile((distances) => distances[(isEven ? EVEN_NEIGHBOURS : NEIGHBOURS) - 1]);
}

/** A grid around a cloud, and balls just large enough to join its points into closed walls. `name` is for messages. */
export function planOccupancy(pointsMm: Float64Array, name: string, spacingMm?: Vec3): OccupancyPlan {
  const gapMm = pointsMm.length > 0 ? closingRadius(pointsMm) : Infinity;
  if (!Number.isFinite(gapMm)) {
    throw new InputError('too-few-points', `${name} holds too few distinct points to make walls. Give a denser cloud.`);
  }
  const [least, greatest] = [Math.min, Math.max].map((pick) =>
    [0, 1, 2].map((axis) =>
      pointsMm.reduce((bound, value, at) => (at % 3 === axis ? pick(bound, value) : bound), pointsMm[axis]),
    ),
  );
  const planFor = (spacing: Vec3): OccupancyPlan => {
    const ballMm = Math.max(gapMm, BALL_VOXELS * Math.max(...spacing));
    const margins = spacing.map((step) => ballMm + 2 * step);
    const [x, y, z] = least.map((low, axis) => low - margins[axis]);
    const [columns, rows, layers] = least.map(
      (low, axis) => Math.ceil((greatest[axis] - low + 2 * margins[axis]) / spacing[axis]) + 1,
    );
    const affine = affineFromAxes([spacing[0], 0, 0], [0, spacing[1], 0], [0, 0, spacing[2]], [x, y, z]);
    return { size: [columns, rows, layers], affine, ballMm };
  };
  const voxelsOf = ({ size }: Grid) => size[0] * size[1] * size[2];
  if (spacingMm) {
    const plan = planFor(spacingMm);
    if (voxelsOf(plan) <= MOST_CHOSEN_VOXELS) return plan;
    throw new InputError(
      'bad-spacing',
      `At that spacing ${name} would take ${plan.size.join(' x ')} voxels. Give a larger one.`,
    );
  }
  for (let step = gapMm / BALL_VOXELS; ; step *= 1.1) {
    const plan = planFor([step, step, step]);
    if (voxelsOf(plan) <= MOST_VOXELS) return plan;
  }
}

/** 0 in free space and 255 within the balls, with a ramp two voxels wide that keeps their surface between voxels. */
export function occupancyVolume(pointsMm: Float64Array, plan: OccupancyPlan): Volume {
  const volume = createVolume(plan, 'uint8');
  const { affine, ballMm, size } = plan;
  const [stepX, stepY, stepZ] = [affine[0], affine[5], affine[10]];
  const rampMm = Math.min(stepX, stepY, stepZ);
  const reachMm = ballMm + rampMm;
  for (let at = 0; at < pointsMm.length; at += 3) {
    const [x, y, z] = [pointsMm[at] - affine[3], pointsMm[at + 1] - affine[7], pointsMm[at + 2] - affine[11]];
    for (let k = Math.ceil((z - reachMm) / stepZ); k * stepZ < z + reachMm; k++) {
      const slice = volume.slices[k];
      for (let j = Math.ceil((y - reachMm) / stepY); j * stepY < y + reachMm; j++) {
        const across = (k * stepZ - z) ** 2 + (j * stepY - y) ** 2;
        const half = Math.sqrt(Math.max(reachMm ** 2 - across, 0));
        for (let i = Math.ceil((x - half) / stepX); i * stepX < x + half; i++) {
          const share = Math.min((reachMm - Math.sqrt(across + (i * stepX - x) ** 2)) / (2 * rampMm), 1);
          slice[i + size[0] * j] = Math.max(slice[i + size[0] * j], Math.round(OCCUPIED * share));
        }
      }
    }
  }
  return volume;
}
