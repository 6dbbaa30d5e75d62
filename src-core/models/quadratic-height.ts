import { solveSymmetric } from '../linear/cholesky';
import { principalCurvatures } from './curvature';

/** h(x, y) = h[0] + h[1] x + h[2] y + h[3] x² + h[4] x y + h[5] y². */
export type QuadraticHeight = readonly number[];

/** The powers of x and y in each term. */
const POWERS = [[0, 0], [1, 0], [0, 1], [2, 0], [1, 1], [0, 2]]; // prettier-ignore

/** Keeps the equations solvable where the points lie on one conic, and is too small to bend a sound fit. */
const RIDGE = 1e-10;

export function heightAt(h: QuadraticHeight, x: number, y: number): number {
  return h[0] + x * (h[1] + h[3] * x + h[4] * y) + y * (h[2] + h[5] * y);
}

/** The least-squares height z = h(x, y) of the first `count` flat x, y, z points. `size` is about their largest x or y. */
export function fitHeight(points: ArrayLike<number>, count: number, size: number): QuadraticHeight {
  // The normal matrix holds only the 15 sums of x^i y^j with i + j ≤ 4, kept at 5i + j.
  const sums = new Float64Array(25);
  const moments = new Float64Array(6);
  for (let at = 0; at < 3 * count; at += 3) {
    const x = points[at] / size;
    const y = points[at + 1] / size;
    const z = points[at + 2];
    for (let i = 0, power = 1; i <= 4; i++, power *= x) {
      for (let j = 0, term = power; i + j <= 4; j++, term *= y) sums[5 * i + j] += term;
    }
    moments[0] += z;
    moments[1] += z * x;
    moments[2] += z * y;
    moments[3] += z * x * x;
    moments[4] += z * x * y;
    moments[5] += z * y * y;
  }
  const gram = new Float64Array(36);
  for (let a = 0; a < 6; a++) {
    for (let b = 0; b < 6; b++) gram[6 * a + b] = sums[5 * (POWERS[a][0] + POWERS[b][0]) + POWERS[a][1] + POWERS[b][1]];
    gram[7 * a] += RIDGE * count;
  }
  const scaled = solveSymmetric(gram, moments);
  return POWERS.map(([i, j], term) => scaled[term] / size ** (i + j));
}

/** The principal curvatures at x = y = 0, the larger first; positive for a hill. */
export function curvaturesOfHeight(h: QuadraticHeight): [number, number] {
  return principalCurvatures([1, 0, h[1]], [0, 1, h[2]], [0, 0, 2 * h[3]], [0, 0, h[4]], [0, 0, 2 * h[5]]);
}
