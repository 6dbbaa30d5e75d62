// Points and vectors in one register: x, y, z and a spare lane, in 32-bit floats. The spare lane is 0 unless said.
import { allocate, Doubles, Vectors } from './arrays';

export function add(a: v128, b: v128): v128 {
  return f32x4.add(a, b);
}

export function subtract(a: v128, b: v128): v128 {
  return f32x4.sub(a, b);
}

export function scale(a: v128, factor: f32): v128 {
  return f32x4.mul(a, f32x4.splat(factor));
}

export function addScaled(a: v128, b: v128, factor: f32): v128 {
  return add(a, scale(b, factor));
}

export function xOf(a: v128): f32 {
  return f32x4.extract_lane(a, 0);
}

export function yOf(a: v128): f32 {
  return f32x4.extract_lane(a, 1);
}

export function zOf(a: v128): f32 {
  return f32x4.extract_lane(a, 2);
}

export function spareOf(a: v128): f32 {
  return f32x4.extract_lane(a, 3);
}

export function withSpare(a: v128, value: f32): v128 {
  return f32x4.replace_lane(a, 3, value);
}

/** Over all four lanes. */
export function dot(a: v128, b: v128): f32 {
  const products = f32x4.mul(a, b);
  const halves = add(products, v128.shuffle<f32>(products, products, 2, 3, 0, 1));
  return xOf(halves) + yOf(halves);
}

function turned(a: v128): v128 {
  return v128.shuffle<f32>(a, a, 1, 2, 0, 3);
}

export function cross(a: v128, b: v128): v128 {
  return turned(subtract(f32x4.mul(a, turned(b)), f32x4.mul(turned(a), b)));
}

export function squaredDistance(a: v128, b: v128): f32 {
  const way = subtract(a, b);
  return dot(way, way);
}

/** The zero vector stays zero. */
export function normalize(a: v128): v128 {
  const squared = dot(a, a);
  return squared > 0 ? scale(a, 1 / sqrt(squared)) : a;
}

/** The builtins `min` and `max` take several instructions to pass on a NaN. */
export function lesser<T>(a: T, b: T): T {
  return a < b ? a : b;
}

export function greater<T>(a: T, b: T): T {
  return a > b ? a : b;
}

export function clamp<T>(value: T, low: T, high: T): T {
  return lesser(greater(value, low), high);
}

/** Of x and y in two 64-bit lanes, and z in the first of two more. */
export function narrow(xy: v128, z: v128): v128 {
  return v128.shuffle<f32>(f32x4.demote_f64x2_zero(xy), f32x4.demote_f64x2_zero(z), 0, 1, 4, 6);
}

/** Point number `index` of a flat x, y, z array. */
export function pointAt(points: Doubles, index: i32): v128 {
  const at = points.address + 24 * index;
  return narrow(v128.load(at), v128.load64_zero(at, 16));
}

export function narrowAll(points: Doubles): Vectors {
  const count = points.length / 3;
  const vectors = allocate<v128>(count);
  for (let at = 0; at < count; at++) vectors[at] = pointAt(points, at);
  return vectors;
}

export function setPoint(points: Doubles, index: i32, point: v128): void {
  points[3 * index] = xOf(point);
  points[3 * index + 1] = yOf(point);
  points[3 * index + 2] = zOf(point);
}

/** As a flat x, y, z array. */
export function widenAll(vectors: Vectors): Doubles {
  const points = allocate<f64>(3 * vectors.length);
  for (let at = 0; at < vectors.length; at++) setPoint(points, at, vectors[at]);
  return points;
}
