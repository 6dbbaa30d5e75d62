import { BoxTree, boxesAround, type Probe } from './box-tree';
import type { TriangleMesh } from './types';

/** A ray may pass this far outside a triangle, as a share of its sides, so that none slips between two neighbours. */
const EDGE_SLACK = 1e-9;

/** Finds the nearest point of a triangle mesh, and where a ray meets it. */
export class TriangleTree {
  /** The point and the triangle of the last query that found one. */
  readonly pointMm = new Float64Array(3);
  triangle = 0;
  /** That point's barycentric weights on the triangle's three corners. */
  readonly weights = new Float64Array(3);

  private readonly tree: BoxTree;
  private readonly direction = new Float64Array(3);
  private skippedMm = 0;
  private readonly nearest: Probe = { origin: new Float64Array(3), reach: 0, test: (at) => this.tryNearest(at) };
  private readonly ray: Probe = { origin: new Float64Array(3), reach: 0, test: (at) => this.tryRay(at) };

  constructor(readonly mesh: TriangleMesh) {
    this.tree = new BoxTree(boxesAround(mesh.positionsMm, mesh.triangles, 3));
  }

  /** The distance to the mesh, or `reachMm` if it is no nearer. A short reach makes the search quick. */
  distanceFrom(pointMm: ArrayLike<number>, reachMm = Infinity): number {
    const { nearest } = this;
    for (let c = 0; c < 3; c++) nearest.origin[c] = pointMm[c];
    nearest.reach = reachMm ** 2;
    // Queries tend to lie near one another, so the last answer gives a tight first bound.
    this.tryNearest(this.triangle);
    this.tree.searchAround(nearest);
    return nearest.reach < reachMm ** 2 ? Math.sqrt(nearest.reach) : reachMm;
  }

  /** How far along a unit direction the ray first meets the mesh beyond `skippedMm`, from either side; else Infinity. */
  castRay(originMm: ArrayLike<number>, direction: ArrayLike<number>, skippedMm = 0): number {
    const { ray } = this;
    for (let c = 0; c < 3; c++) {
      ray.origin[c] = originMm[c];
      this.direction[c] = direction[c];
    }
    this.skippedMm = skippedMm;
    ray.reach = Infinity;
    this.tree.searchAlong(ray, this.direction);
    return ray.reach;
  }

  private record(triangle: number, s: number, t: number): void {
    const { positionsMm: p, triangles } = this.mesh;
    const a = 3 * triangles[3 * triangle];
    const b = 3 * triangles[3 * triangle + 1];
    const c = 3 * triangles[3 * triangle + 2];
    this.triangle = triangle;
    this.weights[0] = 1 - s - t;
    this.weights[1] = s;
    this.weights[2] = t;
    for (let axis = 0; axis < 3; axis++) {
      this.pointMm[axis] = (1 - s - t) * p[a + axis] + s * p[b + axis] + t * p[c + axis];
    }
  }

  /** The nearest point a + s (b - a) + t (c - a) is the foot on the plane if that lies inside, else on a side. */
  private tryNearest(triangle: number): void {
    const { positionsMm: p, triangles } = this.mesh;
    const { nearest } = this;
    const a = 3 * triangles[3 * triangle];
    const b = 3 * triangles[3 * triangle + 1];
    const c = 3 * triangles[3 * triangle + 2];
    let uu = 0, uv = 0, vv = 0, uw = 0, vw = 0, ww = 0; // prettier-ignore
    for (let axis = 0; axis < 3; axis++) {
      const u = p[b + axis] - p[a + axis];
      const v = p[c + axis] - p[a + axis];
      const w = nearest.origin[axis] - p[a + axis];
      uu += u * u;
      uv += u * v;
      vv += v * v;
      uw += u * w;
      vw += v * w;
      ww += w * w;
    }
    const determinant = uu * vv - uv * uv;
    const footS = (vv * uw - uv * vw) / determinant;
    const footT = (uu * vw - uv * uw) / determinant;
    const isInside = footS >= 0 && footT >= 0 && footS + footT <= 1;
    for (let side = isInside ? -1 : 0; side < (isInside ? 0 : 3); side++) {
      const along = side === 0 ? uw / uu : side === 1 ? vw / vv : (vw - uw + uu - uv) / (uu - 2 * uv + vv);
      const clamped = along > 0 ? Math.min(along, 1) : 0;
      const s = isInside ? footS : side === 0 ? clamped : side === 1 ? 0 : 1 - clamped;
      const t = isInside ? footT : side === 0 ? 0 : clamped;
      const squared = Math.max(ww + s * (s * uu + 2 * (t * uv - uw)) + t * (t * vv - 2 * vw), 0);
      if (!(squared < nearest.reach)) continue;
      nearest.reach = squared;
      this.record(triangle, s, t);
    }
  }

  /** Solves o + r d = a + s (b - a) + t (c - a) by Cramer's rule (Möller and Trumbore 1997). */
  private tryRay(triangle: number): void {
    const { positionsMm: p, triangles } = this.mesh;
    const { ray, direction: d } = this;
    const a = 3 * triangles[3 * triangle];
    const b = 3 * triangles[3 * triangle + 1];
    const c = 3 * triangles[3 * triangle + 2];
    let determinant = 0, s = 0, t = 0, along = 0; // prettier-ignore
    for (let x = 0, y = 1, z = 2; x < 3; y = z, z = x++) {
      const dCrossV = d[y] * (p[c + z] - p[a + z]) - d[z] * (p[c + y] - p[a + y]);
      const wCrossU =
        (ray.origin[y] - p[a + y]) * (p[b + z] - p[a + z]) - (ray.origin[z] - p[a + z]) * (p[b + y] - p[a + y]);
      determinant += (p[b + x] - p[a + x]) * dCrossV;
      s += (ray.origin[x] - p[a + x]) * dCrossV;
      t += d[x] * wCrossU;
      along += (p[c + x] - p[a + x]) * wCrossU;
    }
    s /= determinant;
    t /= determinant;
    along /= determinant;
    const isInside = s >= -EDGE_SLACK && t >= -EDGE_SLACK && s + t <= 1 + EDGE_SLACK;
    if (!(isInside && along > this.skippedMm && along < ray.reach)) return;
    ray.reach = along;
    this.record(triangle, s, t);
  }
}
