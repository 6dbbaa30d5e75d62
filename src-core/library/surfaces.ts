import { z } from 'zod';
import type { Scan } from '../formats/scan';
import { meshesToLevelSet } from '../pipeline/hand-edits';
import type { Shaping } from '../pipeline/shaping';
import { surfacesOfLabels, type LabelReport } from '../pipeline/surfaces';
import type { Progress } from '../progress';
import { packShape, type Shape } from '../region/level-set/shape';
import { checked, sourceOf, toSegmentation, type Segmentation } from './segment';

export interface SurfacesOptions extends Shaping {
  /** The ids to take; all by default. Give one above 2^53 as a bigint or as text. */
  readonly labels?: readonly (number | bigint | string)[];
  /** The path of a table of names and colours. */
  readonly table?: string;
  /** What `openScan` gave for the scan that the labels were made for. */
  readonly scan?: Scan;
  /** Draw the surfaces onto that scan's edges. */
  readonly snap?: boolean;
  readonly progress?: Progress;
}

export interface LabelSurface extends Segmentation, LabelReport {}

const optionsSchema = z.strictObject({
  labels: z.array(z.union([z.int(), z.bigint(), z.string().regex(/^-?\d+$/)])).optional(),
  table: z.string().optional(),
  scan: z
    .custom<Scan>((scan) => typeof scan === 'object' && scan !== null && 'volume' in scan, 'Give a result of openScan')
    .optional(),
  snap: z.boolean().optional(),
  chordMm: z.number().positive().optional(),
  toleranceMm: z.number().positive().optional(),
  progress: z.custom<Progress>((progress) => typeof progress === 'function').optional(),
});

/** A surface for each label, segment or structure of a file, as `voxform surfaces` makes them. */
export async function surfaces(
  path: string,
  options: SurfacesOptions = {},
): Promise<{ surfaces: LabelSurface[]; warnings: readonly string[] }> {
  const valid = checked(optionsSchema, options);
  const made = await surfacesOfLabels(path, { ...valid, labels: valid.labels?.map((id) => String(BigInt(id))) });
  return {
    surfaces: made.surfaces.map(({ report, region }) => toSegmentation(report, region, made.volume)),
    warnings: made.warnings,
  };
}

/** What the surfaces enclose, as `segment` takes it for `shape`, `keepOut` and the edits that combine two surfaces. */
export function shapeOf(first: Segmentation, ...others: readonly Segmentation[]): Shape {
  const meshes = [first, ...others].map((each) => sourceOf(each).region.mesh);
  return packShape(meshesToLevelSet(sourceOf(first).volume, meshes));
}
