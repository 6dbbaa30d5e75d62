import { affineColumn, affineFromAxes, determinant, spacingOf, type Affine } from '../volume/affine';
import { normalize, scale, type Vec3 } from '../volume/vec3';

export const toVec3 = (values: ArrayLike<number>, at = 0): Vec3 => [values[at], values[at + 1], values[at + 2]];
export const byAxis = (value: (axis: number) => number): Vec3 => [value(0), value(1), value(2)];

/** From a picometre to a kilometre: outside that range a spacing is a broken number. */
export const isSpacing = (mm: number | undefined): mm is number => mm !== undefined && mm >= 1e-9 && mm <= 1e6;

export function alongAxes([x, y, z]: Vec3, origin: Vec3 = [0, 0, 0]): Affine {
  return affineFromAxes([x, 0, 0], [0, y, 0], [0, 0, z], origin);
}

/** Multiplies each world coordinate by its factor, for a change of unit or of anatomical space. */
export function scaleWorld(affine: Affine, factors: Vec3): Affine {
  return affine.map((value, at) => value * factors[at >> 2] + 0);
}

/** Its own inverse. */
export const rasToLps = (affine: Affine) => scaleWorld(affine, [-1, -1, 1]);

export function withSpacing(affine: Affine, spacing: Vec3): Affine {
  const [i, j, k] = spacing.map((mm, axis) => scale(normalize(affineColumn(affine, axis)), mm));
  return affineFromAxes(i, j, k, affineColumn(affine, 3));
}

/** Finite, with three axes that span space. */
export function isPlacement(affine: Affine): boolean {
  const [x, y, z] = spacingOf(affine);
  const isFinite = affine.every((value) => Math.abs(value) < 1e12);
  return isFinite && [x, y, z].every(isSpacing) && Math.abs(determinant(affine)) > 0.01 * x * y * z;
}

/** Puts 1 mm for whatever a header leaves out or gives as zero. */
export function statedSpacing(values: readonly (number | undefined)[]): { spacing: Vec3; spacingAssumed: boolean } {
  const stated = [0, 1, 2].map((axis) => values[axis]);
  return { spacing: toVec3(stated.map((mm) => (isSpacing(mm) ? mm : 1))), spacingAssumed: !stated.every(isSpacing) };
}

const UNITS: [name: RegExp, mm: number][] = [
  [/^(mm|millimet(er|re)s?)$/, 1],
  [/^((u|µ|μ|\\u00b5|&#181;|\uFFFD)m|microns?|micromet(er|re)s?)$/, 1e-3],
  [/^(nm|nanomet(er|re)s?)$/, 1e-6],
  [/^(å|angstroms?|\\u00c5|\\u212b)$/, 1e-7],
  [/^(pm|picomet(er|re)s?)$/, 1e-9],
  [/^(cm|centimet(er|re)s?)$/, 10],
  [/^(m|met(er|re)s?)$/, 1000],
  [/^(in|inch|inches)$/, 25.4],
];

/** The millimetres in a unit of length; undefined for anything else, such as "pixel". */
export function unitToMm(unit: string): number | undefined {
  return UNITS.find(([name]) => name.test(unit.trim().toLowerCase()))?.[1];
}
