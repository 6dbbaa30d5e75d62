// Arithmetic on the lanes of a vector, and on the four weights of a cubic.
import { add, dot, subtract } from '../../../kernels/assembly/vectors';

/** Keeps a division finite. */
export const TINY: f32 = 1e-30;

export function multiply(a: v128, b: v128): v128 {
  return f32x4.mul(a, b);
}

export function zero(): v128 {
  return f32x4.splat(0);
}

/** The sum of all four lanes, in each of them. */
export function sumOfLanes(a: v128): v128 {
  const pairs = add(a, v128.shuffle<f32>(a, a, 2, 3, 0, 1));
  return add(pairs, v128.shuffle<f32>(pairs, pairs, 1, 0, 3, 2));
}

/** The sums of three vectors' lanes, as x, y and z. */
export function sumsOfLanes(a: v128, b: v128, c: v128): v128 {
  const ab = add(v128.shuffle<f32>(a, b, 0, 4, 1, 5), v128.shuffle<f32>(a, b, 2, 6, 3, 7));
  const c0 = add(v128.shuffle<f32>(c, zero(), 0, 4, 1, 5), v128.shuffle<f32>(c, zero(), 2, 6, 3, 7));
  return add(v128.shuffle<f32>(ab, c0, 0, 1, 4, 5), v128.shuffle<f32>(ab, c0, 2, 3, 6, 7));
}

export function length(a: v128): f32 {
  return sqrt(dot(a, a));
}

export function distance(a: v128, b: v128): f32 {
  return length(subtract(a, b));
}

/** Each of these is one lane of a vector, in all four lanes. */
export function lane0(a: v128): v128 {
  return v128.shuffle<f32>(a, a, 0, 0, 0, 0);
}

export function lane1(a: v128): v128 {
  return v128.shuffle<f32>(a, a, 1, 1, 1, 1);
}

export function lane2(a: v128): v128 {
  return v128.shuffle<f32>(a, a, 2, 2, 2, 2);
}

function lane3(a: v128): v128 {
  return v128.shuffle<f32>(a, a, 3, 3, 3, 3);
}

/** The sum of four vectors, each times its lane of the weights. */
export function blend(weights: v128, a: v128, b: v128, c: v128, d: v128): v128 {
  return add(
    add(multiply(lane0(weights), a), multiply(lane1(weights), b)),
    add(multiply(lane2(weights), c), multiply(lane3(weights), d)),
  );
}

/** The four cubic Bernstein polynomials at t. */
export function cubicValues(t: f32): v128 {
  const at = f32x4.splat(t);
  const rest = subtract(f32x4.splat(1), at);
  const first = multiply(f32x4(1, 3, 3, 1), v128.shuffle<f32>(rest, at, 0, 1, 2, 7));
  return multiply(first, multiply(v128.shuffle<f32>(rest, at, 0, 1, 6, 7), v128.shuffle<f32>(rest, at, 0, 5, 6, 7)));
}

/** Their derivatives. */
export function cubicSlopes(t: f32): v128 {
  const at = f32x4.splat(t);
  return add(multiply(add(multiply(f32x4(-3, 9, -9, 3), at), f32x4(6, -12, 6, 0)), at), f32x4(-3, 3, 0, 0));
}
