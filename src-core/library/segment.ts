import { z } from 'zod';
import { InputError } from '../errors';
import { exportRegions } from '../formats/export/export-regions';
import type { Region } from '../formats/export/region';
import { settingsSchema } from '../host/project/schema';
import type { TriangleMesh } from '../mesh/types';
import { candidatesOf } from '../pipeline/candidates';
import type { SegmentReport } from '../pipeline/report';
import { segmentVolume } from '../pipeline/segment';
import { hasSource, type SegmentSettings } from '../pipeline/settings';
import type { Shaping } from '../pipeline/shaping';
import type { Progress } from '../progress';
import type { Candidate, RegionField } from '../region/types';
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

export interface SeededSegmentation extends Segmentation {
  /** Every reading of the clicks. The others are worked out when this is first read, in some tenths of a second. */
  readonly candidates: readonly Candidate[];
}

export interface ExportSurfaceOptions {
  /** The axes of the coordinates written. The default is LPS. */
  readonly space?: 'lps' | 'ras';
  /** Write STL as text. */
  readonly ascii?: boolean;
}

const runSchema = z.object({
  range: z
    .tuple([z.number(), z.number()])
    .refine(([low, high]) => low <= high, 'Give the lower intensity first')
    .optional(),
  maxSteps: z.int().nonnegative().optional(),
  chordMm: z.number().positive().optional(),
  toleranceMm: z.number().positive().optional(),
});
const exportSchema = z.strictObject({ space: z.enum(['lps', 'ras']).optional(), ascii: z.boolean().optional() });

/** What an export or an inspection needs beyond the public result. */
interface Source {
  readonly region: Region;
  readonly volume: Volume;
  readonly settings: SegmentSettings;
}
const sources = new WeakMap<Segmentation, Source>();

/** Plain JavaScript has no compiler to catch a misspelt option, which would otherwise be silently ignored. */
export function checked<Value>(schema: z.ZodType<Value>, options: unknown): Value {
  const { data, error } = schema.safeParse(options);
  if (error) throw new InputError('bad-options', `The options cannot be used:\n${z.prettifyError(error)}`);
  return data;
}

/** Of the field it keeps only the function that lists them, so that a result holds no history. */
function withCandidates(result: Segmentation, { candidates: list }: RegionField): SeededSegmentation {
  let known: Candidate[] | undefined;
  const get = () => (known ??= candidatesOf({ candidates: list }, result));
  return Object.defineProperty(result, 'candidates', { enumerable: true, get }) as SeededSegmentation;
}

/** Inflates a surface from the seeds to the boundary of their region. It computes on the calling thread. */
export function segment(volume: Volume, options: SegmentOptions): SeededSegmentation {
  const { maxSteps, chordMm, toleranceMm, progress, ...settings } = { ...options };
  checked(runSchema, { ...options });
  const run = { maxSteps, chordMm, toleranceMm, progress };
  const valid = checked(settingsSchema, settings);
  if (!hasSource(valid))
    throw new InputError('bad-options', 'The options cannot be used:\nGive at least one seed in seedsMm.');
  const { evolution, region, report } = segmentVolume(volume, valid, run);
  return withCandidates(toSegmentation(report, region, volume, valid), evolution.region);
}

export function toSegmentation<Report extends SegmentReport>(
  report: Report,
  region: Region,
  volume: Volume,
  settings: SegmentSettings = { seedsMm: [] },
): Report & Segmentation {
  const { positionsMm, triangles } = region.mesh;
  const result = { ...report, surface: region.surface, mesh: { positionsMm, triangles } };
  sources.set(result, { region, volume, settings });
  return result;
}

export function sourceOf(segmentation: Segmentation): Source {
  const source = sources.get(segmentation);
  if (source) return source;
  throw new InputError(
    'bad-options',
    'Only a result of `segment` or `surfaces` can be used. Pass it as it is, not a copy.',
  );
}

/** Writes each path in the format of its ending, as `voxform segment -o` does: all the files, or none of them. */
export function exportSurface(
  paths: string | readonly string[],
  segmentations: Segmentation | readonly Segmentation[],
  options: ExportSurfaceOptions = {},
): void {
  const all = [segmentations].flat().map(sourceOf);
  const regions = all.map(({ region }) => region);
  exportRegions([paths].flat(), regions, { ...checked(exportSchema, options), volume: all.at(0)?.volume });
}
