import type { TriangleMesh } from '../../mesh/types';
import type { BezierSurface } from '../../surface/types';

/** The world axes of a file: LPS as in DICOM and ITK, or RAS, which is LPS turned half a turn about z. */
export type Space = 'lps' | 'ras';

export interface Part {
  readonly name: string;
  /** sRGB, as #rrggbb. */
  readonly colour: string;
  /** Its id in the label map that it came from, in decimal digits. */
  readonly label?: string;
}

export interface MeshPart extends Part {
  readonly mesh: TriangleMesh;
}

export interface SurfacePart extends Part {
  readonly surface: BezierSurface;
  /** How the model that gave the surface describes itself, which patch JSON carries along. */
  readonly modelDocument?: object;
}

/** Changing signs is exact, so a surface that is valid in LPS is valid in RAS. */
export function lpsToSpace(pointsMm: Float64Array, space: Space): Float64Array {
  return space === 'lps' ? pointsMm : pointsMm.map((value, at) => (at % 3 === 2 ? value : 0 - value));
}

/** The words by which 3D Slicer learns the axes of a mesh file. */
export const spaceTag = (space: Space): string => `SPACE=${space.toUpperCase()}`;

/** Red, green and blue from 0 to 255. */
export function colourBytes(colour: string): number[] {
  return [1, 3, 5].map((at) => parseInt(colour.slice(at, at + 2), 16));
}

export const triangleTotal = (parts: readonly MeshPart[]): number =>
  parts.reduce((sum, { mesh }) => sum + mesh.triangles.length / 3, 0);
