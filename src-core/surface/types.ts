import type { TriangleMesh } from '../mesh/types';

/** How far triangles may lie from the patches unless the user says otherwise. */
export const DEFAULT_CHORD_VOXELS = 0.02;

/** A closed, oriented surface of bicubic Bézier patches. Neighbours share the control points of their common side. */
export interface BezierSurface {
  /** Control point c has its x, y, z at 3c, 3c + 1, 3c + 2, in LPS millimetres. */
  readonly pointsMm: Float64Array;
  /** P[i][j] of patch p is control point patches[16p + 4i + j]; i runs along u, j along v, and Su x Sv points out. */
  readonly patches: Uint32Array;
}

/** The triangles of a Bézier surface, each knowing where on it they lie. */
export interface Tessellation extends TriangleMesh {
  readonly patchOfTriangle: Uint32Array;
  /** Vertex v is the point (uvOfVertex[2v], uvOfVertex[2v + 1]) of patch patchOfVertex[v]. */
  readonly patchOfVertex: Uint32Array;
  readonly uvOfVertex: Float32Array;
}

/** A surface with the mesh on which it was found free of crossings, in the 32-bit numbers of an STL file. */
export interface MeshedSurface {
  readonly surface: BezierSurface;
  readonly mesh: Tessellation;
}

export function patchCount(surface: BezierSurface): number {
  return surface.patches.length / 16;
}

/** A sheet that encloses nothing, such as a convex patch or a height field. */
export interface OpenSurface {
  readonly name: string;
  readonly colour: string;
  readonly document: object;
  readonly mesh: TriangleMesh;
  /** A single patch, where the sheet is one. */
  readonly patch?: BezierSurface;
}
