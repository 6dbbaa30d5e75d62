import type { Vec3 } from '../../../src-core/volume/vec3';

/**
 * The first triangle that the ray origin + t * direction meets at a t that `admits`, by the method of Möller and
 * Trumbore (1997). Both faces count.
 */
export function castRay(
  p: Float32Array,
  triangles: Uint32Array,
  [ox, oy, oz]: Vec3,
  [dx, dy, dz]: Vec3,
  admits: (t: number) => boolean,
): { t: number; triangle: number } | undefined {
  let nearest: { t: number; triangle: number } | undefined;
  for (let at = 0; at < triangles.length; at += 3) {
    const a = 3 * triangles[at];
    const b = 3 * triangles[at + 1];
    const c = 3 * triangles[at + 2];
    const bx = p[b] - p[a];
    const by = p[b + 1] - p[a + 1];
    const bz = p[b + 2] - p[a + 2];
    const cx = p[c] - p[a];
    const cy = p[c + 1] - p[a + 1];
    const cz = p[c + 2] - p[a + 2];
    const sx = ox - p[a];
    const sy = oy - p[a + 1];
    const sz = oz - p[a + 2];
    const hx = dy * cz - dz * cy;
    const hy = dz * cx - dx * cz;
    const hz = dx * cy - dy * cx;
    const determinant = bx * hx + by * hy + bz * hz;
    const u = (sx * hx + sy * hy + sz * hz) / determinant;
    if (!(u >= 0 && u <= 1)) continue;
    const qx = sy * bz - sz * by;
    const qy = sz * bx - sx * bz;
    const qz = sx * by - sy * bx;
    const v = (dx * qx + dy * qy + dz * qz) / determinant;
    const t = (cx * qx + cy * qy + cz * qz) / determinant;
    if (v >= 0 && u + v <= 1 && t > 0 && t < (nearest?.t ?? Infinity) && admits(t)) nearest = { t, triangle: at / 3 };
  }
  return nearest;
}
