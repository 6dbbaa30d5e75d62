import { tessellateChecked, type Checked } from '../../surface/check-mesh';
import type { BezierSurface, Tessellation } from '../../surface/types';
import type { Part } from './parts';

export interface PatchRegion extends Part {
  readonly surface: BezierSurface;
  /** A tessellation of `surface`. */
  readonly mesh: Checked<Tessellation>;
}

/** The result of a model that has no Bézier patches. */
export interface MeshRegion extends Part {
  readonly surface?: undefined;
  readonly mesh: Checked;
  /** The model's own description of itself, which a .json export holds in place of patches. */
  readonly modelDocument?: object;
}

/** Plain data, ready for any number of exports. Its place in a list, from 1, is its value in a label map. */
export type Region = PatchRegion | MeshRegion;

/** The name says nothing about the scan, whose file name may be a patient's. */
export const DEFAULT_PART: Part = { name: 'Region 1', colour: '#e8a87c' };

export function patchRegion(surface: BezierSurface, chordMm: number, { name, colour } = DEFAULT_PART): PatchRegion {
  return { name, colour, surface, mesh: tessellateChecked(surface, chordMm) };
}
