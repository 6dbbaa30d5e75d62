import { nextHalfEdge } from '../../mesh/half-edges';
import type { QuadMesh } from '../../mesh/types';
import { normalizeAll } from '../../volume/vec3';

/** The angle, in radians, through which the surface may turn across one patch. */
const TURN = 0.4;
/** How fast the size may grow with distance, so that neighbouring patches stay alike. */
const GRADING = 0.5;
/** Rounds of averaging that keep the noise in the normals from passing for curvature. */
const SMOOTHING_ROUNDS = 3;

export function squaredDistance(a: Float64Array, i: number, b: Float64Array, j: number): number {
  return (a[3 * i] - b[3 * j]) ** 2 + (a[3 * i + 1] - b[3 * j + 1]) ** 2 + (a[3 * i + 2] - b[3 * j + 2]) ** 2;
}

/** A fine cage as the ground on which a coarser one is laid: where it lies, and how large patches may be there. */
export class CalmField {
  readonly sizesMm: Float64Array;
  private readonly positions: Float64Array;
  private normals: Float64Array;
  /** The neighbours of vertex v are neighbours[start[v] .. start[v + 1] - 1]. */
  private readonly start: Uint32Array;
  private readonly neighbours: Uint32Array;

  constructor({ positionsMm, corners }: QuadMesh, largestMm: number) {
    this.positions = positionsMm;
    this.sizesMm = new Float64Array(positionsMm.length / 3).fill(largestMm);
    this.start = new Uint32Array(this.sizesMm.length + 2);
    this.neighbours = new Uint32Array(corners.length);
    this.normals = new Float64Array(positionsMm.length);
    this.link(corners);
    this.addQuadNormals(corners);
    for (let round = 0; round < SMOOTHING_ROUNDS; round++) this.smoothNormals();
    this.limitByCurvature();
    this.grade();
  }

  /** Moves a point onto the ground, and returns the nearest vertex of the ground that a walk from `near` finds. */
  project(points: Float64Array, point: number, near: number): number {
    const { positions, normals, start, neighbours } = this;
    let least = squaredDistance(points, point, positions, near);
    for (let from = -1; from !== near;) {
      from = near;
      for (let at = start[from]; at < start[from + 1]; at++) {
        const squared = squaredDistance(points, point, positions, neighbours[at]);
        if (squared >= least) continue;
        least = squared;
        near = neighbours[at];
      }
    }
    let height = 0;
    for (let c = 0; c < 3; c++) height += (points[3 * point + c] - positions[3 * near + c]) * normals[3 * near + c];
    for (let c = 0; c < 3; c++) points[3 * point + c] -= height * normals[3 * near + c];
    return near;
  }

  private link(corners: Uint32Array): void {
    const { start, neighbours } = this;
    for (let at = 0; at < corners.length; at++) start[corners[at] + 2]++;
    for (let vertex = 2; vertex < start.length; vertex++) start[vertex] += start[vertex - 1];
    for (let at = 0; at < corners.length; at++) neighbours[start[corners[at] + 1]++] = corners[nextHalfEdge(at)];
  }

  /** The cross product of a quad's diagonals is twice its area vector. */
  private addQuadNormals(corners: Uint32Array): void {
    const { positions: p, normals } = this;
    for (let at = 0; at < corners.length; at += 4) {
      const a = 3 * corners[at];
      const b = 3 * corners[at + 1];
      const c = 3 * corners[at + 2];
      const d = 3 * corners[at + 3];
      for (let axis = 0; axis < 3; axis++) {
        const u = (axis + 1) % 3;
        const v = (axis + 2) % 3;
        const area = (p[c + u] - p[a + u]) * (p[d + v] - p[b + v]) - (p[c + v] - p[a + v]) * (p[d + u] - p[b + u]);
        for (let corner = at; corner < at + 4; corner++) normals[3 * corners[corner] + axis] += area;
      }
    }
    normalizeAll(normals);
  }

  private smoothNormals(): void {
    const { normals, start, neighbours } = this;
    const smoothed = normals.slice();
    for (let vertex = 0; vertex < this.sizesMm.length; vertex++) {
      for (let at = start[vertex]; at < start[vertex + 1]; at++) {
        for (let c = 0; c < 3; c++) smoothed[3 * vertex + c] += normals[3 * neighbours[at] + c];
      }
    }
    normalizeAll(smoothed);
    this.normals = smoothed;
  }

  private limitByCurvature(): void {
    const { positions, normals, start, neighbours, sizesMm } = this;
    for (let vertex = 0; vertex < sizesMm.length; vertex++) {
      let turns = 0;
      let lengths = 0;
      for (let at = start[vertex]; at < start[vertex + 1]; at++) {
        turns += squaredDistance(normals, vertex, normals, neighbours[at]);
        lengths += squaredDistance(positions, vertex, positions, neighbours[at]);
      }
      sizesMm[vertex] = Math.min(sizesMm[vertex], TURN * Math.sqrt(lengths / turns));
    }
  }

  private grade(): void {
    const { positions, start, neighbours, sizesMm } = this;
    for (let changed = true, backwards = false; changed; backwards = !backwards) {
      changed = false;
      for (let count = 0; count < sizesMm.length; count++) {
        const vertex = backwards ? sizesMm.length - 1 - count : count;
        for (let at = start[vertex]; at < start[vertex + 1]; at++) {
          const other = neighbours[at];
          if (sizesMm[other] >= sizesMm[vertex]) continue;
          const allowed = sizesMm[other] + GRADING * Math.sqrt(squaredDistance(positions, vertex, positions, other));
          if (allowed >= 0.95 * sizesMm[vertex]) continue;
          sizesMm[vertex] = allowed;
          changed = true;
        }
      }
    }
  }
}
