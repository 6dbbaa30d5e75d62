import { add, dot, pointAt, scale, subtract, type Vec3 } from '../volume/vec3';

/** Eight sweeps over the three pairs of axes; the error squares with each. */
const JACOBI_ROTATIONS = 24;

const turned = (a: Vec3, b: Vec3, angle: number) => add(scale(a, Math.cos(angle)), scale(b, Math.sin(angle)));

/** Two perpendicular axes, turned within their plane. */
export const rotateAxes = (a: Vec3, b: Vec3, angle: number): Vec3[] => [
  turned(a, b, angle),
  turned(a, b, angle + Math.PI / 2),
];

/** The unit eigenvectors of a symmetric 3 x 3 matrix, from the largest eigenvalue down, by Jacobi's rotations. */
export function symmetricEigen(rows: readonly Vec3[]): { vectors: Vec3[]; values: number[] } {
  const form = (a: Vec3, b: Vec3) => dot(a, [dot(rows[0], b), dot(rows[1], b), dot(rows[2], b)]);
  const vectors: Vec3[] = [[1, 0, 0], [0, 1, 0], [0, 0, 1]]; // prettier-ignore
  for (let turn = 0; turn < JACOBI_ROTATIONS; turn++) {
    const [i, j] = [turn % 3, (turn + 1) % 3];
    const [a, b] = [vectors[i], vectors[j]];
    [vectors[i], vectors[j]] = rotateAxes(a, b, Math.atan((2 * form(a, b)) / (form(a, a) - form(b, b))) / 2 || 0);
  }
  vectors.sort((a, b) => form(b, b) - form(a, a));
  return { vectors, values: vectors.map((vector) => form(vector, vector)) };
}

export interface PrincipalAxes {
  readonly centre: Vec3;
  /** From the widest to the narrowest. */
  readonly axes: Vec3[];
  /** The standard deviation along each axis. */
  readonly spreads: number[];
}

/** Principal component analysis of flat x, y, z points, about their centroid or a given centre. */
export function principalAxes(points: Float64Array, about?: Vec3): PrincipalAxes {
  const count = points.length / 3;
  let sum: Vec3 = [0, 0, 0];
  for (let point = 0; point < count; point++) sum = add(sum, pointAt(points, point));
  const centre = about ?? scale(sum, 1 / count);
  const moments = new Float64Array(9);
  for (let point = 0; point < count; point++) {
    const offset = subtract(pointAt(points, point), centre);
    for (let at = 0; at < 9; at++) moments[at] += offset[at % 3] * offset[Math.floor(at / 3)];
  }
  const { vectors, values } = symmetricEigen([0, 1, 2].map((row) => pointAt(moments, row)));
  return { centre, axes: vectors, spreads: values.map((value) => Math.sqrt(Math.max(value / count, 0))) };
}
