import { cross, length, normalizeAll, pointAt, subtract } from '../volume/vec3';
import type { TriangleMesh } from './types';

/** Unit normals, each the mean over its vertex's triangles weighted by area. */
export function vertexNormals({ positionsMm: p, triangles }: TriangleMesh): Float64Array {
  const normals = new Float64Array(p.length);
  for (let at = 0; at < triangles.length; at += 3) {
    const a = 3 * triangles[at];
    const b = 3 * triangles[at + 1];
    const c = 3 * triangles[at + 2];
    for (let axis = 0; axis < 3; axis++) {
      const u = (axis + 1) % 3;
      const v = (axis + 2) % 3;
      const area = (p[b + u] - p[a + u]) * (p[c + v] - p[a + v]) - (p[b + v] - p[a + v]) * (p[c + u] - p[a + u]);
      normals[a + axis] += area;
      normals[b + axis] += area;
      normals[c + axis] += area;
    }
  }
  normalizeAll(normals);
  return normals;
}

export function triangleAreas({ positionsMm, triangles }: TriangleMesh): Float64Array {
  const corner = (at: number) => pointAt(positionsMm, triangles[at]);
  return new Float64Array(triangles.length / 3).map((_, triangle) => {
    const first = corner(3 * triangle);
    return length(cross(subtract(corner(3 * triangle + 1), first), subtract(corner(3 * triangle + 2), first))) / 2;
  });
}

/** A third of the area of each vertex's triangles. */
export function vertexAreas(mesh: TriangleMesh): Float64Array {
  const [ofTriangle, areas] = [triangleAreas(mesh), new Float64Array(mesh.positionsMm.length / 3)];
  mesh.triangles.forEach((vertex, corner) => (areas[vertex] += ofTriangle[Math.floor(corner / 3)] / 3));
  return areas;
}
