import type { Checked } from '../../mesh/check-mesh';
import { tessellateIroned } from '../../surface/checked-tessellation';
import type { RefitReport } from '../../surface/refit/refit';
import { DEFAULT_CHORD_VOXELS, type BezierSurface, type Tessellation } from '../../surface/types';
import { voxelSizeOf } from '../../volume/affine';
import type { Grid } from '../../volume/volume';
import type { Part, SurfacePart } from './parts';

/** Plain data, ready for any number of exports. Its place in a list, from 1, is its value in a label map. */
export interface Region extends SurfacePart {
  /** A tessellation of `surface`. */
  readonly mesh: Checked<Tessellation>;
  /** Present where the surface is the result of a refit. */
  readonly refit?: RefitReport;
  /** The step that it was taken at, where that is not the last of its evolution. Whatever reports on it says so. */
  readonly unfinishedAtStep?: number;
}

/** The name says nothing about the scan, whose file name may be a patient's. */
export const DEFAULT_PART: Part = { name: 'Region 1', colour: '#e8a87c' };

export const defaultChordMm = (grid: Grid): number => DEFAULT_CHORD_VOXELS * voxelSizeOf(grid.affine);

export function patchRegion(surface: BezierSurface, chordMm: number, { name, colour } = DEFAULT_PART): Region {
  return { name, colour, ...tessellateIroned(surface, chordMm) };
}

/** The `unfinishedAtStep` of the surface at one step of an evolution. */
export const unfinishedAt = ({ finished, steps }: { finished: boolean; steps: { length: number } }, step: number) =>
  finished && step >= steps.length - 1 ? {} : { unfinishedAtStep: step };
