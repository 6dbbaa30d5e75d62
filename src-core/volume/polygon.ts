import { cross, normalize, type Vec3 } from './vec3';

export type Point2 = readonly [number, number];
/** Closed: the last point joins the first. */
export type Polygon = readonly Point2[];

/** 1 at each pixel whose centre an odd number of the polygons enclose. Whole coordinates are pixel centres. */
export function fillPolygons(polygons: readonly Polygon[], width: number, height: number): Uint8Array {
  // Each side flips all the pixels to its right, which a running sum along each row then carries out.
  const flips = new Uint8Array(width * height);
  for (const polygon of polygons) {
    polygon.forEach(([ax, ay], at) => {
      const [bx, by] = polygon[(at + 1) % polygon.length];
      for (let y = Math.max(Math.ceil(Math.min(ay, by)), 0); y < Math.min(Math.max(ay, by), height); y++) {
        const x = Math.max(Math.ceil(ax + ((y - ay) * (bx - ax)) / (by - ay)), 0);
        if (x < width) flips[x + width * y] ^= 1;
      }
    });
  }
  for (let at = 0; at < flips.length; at++) if (at % width > 0) flips[at] ^= flips[at - 1];
  return flips;
}

/** Two unit vectors across a unit normal. */
export function axesInPlane(normal: Vec3): [Vec3, Vec3] {
  const across = normalize(cross(Math.abs(normal[1]) < 0.9 ? [0, 1, 0] : [0, 0, 1], normal));
  return [across, cross(normal, across)];
}
