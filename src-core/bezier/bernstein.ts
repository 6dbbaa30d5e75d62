import { buildMatrix, type Matrix } from './matrix';

export function binomial(n: number, k: number): number {
  if (k < 0 || k > n) return 0;
  let value = 1;
  for (let factor = 1; factor <= k; factor++) value = (value * (n - k + factor)) / factor;
  return value;
}

/** b_i(t) = C(D, i) t^i (1 - t)^(D - i) for i = 0 .. D. */
export function bernstein(degree: number, t: number): number[] {
  return Array.from({ length: degree + 1 }, (_, i) => binomial(degree, i) * t ** i * (1 - t) ** (degree - i));
}

/** The derivatives of that order, by b'_i = D (b_(i-1) - b_i) over the polynomials of degree D - 1. */
export function bernsteinDerivative(degree: number, t: number, order = 1): number[] {
  if (order === 0) return bernstein(degree, t);
  const lower = degree > 0 ? bernsteinDerivative(degree - 1, t, order - 1) : [];
  return Array.from({ length: degree + 1 }, (_, i) => degree * ((lower[i - 1] ?? 0) - (lower[i] ?? 0)));
}

/** The matrix C with [1 t … t^D] C = [b_0(t) … b_D(t)]. The thesis prints its binomials upside down (2.2.4). */
export function powerBasisMatrix(degree: number): Matrix {
  return buildMatrix(degree + 1, degree + 1, (power, i) =>
    i > power ? 0 : (-1) ** (power - i) * binomial(degree, power) * binomial(power, i),
  );
}
