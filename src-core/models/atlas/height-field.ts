import Delaunator from 'delaunator';
import { InputError } from '../../errors';
import { nextCorner } from '../../mesh/topology';
import type { TriangleMesh } from '../../mesh/types';
import type { Progress } from '../../progress';
import { pointAt, type Vec3 } from '../../volume/vec3';
import { blendAt } from './blend';
import type { Chart } from './chart';
import { coverMesh } from './cover';
import { chartsByVertex } from './fit-atlas';

export interface HeightField {
  readonly toleranceMm: number;
  readonly charts: readonly Chart[];
  /** The blended surface over the points' area. */
  readonly mesh: TriangleMesh;
  /** The farthest that a point lies above or below it. */
  readonly largestResidualMm: number;
}

const UP: Vec3 = [0, 0, 1];
/** The tolerance, unless given, as a share of the range of heights. */
const DEFAULT_TOLERANCE = 0.02;
/** A triangle with a side this many times the median spans a bay or a gap in the data. */
const LONGEST_SIDE = 5;
/** The mesh is divided until it has this many triangles, so that it shows the blend between sparse points. */
const LEAST_TRIANGLES = 20_000;

/** The Delaunay triangles of the points' x and y, facing up, without those that span gaps. */
function triangulate(pointsMm: Float64Array): Uint32Array {
  const triangles = new Delaunator(pointsMm.filter((_, at) => at % 3 < 2)).triangles.toReversed();
  const sides = Float64Array.from(triangles, (from, corner) => {
    const to = triangles[nextCorner(corner)];
    return Math.hypot(pointsMm[3 * from] - pointsMm[3 * to], pointsMm[3 * from + 1] - pointsMm[3 * to + 1]);
  });
  const longest = LONGEST_SIDE * sides.toSorted()[sides.length >> 1];
  return triangles.filter((_, corner) =>
    sides.subarray(corner - (corner % 3), corner - (corner % 3) + 3).every((side) => side <= longest),
  );
}

/** Cuts each triangle in four. A new vertex may lie in any chart of its side's ends. */
function quarter(triangles: Uint32Array, points: Vec3[], holders: Set<number>[]): Uint32Array {
  const middles = new Map<string, number>();
  const middleOf = (a: number, b: number) => {
    const key = `${Math.min(a, b)} ${Math.max(a, b)}`;
    if (!middles.has(key)) {
      const mean = (axis: number) => (points[a][axis] + points[b][axis]) / 2;
      middles.set(key, points.push([mean(0), mean(1), mean(2)]) - 1);
      holders.push(new Set([...holders[a], ...holders[b]]));
    }
    return middles.get(key)!;
  };
  const quarters = new Uint32Array(4 * triangles.length);
  for (let at = 0; at < triangles.length; at += 3) {
    const [a, b, c] = triangles.subarray(at, at + 3);
    const [ab, bc, ca] = [middleOf(a, b), middleOf(b, c), middleOf(c, a)];
    quarters.set([a, ab, ca, ab, b, bc, ca, bc, c, ab, bc, ca], 4 * at);
  }
  return quarters;
}

/**
 * The paper's simple case (4.2), for points on z = f(x, y). Every chart looks along z, so the transition functions are
 * the identity and the blend is the weighted mean of the quadrics' heights.
 */
export function fitHeightField(pointsMm: Float64Array, givenMm?: number, progress?: Progress): HeightField {
  const count = pointsMm.length / 3;
  let triangles = count < 3 ? new Uint32Array() : triangulate(pointsMm);
  if (triangles.length === 0) {
    throw new InputError(
      'collinear-points',
      'Seen along z, the points cover no area. Give points on a surface z = f(x, y).',
    );
  }
  const heights = pointsMm.filter((_, at) => at % 3 === 2).sort();
  const toleranceMm = givenMm ?? (DEFAULT_TOLERANCE * (heights[count - 1] - heights[0]) || DEFAULT_TOLERANCE);
  const normals = pointsMm.map((_, at) => UP[at % 3]);
  const placed = coverMesh({ positionsMm: pointsMm, triangles }, normals, toleranceMm, progress);
  // A height field has no far side to shut out, so the bands take in every height.
  const bandMm = 10 * (heights[count - 1] - heights[0] + toleranceMm);
  const charts = placed.map(({ chart }) => ({ ...chart, bandMm }));

  const holdersOf = chartsByVertex(placed, count);
  const points = Array.from({ length: count }, (_, point) => pointAt(pointsMm, point));
  const holders = points.map((_, point) => new Set(holdersOf(point)));
  while (triangles.length / 3 < LEAST_TRIANGLES) triangles = quarter(triangles, points, holders);
  const blended = points.map(
    (point, at) =>
      blendAt(
        [...holders[at]].map((chart) => charts[chart]),
        point,
        UP,
      ) ?? point,
  );
  const largestResidualMm = blended
    .slice(0, count)
    .reduce((most, point, at) => Math.max(most, Math.abs(point[2] - points[at][2])), 0);
  return {
    toleranceMm,
    charts,
    mesh: { positionsMm: Float64Array.from(blended.flat()), triangles },
    largestResidualMm,
  };
}
