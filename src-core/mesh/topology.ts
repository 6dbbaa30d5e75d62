import { withKernels } from '../kernels/scratch';
import { MESH_KERNELS } from './kernels';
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
  return withKernels(MESH_KERNELS, (kernels, scratch) => {
    const [labels, shells] = scratch.results(kernels.labelShells(scratch.place(faces), sides, vertexCount));
    return { shellOfVertex: scratch.take(Int32Array, labels), shells };
  });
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

/** A caller that has counted the shells may say so. */
export function meshTopology(
  { positionsMm, triangles }: TriangleMesh,
  shells = labelShells(triangles, 3, positionsMm.length / 3).shells,
): MeshTopology {
  const [usedVertices, closedFans] = withKernels(MESH_KERNELS, (kernels, scratch) =>
    scratch.results(kernels.countFans(scratch.place(triangles), positionsMm.length / 3)),
  );
  const closed = triangles.length > 0 && closedFans === usedVertices;
  // Euler: V - E + F = 2 (shells - genus), with E = 3F / 2.
  return { closed, shells, genus: shells - (usedVertices - triangles.length / 6) / 2 };
}
