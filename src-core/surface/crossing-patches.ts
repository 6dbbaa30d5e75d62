import { BoxTree, boxesAround } from '../mesh/box-tree';
import { tessellatePatches } from './tessellate';
import { patchCount, type BezierSurface, type Tessellation } from './types';

/** The triangles of all patches, or of the chosen ones, in the 32-bit numbers of an STL file. */
export function roundedMesh(surface: BezierSurface, divisions: Uint8Array, chosen?: number[]): Tessellation {
  const mesh = tessellatePatches(surface, divisions, chosen);
  for (let at = 0; at < mesh.positionsMm.length; at++) mesh.positionsMm[at] = Math.fround(mesh.positionsMm[at]);
  return mesh;
}

/** The given patches, and all whose control points' box overlaps one of theirs. */
export function withNeighboursInSpace(surface: BezierSurface, patches: Iterable<number>): number[] {
  const near = new Uint8Array(patchCount(surface));
  for (const patch of patches) near[patch] = 2;
  new BoxTree(boxesAround(surface.pointsMm, surface.patches, 16)).forEachOverlap((a, b) => {
    if (near[a] === 2) near[b] ||= 1;
    if (near[b] === 2) near[a] ||= 1;
  });
  return [...near.keys()].filter((patch) => near[patch]);
}
