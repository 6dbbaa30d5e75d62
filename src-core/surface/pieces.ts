import { nestShells } from '../mesh/nesting';
import { compactQuads } from '../mesh/stitch';
import { TriangleTree } from '../mesh/triangle-tree';
import type { Vec3 } from '../volume/vec3';
import { findBodies } from './bodies';
import type { BezierSurface, Tessellation } from './types';

/** The patches of the connected piece, with its cavities, that holds a point or else lies nearest to it. */
export function pieceAt(mesh: Tessellation, pointMm: Vec3): Set<number> {
  // The boundary nearest to a point inside a piece is that piece's own.
  const tree = new TriangleTree(mesh);
  tree.distanceFrom(pointMm);
  const pieces = findBodies(mesh).map(({ outer, cavities }) => new Set([outer, ...cavities].flat()));
  return pieces.find((patches) => patches.has(mesh.patchOfTriangle[tree.triangle]))!;
}

/** The patches of the shells that no other encloses. */
export function outermostPatches(mesh: Tessellation): Set<number> {
  const { shellOfVertex, enclosing } = nestShells(mesh);
  return new Set(mesh.patchOfTriangle.filter((_, at) => enclosing[shellOfVertex[mesh.triangles[3 * at]]].length === 0));
}

/** Those patches, which must be whole shells, with only their own control points. */
export function withPatches({ pointsMm, patches }: BezierSurface, keeps: (patch: number) => boolean): BezierSurface {
  const { positionsMm, corners } = compactQuads({
    positionsMm: pointsMm,
    corners: patches.filter((_, at) => keeps(at >> 4)),
  });
  return { pointsMm: positionsMm, patches: corners };
}
