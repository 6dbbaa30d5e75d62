import type { TriangleMesh } from './types';

export interface MeshTopology {
  /** Every edge joins exactly two triangles that agree in winding, and the triangles at every vertex form one fan. */
  readonly closed: boolean;
  readonly shells: number;
  /** The number of handles over all shells. It has no meaning unless the mesh is closed. */
  readonly genus: number;
}

/** Numbers the connected pieces of a mesh whose faces have `sides` vertices each. Unused vertices get -1. */
export function labelShells(
  faces: Uint32Array,
  sides: number,
  vertexCount: number,
): { shellOfVertex: Int32Array; shells: number } {
  const parent = new Int32Array(vertexCount);
  for (let vertex = 0; vertex < vertexCount; vertex++) parent[vertex] = vertex;
  const root = (vertex: number) => {
    while (parent[vertex] !== vertex) vertex = parent[vertex] = parent[parent[vertex]];
    return vertex;
  };
  for (let at = 0; at < faces.length; at += sides) {
    for (let corner = 1; corner < sides; corner++) {
      const a = root(faces[at]);
      const b = root(faces[at + corner]);
      parent[Math.max(a, b)] = Math.min(a, b);
    }
  }
  const shellOfVertex = new Int32Array(vertexCount).fill(-1);
  let shells = 0;
  for (let at = 0; at < faces.length; at++) {
    const first = root(faces[at]);
    if (shellOfVertex[first] < 0) shellOfVertex[first] = shells++;
    shellOfVertex[faces[at]] = shellOfVertex[first];
  }
  return { shellOfVertex, shells };
}

/** The triangle corners at each vertex v are corners[start[v] .. start[v + 1] - 1]. */
export function cornersByVertex(
  triangles: Uint32Array,
  vertexCount: number,
): { start: Uint32Array; corners: Uint32Array } {
  const start = new Uint32Array(vertexCount + 2);
  for (let corner = 0; corner < triangles.length; corner++) start[triangles[corner] + 2]++;
  for (let vertex = 2; vertex < start.length; vertex++) start[vertex] += start[vertex - 1];
  const corners = new Uint32Array(triangles.length);
  for (let corner = 0; corner < triangles.length; corner++) corners[start[triangles[corner] + 1]++] = corner;
  return { start, corners };
}

export const nextCorner = (corner: number): number => (corner % 3 === 2 ? corner - 2 : corner + 1);
export const previousCorner = (corner: number): number => (corner % 3 === 0 ? corner + 2 : corner - 1);

export function meshTopology({ positionsMm, triangles }: TriangleMesh): MeshTopology {
  const vertexCount = positionsMm.length / 3;
  const { start, corners } = cornersByVertex(triangles, vertexCount);
  const following = new Int32Array(vertexCount).fill(-1);
  let closed = triangles.length > 0;
  let usedVertices = 0;
  for (let vertex = 0; vertex < vertexCount; vertex++) {
    const valence = start[vertex + 1] - start[vertex];
    if (valence === 0) continue;
    usedVertices++;
    for (let at = start[vertex]; at < start[vertex + 1]; at++) {
      following[triangles[nextCorner(corners[at])]] = triangles[previousCorner(corners[at])];
    }
    // One fan is a single cycle through all the neighbours. Walking it also clears it for the next vertex.
    const first = triangles[nextCorner(corners[start[vertex]])];
    let neighbour = first;
    let walked = 0;
    for (; following[neighbour] >= 0 && neighbour !== vertex; walked++) {
      const next = following[neighbour];
      following[neighbour] = -1;
      neighbour = next;
    }
    closed &&= valence >= 3 && walked === valence && neighbour === first;
  }
  const { shells } = labelShells(triangles, 3, vertexCount);
  // Euler: V - E + F = 2 (shells - genus), with E = 3F / 2.
  return { closed, shells, genus: shells - (usedVertices - triangles.length / 6) / 2 };
}
