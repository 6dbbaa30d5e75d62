import { binomial } from '../../bezier/bernstein';
import { buildMatrix, identity, multiply, type Matrix } from '../../bezier/matrix';

/** Takes the Bézier coefficients of a cubic to those of its derivative of this order, whose degree is lower. */
export function derivativeMatrix(order: number): Matrix {
  if (order === 0) return identity(4);
  const degree = 4 - order;
  const difference = buildMatrix(
    degree,
    degree + 1,
    (row, column) => degree * (Number(column === row + 1) - Number(column === row)),
  );
  return multiply(difference, derivativeMatrix(order - 1));
}

/** The same derivative, written as a cubic again. */
export function cubicDerivativeMatrix(order: number): Matrix {
  const degree = 3 - order;
  const raise = buildMatrix(4, degree + 1, (i, j) => (binomial(degree, j) * binomial(order, i - j)) / binomial(3, i));
  return multiply(raise, derivativeMatrix(order));
}

/** Flat, for `transformNet`. */
export const [SAME, CUBIC_SLOPE] = [0, 1].map((order) => Float64Array.from(cubicDerivativeMatrix(order).flat()));

/** The matrix G with ∫ (derivative of this order)² dt = bᵀ G b over [0, 1], for a cubic with coefficients b. */
function energyMatrix(order: number): Matrix {
  const d = 3 - order;
  const products = buildMatrix(
    d + 1,
    d + 1,
    (i, j) => (binomial(d, i) * binomial(d, j)) / (binomial(2 * d, i + j) * (2 * d + 1)),
  );
  const derivative = derivativeMatrix(order);
  const transposed = buildMatrix(4, d + 1, (row, column) => derivative[column][row]);
  return multiply(transposed, multiply(products, derivative));
}

const [G0, G1, G3] = [0, 1, 3].map(energyMatrix);

/**
 * Jüttler's tension ∫∫ |x_uuu|² + |x_vvv|² + |x_uv|² as a row-major 16 x 16 form in each coordinate. It vanishes on
 * biquadratic translational surfaces, which unlike planes can be strictly convex.
 */
export const TENSION = Float64Array.from({ length: 256 }, (_, entry) => {
  const [i, j, k, l] = [entry >> 6, (entry >> 4) & 3, (entry >> 2) & 3, entry & 3];
  return G3[i][k] * G0[j][l] + G0[i][k] * G3[j][l] + G1[i][k] * G1[j][l];
});
