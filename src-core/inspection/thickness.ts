import { InputError } from '../errors';
import type { Progress } from '../progress';
import { add, dot, perpendiculars, pointAt, scale, type Vec3 } from '../volume/vec3';
import { AreaDistribution, type SurfaceMap } from './distribution';
import type { InspectedPart } from './part';
import type { Thickness } from './types';

/** Two faces that are more than 60° from parallel are a corner, not the two sides of a wall. */
const LEAST_FACING = 0.5;
/** A ray that meets such a flank is replaced by a cone of others, which may pass it. */
const CONE_RADIANS = (20 * Math.PI) / 180;
const CONE_RAYS = 6;
/** A ray ignores the triangles at its own start. */
const SKIPPED_VOXELS = 1e-3;

export interface Walls {
  readonly valuesMm: Float32Array;
  readonly distribution: AreaDistribution;
}

interface Wall {
  readonly thicknessMm: number;
  readonly toMm: Vec3;
}

function wallAlong(part: InspectedPart, fromMm: Vec3, inward: Vec3, direction = inward): Wall | 'cut' | undefined {
  const { tree, mesh, normals, isCut } = part;
  const thicknessMm = tree.castRay(fromMm, direction, SKIPPED_VOXELS * part.voxelMm);
  if (thicknessMm === Infinity) return undefined;
  let facing = 0;
  for (let corner = 0; corner < 3; corner++) {
    const vertex = mesh.triangles[3 * tree.triangle + corner];
    if (isCut[vertex]) return 'cut';
    facing += tree.weights[corner] * dot(pointAt(normals, vertex), inward);
  }
  return facing < LEAST_FACING ? undefined : { thicknessMm, toMm: pointAt(tree.pointMm, 0) };
}

function wallAt(part: InspectedPart, vertex: number): Wall | undefined {
  if (part.isCut[vertex]) return undefined;
  const fromMm = pointAt(part.mesh.positionsMm, vertex);
  const inward = scale(pointAt(part.normals, vertex), -1);
  const straight = wallAlong(part, fromMm, inward);
  if (straight) return straight === 'cut' ? undefined : straight;
  const [u, v] = perpendiculars(inward);
  let shortest: Wall | undefined;
  for (let ray = 0; ray < CONE_RAYS; ray++) {
    const turn = (2 * Math.PI * ray) / CONE_RAYS;
    const aside = add(scale(u, Math.cos(turn)), scale(v, Math.sin(turn)));
    const wall = wallAlong(
      part,
      fromMm,
      inward,
      add(scale(inward, Math.cos(CONE_RADIANS)), scale(aside, Math.sin(CONE_RADIANS))),
    );
    if (typeof wall === 'object' && wall.thicknessMm < (shortest?.thicknessMm ?? Infinity)) shortest = wall;
  }
  return shortest;
}

/** Wall thickness by the ray method: the distance from each point along its inward normal to the opposite surface. */
export function measureWalls(part: InspectedPart, progress?: Progress): Walls {
  const valuesMm = new Float32Array(part.areasMm2.length).map((_, vertex, all) => {
    if (vertex % 8192 === 0) progress?.('Measuring walls', vertex / all.length);
    return wallAt(part, vertex)?.thicknessMm ?? NaN;
  });
  const distribution = new AreaDistribution(valuesMm, part.areasMm2);
  if (distribution.order.length === 0) {
    throw new InputError(
      'no-wall',
      'No wall of this surface has both its sides within the scan. Scan more of the part.',
    );
  }
  return { valuesMm, distribution };
}

export function mapThickness(
  part: InspectedPart,
  { valuesMm, distribution }: Walls,
  limitMm?: number,
): SurfaceMap<Thickness> {
  const [thinnest] = distribution.order;
  const summary = {
    ...distribution.summary(part.voxelMm),
    thinnestAtMm: pointAt(part.mesh.positionsMm, thinnest),
    thinnestToMm: wallAt(part, thinnest)!.toMm,
    ...(limitMm && { limitMm, areaUnderLimitMm2: distribution.integral((value) => Number(value < limitMm)) }),
  };
  // Rays that run along a wall from its end are long, and would squeeze every real wall into one colour.
  const thickMm = Math.min(distribution.quantile(0.98), 2 * summary.medianMm);
  return { valuesMm, summary, rangeMm: [summary.minMm, Math.max(thickMm, summary.minMm + part.voxelMm)] };
}
