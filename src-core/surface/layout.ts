import type { Patch } from '../bezier/patch';
import { oppositeHalfEdges } from '../mesh/half-edges';
import type { QuadMesh } from '../mesh/types';
import { pointAt } from '../volume/vec3';
import { patchCount, type BezierSurface } from './types';

/** A patch's corners (0, 0), (1, 0), (1, 1), (0, 1) as slots 4i + j: counter-clockwise seen from outside. */
export const CORNER_SLOTS = [0, 12, 15, 3] as const;
/** Side s runs from corner s to corner s + 1 through the slots SIDE_SLOTS[4s .. 4s + 3]. */
export const SIDE_SLOTS = [0, 4, 8, 12, 12, 13, 14, 15, 15, 11, 7, 3, 3, 2, 1, 0] as const;
/** The inner control point next to each corner. */
export const INNER_SLOTS = [5, 9, 10, 6] as const;

/** Numbers the control points of one bicubic a quad. Vertex v is control point v; neighbours share their side's. */
export function patchLayout(corners: Uint32Array, vertexCount: number): { patches: Uint32Array; pointCount: number } {
  const opposite = oppositeHalfEdges(corners, vertexCount);
  const patches = new Uint32Array(4 * corners.length);
  let pointCount = vertexCount;
  for (let halfEdge = 0; halfEdge < corners.length; halfEdge++) {
    const base = 16 * (halfEdge >> 2);
    const side = halfEdge & 3;
    const other = opposite[halfEdge];
    const shared = other >= 0 && other < halfEdge;
    patches[base + CORNER_SLOTS[side]] = corners[halfEdge];
    patches[base + INNER_SLOTS[side]] = pointCount++;
    for (let along = 1; along <= 2; along++) {
      patches[base + SIDE_SLOTS[4 * side + along]] = shared
        ? patches[16 * (other >> 2) + SIDE_SLOTS[4 * (other & 3) + 3 - along]]
        : pointCount++;
    }
  }
  return { patches, pointCount };
}

/** A number that both patches of a side agree on: the lower of the side's two inner control points. */
export function sideKey(patches: Uint32Array, patch: number, side: number): number {
  return Math.min(patches[16 * patch + SIDE_SLOTS[4 * side + 1]], patches[16 * patch + SIDE_SLOTS[4 * side + 2]]);
}

/** The mesh of the patches' corners; quad q is patch q. */
export function surfaceToQuads(surface: BezierSurface): QuadMesh {
  const vertexOfPoint = new Int32Array(surface.pointsMm.length / 3).fill(-1);
  const corners = new Uint32Array(4 * patchCount(surface));
  const positions: number[] = [];
  for (let corner = 0; corner < corners.length; corner++) {
    const point = surface.patches[16 * (corner >> 2) + CORNER_SLOTS[corner & 3]];
    if (vertexOfPoint[point] < 0) vertexOfPoint[point] = positions.push(...pointAt(surface.pointsMm, point)) / 3 - 1;
    corners[corner] = vertexOfPoint[point];
  }
  return { positionsMm: Float64Array.from(positions), corners };
}

export function patchOf({ pointsMm, patches }: BezierSurface, patch: number): Patch {
  return [0, 4, 8, 12].map((row) => [0, 1, 2, 3].map((j) => pointAt(pointsMm, patches[16 * patch + row + j])));
}
