import { add, cross, distance, dot, length, normalize, scale, subtract, type Vec3 } from '../../volume/vec3';
import type { Gauge, GaugeRelation } from '../types';

/** Within this many degrees two gauges count as parallel, and their distance is taken at their centres. */
const PARALLEL_DEGREES = 3;

const meanDirection = (a: Vec3, b: Vec3) => normalize(add(a, scale(b, dot(a, b) < 0 ? -1 : 1)));

function relate(a: Gauge, b: Gauge): Omit<GaugeRelation, 'between'> {
  const apart = subtract(b.centreMm, a.centreMm);
  const along = (direction: Vec3) => Math.abs(dot(apart, direction));
  const across = (direction: Vec3) => length(cross(apart, direction));
  const [first, second] = [a, b].map(({ normal, axis }) => normal ?? axis);
  const [normal, axis] = [a.normal ?? b.normal, a.axis ?? b.axis];
  if (!first || !second) {
    return { distanceMm: normal ? along(normal) : axis ? across(axis) : distance(a.centreMm, b.centreMm) };
  }
  const degrees = (Math.atan2(length(cross(first, second)), Math.abs(dot(first, second))) * 180) / Math.PI;
  const angleDegrees = normal && axis ? 90 - degrees : degrees;
  const isParallel = angleDegrees <= PARALLEL_DEGREES;
  if (!normal) {
    const distanceMm = isParallel ? across(meanDirection(first, second)) : along(normalize(cross(first, second)));
    return { distanceMm, angleDegrees };
  }
  return isParallel
    ? { distanceMm: along(axis ? normal : meanDirection(first, second)), angleDegrees }
    : { angleDegrees };
}

/** The distance and angle between every two gauges, taken between centres, axes and planes. Gaps keep their numbers. */
export function relateGauges(gauges: readonly (Gauge | undefined)[]): GaugeRelation[] {
  return gauges.flatMap((a, i) =>
    gauges.flatMap((b, j): GaugeRelation[] => (a && b && i < j ? [{ between: [i + 1, j + 1], ...relate(a, b) }] : [])),
  );
}
