import { z } from 'zod';
import { InputError } from '../errors';
import { writeAllWhole } from '../formats/write-whole';
import { inspectionFiles, isReportPath } from '../pipeline/inspection/files';
import { Inspector, withNominal, type Inspection } from '../pipeline/inspection/inspector';
import type { Subject } from '../pipeline/inspection/report-page';
import { asksForAnything, inspectionSchema, type InspectionRequest } from '../pipeline/inspection/request';
import type { Progress } from '../progress';
import { checked, sourceOf, type Segmentation } from './segment';

/** The nominal is the path of an STL, OBJ, PLY or STEP file, or another result of `segment`. */
export interface InspectOptions extends InspectionRequest<string | Segmentation> {
  /** Pass the scan's own `spacingAssumed`, so that reports and tables state it. */
  readonly spacingAssumed?: boolean;
  readonly progress?: Progress;
}

export interface ExportInspectionOptions {
  /** An .html file. */
  readonly report?: string;
  /** `part.csv` gives `part-pores.csv` and so on. */
  readonly csv?: string;
  /** `part.ply` gives `part-thickness.ply` and `part-deviation.ply`. */
  readonly colourMaps?: string;
  /** The report's heading. */
  readonly name?: string;
}

const optionsSchema = inspectionSchema(z.custom<string | Segmentation>(Boolean)).extend({
  spacingAssumed: z.boolean().optional(),
});
const exportSchema = z.strictObject({
  report: z.string().refine(isReportPath, 'End the name in .html').optional(),
  csv: z
    .string()
    .regex(/\.csv$/i, 'End the name in .csv')
    .optional(),
  colourMaps: z
    .string()
    .regex(/\.ply$/i, 'End the name in .ply')
    .optional(),
  name: z.string().optional(),
});

const subjects = new WeakMap<Inspection, Subject>();

/** Measures a result of `segment`, as `voxform inspect` does. It computes on the calling thread. */
export async function inspect(segmentation: Segmentation, options: InspectOptions): Promise<Inspection> {
  const { region, volume, settings } = sourceOf(segmentation);
  const { progress, ...given } = { ...options };
  const { spacingAssumed = false, deviation, ...request } = checked(optionsSchema, given);
  if (!asksForAnything({ ...request, deviation })) {
    throw new InputError('no-analysis', 'No analysis was asked for. Give thickness, pores, gauges or deviation.');
  }
  const nominal = deviation?.nominal;
  const source = typeof nominal === 'string' ? { path: nominal } : { surface: '' };
  const resolved = await withNominal(
    { ...request, deviation: deviation && { ...deviation, nominal: source } },
    volume,
    () => sourceOf(nominal as Segmentation).region.mesh,
  );
  const findings = new Inspector({ volume, spacingAssumed }, region).run(resolved, progress);
  subjects.set(findings.figures, { name: region.name, settings, findings });
  return findings.figures;
}

/** Writes the report, the tables and the colour maps: all the files, or none of them. Returns their paths. */
export function exportInspection(inspection: Inspection, options: ExportInspectionOptions): string[] {
  const subject = subjects.get(inspection);
  if (!subject)
    throw new InputError('bad-options', 'Only a result of `inspect` can be exported. Pass it as it is, not a copy.');
  const { report, csv, colourMaps: maps, name = subject.name } = checked(exportSchema, options);
  const files = inspectionFiles([{ ...subject, name }], { reports: report ? [report] : [], csv, maps });
  writeAllWhole(files);
  return files.map(({ path }) => path);
}
