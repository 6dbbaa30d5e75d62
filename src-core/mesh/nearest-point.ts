import type { Vec3 } from '../volume/vec3';
import { boxesAround, type Boxes } from './box-pairs';
import type { TriangleMesh } from './types';

const LEAF_SIZE = 4;

/** Finds the nearest point of a triangle mesh, through a hierarchy of bounding boxes. */
export class NearestPoint {
  /** The nearest point, and its triangle, of the last query that found one. */
  readonly pointMm = new Float64Array(3);
  triangle = 0;

  private readonly order: Uint32Array;
  /** Node n holds order[first[n] .. end[n] - 1]. Its children are n + 1 and second[n], which is 0 for a leaf. */
  private readonly first: number[] = [];
  private readonly end: number[] = [];
  private readonly second: number[] = [];
  private readonly bounds: Boxes;
  /** Boxes are rounded to 32 bits, so they are searched this much wider. */
  private readonly slackMm: number;
  private readonly query = new Float64Array(3);
  private squared = 0;

  constructor(private readonly mesh: TriangleMesh) {
    const boxes = boxesAround(mesh.positionsMm, mesh.triangles, 3);
    this.order = new Uint32Array(boxes.length / 6).map((_, triangle) => triangle);
    this.bounds = new Float32Array(2 * boxes.length);
    this.divide(boxes, 0, this.order.length);
    this.slackMm = 2 ** -23 * Math.max(...this.bounds.subarray(0, 6).map(Math.abs));
  }

  /** The distance to the mesh, or `reachMm` if it is no nearer. A short reach makes the search quick. */
  distanceFrom(pointMm: Vec3, reachMm = Infinity): number {
    this.query.set(pointMm);
    this.squared = reachMm ** 2;
    // Queries tend to lie near one another, so the last answer gives a tight first bound.
    this.tryTriangle(this.triangle);
    this.search(0);
    return this.squared < reachMm ** 2 ? Math.sqrt(this.squared) : reachMm;
  }

  /** Bounds a range of triangles, and halves it across the middle of its longest side. */
  private divide(boxes: Boxes, first: number, end: number): number {
    const { order, bounds } = this;
    const node = this.first.push(first) - 1;
    this.end.push(end);
    this.second.push(0);
    let [axis, longest] = [0, -1];
    for (let c = 0; c < 3; c++) {
      let [least, greatest] = [Infinity, -Infinity];
      for (let at = first; at < end; at++) {
        least = Math.min(least, boxes[6 * order[at] + c]);
        greatest = Math.max(greatest, boxes[6 * order[at] + 3 + c]);
      }
      bounds[6 * node + c] = least;
      bounds[6 * node + 3 + c] = greatest;
      if (greatest - least > longest) [axis, longest] = [c, greatest - least];
    }
    if (end - first <= LEAF_SIZE) return node;

    const cut = bounds[6 * node + axis] + bounds[6 * node + 3 + axis];
    let middle = first;
    for (let at = first; at < end; at++) {
      const triangle = order[at];
      if (boxes[6 * triangle + axis] + boxes[6 * triangle + 3 + axis] >= cut) continue;
      order[at] = order[middle];
      order[middle++] = triangle;
    }
    if (middle === first || middle === end) middle = (first + end) >> 1;
    this.divide(boxes, first, middle);
    this.second[node] = this.divide(boxes, middle, end);
    return node;
  }

  private squaredToBox(node: number): number {
    const { bounds, query } = this;
    let sum = 0;
    for (let c = 0; c < 3; c++) {
      const gap = Math.max(bounds[6 * node + c] - query[c], query[c] - bounds[6 * node + 3 + c]) - this.slackMm;
      if (gap > 0) sum += gap * gap;
    }
    return sum;
  }

  private search(node: number): void {
    const second = this.second[node];
    if (!second) {
      for (let at = this.first[node]; at < this.end[node]; at++) this.tryTriangle(this.order[at]);
      return;
    }
    const toFirst = this.squaredToBox(node + 1);
    const toSecond = this.squaredToBox(second);
    if (Math.min(toFirst, toSecond) < this.squared) this.search(toFirst < toSecond ? node + 1 : second);
    if (Math.max(toFirst, toSecond) < this.squared) this.search(toFirst < toSecond ? second : node + 1);
  }

  /** The nearest point a + s (b - a) + t (c - a) is the foot on the plane if that lies inside, else on a side. */
  private tryTriangle(triangle: number): void {
    const { positionsMm: p, triangles } = this.mesh;
    const a = 3 * triangles[3 * triangle];
    const b = 3 * triangles[3 * triangle + 1];
    const c = 3 * triangles[3 * triangle + 2];
    let uu = 0, uv = 0, vv = 0, uw = 0, vw = 0, ww = 0; // prettier-ignore
    for (let axis = 0; axis < 3; axis++) {
      const u = p[b + axis] - p[a + axis];
      const v = p[c + axis] - p[a + axis];
      const w = this.query[axis] - p[a + axis];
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
      if (squared >= this.squared) continue;
      this.squared = squared;
      this.triangle = triangle;
      for (let axis = 0; axis < 3; axis++) {
        this.pointMm[axis] = (1 - s - t) * p[a + axis] + s * p[b + axis] + t * p[c + axis];
      }
    }
  }
}
