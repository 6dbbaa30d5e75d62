import { boxesAround, forEachOverlap } from '../mesh/box-pairs';
import { findCrossings } from '../mesh/crossings';
import { tessellatePatches } from './tessellate';
import { patchCount, type BezierSurface, type Tessellation } from './types';

/** The triangles of all patches, or of the chosen ones, in the 32-bit numbers of an STL file. */
export function roundedMesh(surface: BezierSurface, divisions: Uint8Array, chosen?: number[]): Tessellation {
  const mesh = tessellatePatches(surface, divisions, chosen);
  for (let at = 0; at < mesh.positionsMm.length; at++) mesh.positionsMm[at] = Math.fround(mesh.positionsMm[at]);
  return mesh;
}

/** The patches of each pair of triangles that cross, as a flat list. */
export function crossingPatches(mesh: Tessellation): Uint32Array {
  return findCrossings(mesh).map((triangle) => mesh.patchOfTriangle[triangle]);
}

/** The given patches, and all whose control points' box overlaps one of theirs. */
export function withNeighboursInSpace(surface: BezierSurface, patches: Iterable<number>): number[] {
  const near = new Uint8Array(patchCount(surface));
  for (const patch of patches) near[patch] = 2;
  forEachOverlap(boxesAround(surface.pointsMm, surface.patches, 16), (a, b) => {
    if (near[a] === 2) near[b] ||= 1;
    if (near[b] === 2) near[a] ||= 1;
  });
  return [...near.keys()].filter((patch) => near[patch]);
}
