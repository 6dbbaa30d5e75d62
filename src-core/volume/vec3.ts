export type Vec3 = readonly [number, number, number];

export const add = (a: Vec3, b: Vec3): Vec3 => [a[0] + b[0], a[1] + b[1], a[2] + b[2]];
export const subtract = (a: Vec3, b: Vec3): Vec3 => [a[0] - b[0], a[1] - b[1], a[2] - b[2]];
export const scale = (a: Vec3, factor: number): Vec3 => [a[0] * factor, a[1] * factor, a[2] * factor];
export const dot = (a: Vec3, b: Vec3): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
export const length = (a: Vec3): number => Math.sqrt(dot(a, a));
export const distance = (a: Vec3, b: Vec3): number => length(subtract(a, b));

export function cross(a: Vec3, b: Vec3): Vec3 {
  return [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
}

/** The zero vector stays zero. */
export function normalize(a: Vec3): Vec3 {
  return scale(a, 1 / (length(a) || 1));
}

/** Two unit vectors that make a right-handed frame with a unit normal. */
export function perpendiculars(normal: Vec3): [Vec3, Vec3] {
  const first = normalize(cross(Math.abs(normal[1]) < 0.7 ? [0, 1, 0] : [1, 0, 0], normal));
  return [first, cross(normal, first)];
}

/** Point number `index` of a flat x, y, z array. */
export function pointAt(points: ArrayLike<number>, index: number): Vec3 {
  return [points[3 * index], points[3 * index + 1], points[3 * index + 2]];
}

/** Some points of a flat array, by their numbers. */
export function pointsAt(points: Float64Array, numbers: ArrayLike<number>): Float64Array {
  const chosen = new Float64Array(3 * numbers.length);
  for (let at = 0; at < chosen.length; at++) chosen[at] = points[3 * numbers[(at / 3) | 0] + (at % 3)];
  return chosen;
}

/** Between point i of one flat array and point j of another. */
export function squaredDistance(a: Float64Array, i: number, b: Float64Array, j: number): number {
  return (a[3 * i] - b[3 * j]) ** 2 + (a[3 * i + 1] - b[3 * j + 1]) ** 2 + (a[3 * i + 2] - b[3 * j + 2]) ** 2;
}

export function normalizeAll(vectors: Float64Array): void {
  for (let at = 0; at < vectors.length; at += 3) {
    const squared = vectors[at] ** 2 + vectors[at + 1] ** 2 + vectors[at + 2] ** 2;
    if (squared === 0) continue;
    const factor = 1 / Math.sqrt(squared);
    vectors[at] *= factor;
    vectors[at + 1] *= factor;
    vectors[at + 2] *= factor;
  }
}
