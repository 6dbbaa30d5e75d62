import { z } from 'zod';
import { InputError } from '../errors';
import { exportRegions } from '../formats/export/export-regions';
import type { Region } from '../formats/export/region';
import { settingsSchema } from '../host/project/schema';
import type { TriangleMesh } from '../mesh/types';
import type { SegmentReport } from '../pipeline/report';
import { segmentVolume } from '../pipeline/segment';
import type { SegmentSettings } from '../pipeline/settings';
import type { Shaping } from '../pipeline/shaping';
import type { Progress } from '../progress';
import type { BezierSurface } from '../surface/types';
import type { Volume } from '../volume/volume';

export interface SegmentOptions extends SegmentSettings, Shaping {
  /** Stop after this step, finished or not. */
  readonly maxSteps?: number;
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
  const run = { maxSteps, chordMm, toleranceMm, progress };
  const { region, report } = segmentVolume(volume, checked(settingsSchema, settings), run);
  const { positionsMm, triangles } = region.mesh;
  const result = {
    ...report,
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
