import { cross, dot, length, pointAt, subtract, type Vec3 } from '../volume/vec3';
import type { QuadMesh } from './types';

/** Cotangents are kept within these, so that a sliver neither dominates its neighbours nor cuts them off. */
const LEAST_WEIGHT = 0.05;
const MOST_WEIGHT = 5;

/**
 * The cotangent Laplacian (Pinkall and Polthier 1993) on a part of a closed quad mesh: (L f)_i = Σ w_ij (f_j - f_i), over
 * the quads' sides. Its rows are the free vertices, in the order given, and then the ring of their neighbours.
 */
export class CotangentLaplacian {
  readonly freeCount: number;
  /** Each row's Voronoi area, ¼ Σ w |e|² over its edges e. */
  readonly areas: Float64Array;
  /** Each row's Σ w. */
  readonly degrees: Float64Array;
  private readonly vertices: number[];
  /** Each half of an edge's weight comes from one of its quads. A link's column is -1 beyond the ring. */
  private readonly links: { row: number; column: number; to: number; weight: number }[] = [];

  constructor(
    private readonly mesh: QuadMesh,
    free: readonly number[],
  ) {
    const { positionsMm, corners } = mesh;
    this.freeCount = free.length;
    const vertices = (this.vertices = [...free]);
    const rowOf = new Int32Array(positionsMm.length / 3).fill(-1);
    free.forEach((vertex, row) => (rowOf[vertex] = row));
    const around = (corner: number, by: number) => corners[(corner & ~3) | ((corner + by) & 3)];
    corners.forEach((from, corner) => {
      const to = around(corner, 1);
      if (rowOf[from] >= 0 && rowOf[from] < free.length && rowOf[to] < 0) rowOf[to] = vertices.push(to) - 1;
    });
    this.areas = new Float64Array(vertices.length);
    this.degrees = new Float64Array(vertices.length);
    corners.forEach((from, corner) => {
      const to = around(corner, 1);
      if (rowOf[from] < 0 && rowOf[to] < 0) return;
      const [a, b, c, d] = [from, to, around(corner, 2), around(corner, 3)].map((at) => pointAt(positionsMm, at));
      // The mean over the quad's two ways of being cut into triangles.
      const weight = Math.min(Math.max((cotangent(c, a, b) + cotangent(d, a, b)) / 4, LEAST_WEIGHT), MOST_WEIGHT);
      const edge = subtract(b, a);
      for (const [near, far] of [
        [from, to],
        [to, from],
      ]) {
        const row = rowOf[near];
        if (row < 0) continue;
        this.links.push({ row, column: rowOf[far], to: far, weight });
        this.areas[row] += (weight * dot(edge, edge)) / 4;
        this.degrees[row] += weight;
      }
    });
  }

  /** Sets as many rows as `out` has to L f, where f is zero beyond the values given. */
  apply(values: Float64Array, out: Float64Array): void {
    out.fill(0);
    for (const { row, column, weight } of this.links) {
      if (row >= out.length) continue;
      const far = column >= 0 && column < values.length ? values[column] : 0;
      out[row] += weight * (far - (row < values.length ? values[row] : 0));
    }
  }

  /** Each row's n · L x / A, which is -2 / R on a ball of radius R whatever the weights. */
  curvatures(normals: Float64Array): Float64Array {
    const { positionsMm: p } = this.mesh;
    const curvatures = new Float64Array(this.areas.length);
    for (const { row, to, weight } of this.links) {
      const from = 3 * this.vertices[row];
      for (let c = 0; c < 3; c++)
        curvatures[row] += (weight * (p[3 * to + c] - p[from + c]) * normals[from + c]) / this.areas[row];
    }
    return curvatures;
  }

  /** The way from each row's vertex to the plain mean of its neighbours, at these positions. */
  waysToNeighbours(positions: Float64Array): Float64Array {
    const [ways, counts] = [new Float64Array(3 * this.areas.length), new Float64Array(this.areas.length)];
    for (const { row, to } of this.links) {
      counts[row]++;
      for (let c = 0; c < 3; c++) ways[3 * row + c] += positions[3 * to + c] - positions[3 * this.vertices[row] + c];
    }
    return ways.map((way, at) => way / counts[(at / 3) | 0]);
  }
}

/** Of the angle at `apex`. */
function cotangent(apex: Vec3, a: Vec3, b: Vec3): number {
  const [u, v] = [subtract(a, apex), subtract(b, apex)];
  return dot(u, v) / length(cross(u, v)) || 0;
}
