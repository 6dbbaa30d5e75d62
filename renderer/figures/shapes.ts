import { add, cross, normalize, scale, subtract, type Vec3 } from '../../src-core/volume/vec3';
import type { Projection } from '../views/projection';
import { BOX_EDGES } from '../views/scan-extent';

const CIRCLE_SEGMENTS = 48;

export const midpoint = (a: Vec3, b: Vec3): Vec3 => scale(add(a, b), 0.5);

/** The point of the slice in front of or behind a point. */
export const ontoSlice = (pointMm: Vec3, { inward, offsetMm }: Projection): Vec3 =>
  subtract(pointMm, scale(inward, offsetMm(pointMm)));

/** A closed line: its last point is its first. */
export function circle(centreMm: Vec3, normal: Vec3, radiusMm: number): Vec3[] {
  const axis = normalize(normal);
  const first = normalize(cross(axis, Math.abs(axis[0]) < 0.9 ? [1, 0, 0] : [0, 1, 0]));
  const second = cross(axis, first);
  return Array.from({ length: CIRCLE_SEGMENTS + 1 }, (_, at) => {
    const angle = (2 * Math.PI * at) / CIRCLE_SEGMENTS;
    return add(centreMm, add(scale(first, radiusMm * Math.cos(angle)), scale(second, radiusMm * Math.sin(angle))));
  });
}

/** The closed line along which a slice cuts a box; empty where it misses. */
export function cutBox(corners: readonly Vec3[], { offsetMm, toScreen }: Projection): Vec3[] {
  const points = BOX_EDGES.flatMap(([from, to]) => {
    const [a, b] = [offsetMm(corners[from]), offsetMm(corners[to])];
    return a < 0 === b < 0 ? [] : [add(corners[from], scale(subtract(corners[to], corners[from]), a / (a - b)))];
  });
  if (points.length === 0) return [];
  const [centreX, centreY] = toScreen(scale(points.reduce(add), 1 / points.length));
  const bearing = (point: Vec3) => Math.atan2(toScreen(point)[1] - centreY, toScreen(point)[0] - centreX);
  points.sort((a, b) => bearing(a) - bearing(b));
  return [...points, points[0]];
}
