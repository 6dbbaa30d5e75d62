import type { Patch } from '../bezier/patch';
import { withKernels } from '../kernels/scratch';
import type { QuadMesh } from '../mesh/types';
import { pointAt } from '../volume/vec3';
import { SURFACE_KERNELS } from './kernels';
import { patchCount, type BezierSurface } from './types';

/** A patch's corners (0, 0), (1, 0), (1, 1), (0, 1) as slots 4i + j: counter-clockwise seen from outside. */
export const CORNER_SLOTS = [0, 12, 15, 3] as const;
/** Side s runs from corner s to corner s + 1 through the slots SIDE_SLOTS[4s .. 4s + 3]. */
export const SIDE_SLOTS = [0, 4, 8, 12, 12, 13, 14, 15, 15, 11, 7, 3, 3, 2, 1, 0] as const;
/** The inner control point next to each corner. */
export const INNER_SLOTS = [5, 9, 10, 6] as const;

/** Numbers the control points of one bicubic a quad. Vertex v is control point v; neighbours share their side's. */
export function patchLayout(corners: Uint32Array, vertexCount: number): { patches: Uint32Array; pointCount: number } {
  return withKernels(SURFACE_KERNELS, (kernels, scratch) => {
    const [patches, pointCount] = scratch.results(kernels.patchLayout(scratch.place(corners), vertexCount));
    return { patches: scratch.take(Uint32Array, patches), pointCount };
  });
}

/** The mesh of the patches' corners; quad q is patch q. */
export function surfaceToQuads(surface: BezierSurface): QuadMesh {
  const vertexOfPoint = new Int32Array(surface.pointsMm.length / 3).fill(-1);
  const corners = new Uint32Array(4 * patchCount(surface));
  const positionsMm = new Float64Array(3 * corners.length);
  let count = 0;
  for (let corner = 0; corner < corners.length; corner++) {
    const point = surface.patches[16 * (corner >> 2) + CORNER_SLOTS[corner & 3]];
    if (vertexOfPoint[point] < 0) {
      for (let c = 0; c < 3; c++) positionsMm[3 * count + c] = surface.pointsMm[3 * point + c];
      vertexOfPoint[point] = count++;
    }
    corners[corner] = vertexOfPoint[point];
  }
  return { positionsMm: positionsMm.slice(0, 3 * count), corners };
}

export function patchOf({ pointsMm, patches }: BezierSurface, patch: number): Patch {
  return [0, 4, 8, 12].map((row) => [0, 1, 2, 3].map((j) => pointAt(pointsMm, patches[16 * patch + row + j])));
}
