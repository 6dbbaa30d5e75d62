import { cross, pointAt, subtract } from '../volume/vec3';
import { normalizeAll } from './samples';
import type { TriangleMesh } from './types';

/** Unit normals, each the mean over its vertex's triangles weighted by area. */
export function vertexNormals({ positionsMm, triangles }: TriangleMesh): Float64Array {
  const normals = new Float64Array(positionsMm.length);
  for (let at = 0; at < triangles.length; at += 3) {
    const a = pointAt(positionsMm, triangles[at]);
    const b = pointAt(positionsMm, triangles[at + 1]);
    const c = pointAt(positionsMm, triangles[at + 2]);
    const normal = cross(subtract(b, a), subtract(c, a));
    for (let corner = at; corner < at + 3; corner++) {
      for (let axis = 0; axis < 3; axis++) normals[3 * triangles[corner] + axis] += normal[axis];
    }
  }
  normalizeAll(normals);
  return normals;
}
