import type { QuadMesh, TriangleMesh } from './types';

/** The corners of a quad's two triangles. */
const HALVES = [0, 1, 2, 0, 2, 3];

export function triangulateQuads({ positionsMm, corners }: QuadMesh): TriangleMesh {
  const triangles = new Uint32Array(1.5 * corners.length);
  for (let at = 0; at < triangles.length; at++) triangles[at] = corners[4 * ((at / 6) | 0) + HALVES[at % 6]];
  return { positionsMm, triangles };
}
