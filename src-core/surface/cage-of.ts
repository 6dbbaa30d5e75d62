import { solveSymmetric } from '../linear/cholesky';
import type { QuadMesh } from '../mesh/types';
import { INNER_SLOTS, surfaceToQuads } from './layout';
import type { BezierSurface } from './types';

/**
 * The cage from which `cageToSurface` made a surface; quad q is patch q. A patch's four inner points are linear in its
 * quad's vertices alone, which gives them back. Only a cube's system is singular, and its corners lie half way out.
 */
export function cageOf(surface: BezierSurface): QuadMesh {
  const { positionsMm: onSurface, corners } = surfaceToQuads(surface);
  const positionsMm = new Float64Array(onSurface.length).fill(NaN);
  const valences = new Uint8Array(onSurface.length / 3);
  for (const vertex of corners) valences[vertex]++;
  const cubeQuads: Uint32Array[] = [];
  for (let at = 0; at < corners.length; at += 4) {
    const quad = corners.subarray(at, at + 4);
    if (quad.every((vertex) => valences[vertex] === 3)) cubeQuads.push(quad);
    if (cubeQuads.at(-1) === quad || !quad.some((vertex) => Number.isNaN(positionsMm[3 * vertex]))) continue;
    const weights = new Float64Array(16).map((_, entry) => {
      const [row, column] = [entry >> 2, entry & 3];
      return row === column ? valences[quad[row]] : (row + column) & 1 ? 2 : 1;
    });
    const sums = new Float64Array(12).map((_, entry) => {
      const corner = Math.floor(entry / 3);
      return (
        (valences[quad[corner]] + 5) * surface.pointsMm[3 * surface.patches[4 * at + INNER_SLOTS[corner]] + (entry % 3)]
      );
    });
    const solved = solveSymmetric(weights, sums);
    quad.forEach((vertex, corner) => positionsMm.set(solved.subarray(3 * corner, 3 * corner + 3), 3 * vertex));
  }
  // The three diagonals to a cube's corner add up to four times its way from the centre.
  const cubeCorners = cubeQuads.flatMap((quad) => [...quad].map((vertex, corner) => [vertex, quad[corner ^ 2]]));
  const unsolved = cubeCorners.filter(([vertex]) => Number.isNaN(positionsMm[3 * vertex]));
  for (const [vertex] of unsolved) positionsMm.set(onSurface.subarray(3 * vertex, 3 * vertex + 3), 3 * vertex);
  for (const [vertex, across] of unsolved) {
    for (let c = 0; c < 3; c++)
      positionsMm[3 * vertex + c] += (onSurface[3 * vertex + c] - onSurface[3 * across + c]) / 4;
  }
  return { positionsMm, corners };
}
