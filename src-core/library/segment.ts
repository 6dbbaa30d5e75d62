import { z } from 'zod';
import { InputError } from '../errors';
import { exportRegions } from '../formats/export/export-regions';
import { defaultChordMm, type Region } from '../formats/export/region';
import { exportWarnings } from '../formats/export/warnings';
import { settingsSchema } from '../host/project/schema';
import type { TriangleMesh } from '../mesh/types';
import { evolve } from '../pipeline/evolution';
import { refitRegion } from '../pipeline/refit-region';
import { latestRegion, reportOn, type SegmentReport } from '../pipeline/report';
import type { SegmentSettings } from '../pipeline/settings';
import type { Progress } from '../progress';
import type { BezierSurface } from '../surface/types';
import type { Volume } from '../volume/volume';

export interface SegmentOptions extends SegmentSettings {
  /** Stop after this step, finished or not. */
  readonly maxSteps?: number;
  /** How far the triangles may lie from the patches. The default is 0.02 voxel. */
  readonly chordMm?: number;
  /** Refit with as few patches as stay within this distance. */
  readonly toleranceMm?: number;
  readonly progress?: Progress;
}

export interface Segmentation extends SegmentReport {
  readonly surface: BezierSurface;
  /** Closed, wound outward and free of self-crossings. */
  readonly mesh: TriangleMesh;
}

export interface ExportSurfaceOptions {
  /** The axes of the coordinates written. The default is LPS. */
  readonly space?: 'lps' | 'ras';
  /** Write STL as text. */
  readonly ascii?: boolean;
}

const runSchema = z.object({
  seedsMm: z.array(z.unknown()).min(1, 'Give at least one seed'),
  range: z
    .tuple([z.number(), z.number()])
    .refine(([low, high]) => low < high, 'Give the lower intensity first')
    .optional(),
  maxSteps: z.int().nonnegative().optional(),
  chordMm: z.number().positive().optional(),
  toleranceMm: z.number().positive().optional(),
});
const exportSchema = z.strictObject({ space: z.enum(['lps', 'ras']).optional(), ascii: z.boolean().optional() });

/** What an export needs beyond the public result. */
const sources = new WeakMap<Segmentation, { region: Region; volume: Volume }>();

/** Plain JavaScript has no compiler to catch a misspelt option, which would otherwise be silently ignored. */
function checked<Value>(schema: z.ZodType<Value>, options: unknown): Value {
  const { data, error } = schema.safeParse(options);
  if (error) throw new InputError('bad-options', `The options cannot be used:\n${z.prettifyError(error)}`);
  return data;
}

/** Inflates a surface from the seeds to the boundary of their region. It computes on the calling thread. */
export function segment(volume: Volume, options: SegmentOptions): Segmentation {
  const { maxSteps, chordMm, toleranceMm, progress, ...settings } = { ...options };
  checked(runSchema, { ...options });
  const evolution = evolve(volume, checked(settingsSchema, settings), { maxSteps, progress });
  const found = latestRegion(evolution, chordMm);
  const refitOptions = { chordMm: chordMm ?? defaultChordMm(volume), progress };
  const region = toleranceMm === undefined ? found : refitRegion(found, toleranceMm, refitOptions).region;
  const { positionsMm, triangles } = region.mesh;
  const result = {
    ...reportOn(evolution, region, exportWarnings([region])),
    surface: region.surface,
    mesh: { positionsMm, triangles },
  };
  sources.set(result, { region, volume });
  return result;
}

/** Writes each path in the format of its ending, as `voxform segment -o` does: all the files, or none of them. */
export function exportSurface(
  paths: string | readonly string[],
  segmentation: Segmentation,
  options: ExportSurfaceOptions = {},
): void {
  const source = sources.get(segmentation);
  if (!source)
    throw new InputError('bad-options', 'Only a result of `segment` can be exported. Pass it as it is, not a copy.');
  exportRegions([paths].flat(), [source.region], { ...checked(exportSchema, options), volume: source.volume });
}
