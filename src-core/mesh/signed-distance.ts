import { add, cross, dot, length, normalize, pointAt, scale, subtract, type Vec3 } from '../volume/vec3';
import { triangleNormals } from './crossings';
import { nextCorner, previousCorner } from './topology';
import { TriangleTree } from './triangle-tree';
import type { TriangleMesh } from './types';
import { sideTwins } from './weld';

/** A barycentric weight below this is zero but for rounding. */
const NO_WEIGHT = 1e-12;

/**
 * The distance to a welded mesh that is wound outward, positive outside it. The sign comes from the angle-weighted
 * pseudonormal of the nearest face, side or vertex (Bærentzen and Aanæs 2005), which is right at sharp edges too.
 */
export class SignedDistance {
  readonly tree: TriangleTree;
  private readonly faceNormals: Float64Array;
  private readonly vertexNormals: Float64Array;
  private readonly twins: Int32Array;

  constructor(readonly mesh: TriangleMesh) {
    const { positionsMm, triangles } = mesh;
    this.tree = new TriangleTree(mesh);
    this.faceNormals = triangleNormals(mesh);
    this.twins = sideTwins(mesh);
    this.vertexNormals = new Float64Array(positionsMm.length);
    for (let corner = 0; corner < triangles.length; corner++) {
      const apex = pointAt(positionsMm, triangles[corner]);
      const a = subtract(pointAt(positionsMm, triangles[nextCorner(corner)]), apex);
      const b = subtract(pointAt(positionsMm, triangles[previousCorner(corner)]), apex);
      const angle = Math.atan2(length(cross(a, b)), dot(a, b));
      for (let c = 0; c < 3; c++) {
        this.vertexNormals[3 * triangles[corner] + c] += angle * this.faceNormals[corner - (corner % 3) + c];
      }
    }
  }

  /** NaN where the mesh is no nearer than `reachMm`. */
  at(pointMm: Vec3, reachMm = Infinity): number {
    const distanceMm = this.tree.distanceFrom(pointMm, reachMm);
    if (distanceMm >= reachMm) return NaN;
    return dot(subtract(pointMm, this.lastFootMm), this.pseudonormal()) < 0 ? -distanceMm : distanceMm;
  }

  /** The nearest point of the last query that found one. */
  get lastFootMm(): Vec3 {
    return pointAt(this.tree.pointMm, 0);
  }

  /** The unit direction in which the distance grows, at a point whose distance has just been found. */
  gradient(pointMm: Vec3, distanceMm: number): Vec3 {
    const isOnFace = this.tree.weights.every((weight) => weight > NO_WEIGHT);
    return normalize(
      isOnFace || distanceMm === 0 ? this.pseudonormal() : scale(subtract(pointMm, this.lastFootMm), distanceMm),
    );
  }

  private pseudonormal(): Vec3 {
    const { triangle, weights } = this.tree;
    const own = pointAt(this.faceNormals, triangle);
    for (let corner = 0; corner < 3; corner++) {
      if (weights[corner] > 1 - NO_WEIGHT)
        return pointAt(this.vertexNormals, this.mesh.triangles[3 * triangle + corner]);
    }
    for (let corner = 0; corner < 3; corner++) {
      const twin = this.twins[nextCorner(3 * triangle + corner)];
      if (weights[corner] < NO_WEIGHT && twin >= 0) return add(own, pointAt(this.faceNormals, Math.floor(twin / 3)));
    }
    return own;
  }
}
