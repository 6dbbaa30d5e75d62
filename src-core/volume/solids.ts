import { add, distance, dot, length, scale, subtract, type Vec3 } from './vec3';

/** The signed distance from a point to a solid's boundary, in millimetres; negative inside. */
export type Solid = (pointMm: Vec3) => number;

export function ball(centre: Vec3, radius: number): Solid {
  return (point) => distance(point, centre) - radius;
}

export function box(centre: Vec3, halfSides: Vec3): Solid {
  return (point) => {
    const [x, y, z] = subtract(point, centre).map((offset, axis) => Math.abs(offset) - halfSides[axis]);
    return length([Math.max(x, 0), Math.max(y, 0), Math.max(z, 0)]) + Math.min(Math.max(x, y, z), 0);
  };
}

export function capsule(from: Vec3, to: Vec3, radius: number): Solid {
  const axis = subtract(to, from);
  return (point) => {
    const along = Math.min(Math.max(dot(subtract(point, from), axis) / dot(axis, axis), 0), 1);
    return distance(point, add(from, scale(axis, along))) - radius;
  };
}

/** A ring whose axis is parallel to z. */
export function torus(centre: Vec3, ringRadius: number, tubeRadius: number): Solid {
  return (point) => {
    const [x, y, z] = subtract(point, centre);
    return length([Math.sqrt(x * x + y * y) - ringRadius, z, 0]) - tubeRadius;
  };
}

/** Creases are rounded over about `filletMm`, by a quadratic smooth minimum. */
export function union(solids: readonly Solid[], filletMm = 0): Solid {
  return (point) =>
    solids.reduce((nearest, solid) => {
      const next = solid(point);
      const overlap = filletMm - Math.abs(nearest - next);
      return Math.min(nearest, next) - (overlap > 0 ? overlap ** 2 / (4 * filletMm) : 0);
    }, Infinity);
}

export function without(solid: Solid, hole: Solid): Solid {
  return (point) => Math.max(solid(point), -hole(point));
}
