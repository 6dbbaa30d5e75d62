import { NormalEquations } from '../../linear/normal-equations';
import { symmetricEigen } from '../../linear/principal-axes';
import { add, dot, perpendiculars, length, normalize, scale, subtract, type Vec3 } from '../../volume/vec3';
import type { GaugeKind } from '../types';

export interface FacePoint {
  readonly positionMm: Vec3;
  readonly normal: Vec3;
  readonly areaMm2: number;
}

/** `direction` is a plane's normal or a cylinder's axis. A hollow sphere and a bore have a negative radius. */
export interface Primitive {
  readonly kind: GaugeKind;
  readonly centreMm: Vec3;
  readonly direction: Vec3;
  readonly radiusMm: number;
}

const GAUSS_NEWTON_STEPS = 8;
/** As a share of the area. It only keeps the equations of a nearly flat face solvable. */
const RIDGE = 1e-12;

const across = (vector: Vec3, axis: Vec3) => subtract(vector, scale(axis, dot(vector, axis)));
export const areaOf = (points: readonly FacePoint[]) => points.reduce((sum, { areaMm2 }) => sum + areaMm2, 0);

export function meanOf(points: readonly FacePoint[], of: (point: FacePoint) => Vec3): Vec3 {
  const sum = points.reduce<Vec3>((total, point) => add(total, scale(of(point), point.areaMm2)), [0, 0, 0]);
  return scale(sum, 1 / areaOf(points));
}

/** The direction in which the vectors have least extent. */
function leastAxis(points: readonly FacePoint[], of: (point: FacePoint) => Vec3): Vec3 {
  return symmetricEigen([0, 1, 2].map((row) => meanOf(points, (point) => scale(of(point), of(point)[row])))).vectors[2];
}

/** How far a point lies outside a primitive's material, and the primitive's outward normal there. */
export function offsetFrom({ kind, centreMm, direction, radiusMm }: Primitive, pointMm: Vec3): [number, Vec3] {
  const spoke = subtract(pointMm, centreMm);
  if (kind === 'plane') return [dot(spoke, direction), direction];
  const radial = kind === 'sphere' ? spoke : across(spoke, direction);
  const sign = Math.sign(radiusMm);
  return [sign * length(radial) - radiusMm, scale(normalize(radial), sign)];
}

export function rmsOffset(primitive: Primitive, points: readonly FacePoint[]): number {
  const squares = points.reduce(
    (sum, point) => sum + point.areaMm2 * offsetFrom(primitive, point.positionMm)[0] ** 2,
    0,
  );
  return Math.sqrt(squares / areaOf(points));
}

/** On a round face the normal is n = (p - c) / r, across the axis if there is one, which is linear in p. */
function fromNormals(kind: GaugeKind, points: readonly FacePoint[], centroid: Vec3): Primitive {
  const direction: Vec3 = kind === 'cylinder' ? leastAxis(points, ({ normal }) => normal) : [0, 0, 0];
  const meanNormal = across(meanOf(points, ({ normal }) => normal), direction); // prettier-ignore
  const [turning, spread] = meanOf(points, ({ positionMm, normal }) => {
    const spoke = across(subtract(positionMm, centroid), direction);
    return [dot(spoke, normal), dot(spoke, spoke), 0];
  });
  // An exactly flat face gets a radius so large that it is as good as flat.
  const radiusMm = spread / (Math.abs(turning) > 1e-6 * Math.sqrt(spread) ? turning : 1e-6 * Math.sqrt(spread));
  return { kind, direction, radiusMm, centreMm: subtract(centroid, scale(meanNormal, radiusMm)) };
}

/** The unknowns are the radius and three motions of a sphere's centre, or two motions and two tilts of a cylinder's axis. */
function gaussNewtonStep(primitive: Primitive, points: readonly FacePoint[]): Primitive {
  const { kind, centreMm, direction, radiusMm } = primitive;
  const isSphere = kind === 'sphere';
  const [u, v] = perpendiculars(direction);
  const equations = new NormalEquations(isSphere ? 4 : 5);
  for (const { positionMm, areaMm2 } of points) {
    const [offset, normal] = offsetFrom(primitive, positionMm);
    const [nu, nv, along] = [dot(normal, u), dot(normal, v), dot(subtract(positionMm, centreMm), direction)];
    equations.add(isSphere ? [1, ...normal] : [1, nu, nv, along * nu, along * nv], [offset], areaMm2);
  }
  const [growth, a, b, c, d] = equations.solve(RIDGE * areaOf(points));
  const inFrame = (alongU: number, alongV: number) => add(scale(u, alongU), scale(v, alongV));
  return {
    kind,
    radiusMm: radiusMm + growth,
    centreMm: add(centreMm, isSphere ? [a, b, c] : inFrame(a, b)),
    direction: isSphere ? direction : normalize(add(direction, inFrame(c, d))),
  };
}

/** The primitive with the least area-weighted sum of squared distances: the Gaussian feature of coordinate metrology. */
export function fitPrimitive(kind: GaugeKind, points: readonly FacePoint[]): Primitive {
  const centroid = meanOf(points, ({ positionMm }) => positionMm);
  if (kind === 'plane') {
    const axis = leastAxis(points, ({ positionMm }) => subtract(positionMm, centroid));
    const sign = dot(axis, meanOf(points, ({ normal }) => normal)) < 0 ? -1 : 1; // prettier-ignore
    return { kind, centreMm: centroid, direction: scale(axis, sign), radiusMm: Infinity };
  }
  let best = fromNormals(kind, points, centroid);
  let least = rmsOffset(best, points);
  for (let step = 0; step < GAUSS_NEWTON_STEPS; step++) {
    const next = gaussNewtonStep(best, points);
    const rms = rmsOffset(next, points);
    if (!(rms < least * (1 - 1e-9))) break;
    [best, least] = [next, rms];
  }
  return best;
}
