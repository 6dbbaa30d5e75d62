import { InputError } from '../errors';
import { checkNotInput } from '../formats/check-not-input';
import type { Region } from '../formats/export/region';
import { openFile } from '../formats/files/disk';
import type { Scan } from '../formats/scan';
import { checkWritable } from '../formats/write-whole';
import { reproduceProject } from '../host/project/reproduce';
import { isProjectPath } from '../host/protocol/project';
import type { Evolution } from '../pipeline/evolution';
import { inspectionFiles, isReportPath } from '../pipeline/inspection/files';
import { Inspector, withNominal, type Findings } from '../pipeline/inspection/inspector';
import { wordingFor } from '../pipeline/inspection/maps';
import type { Subject } from '../pipeline/inspection/report-page';
import { asksForAnything, type InspectionRequest, type NominalSource } from '../pipeline/inspection/request';
import type { Fact } from '../pipeline/inspection/wording';
import { reportOn, type SegmentReport } from '../pipeline/report';
import { segmentVolume } from '../pipeline/segment';
import type { SegmentSettings } from '../pipeline/settings';
import { withinTolerance } from '../pipeline/shaping';
import { checkExportFlags } from './export-flags';
import { toSegmentSettings } from './hint-flags';
import { openInput } from './input-flags';
import { toInspectionRequest, type InspectFlags } from './inspect-flags';
import { toModelChoice } from './model-flags';
import type { SegmentFlags } from './segment-flags';
import { printJson, printLine, printWarnings, showProgress } from './terminal';
import { toShaping, writeOutputs } from './write-outputs';

export type InspectCommandFlags = SegmentFlags & InspectFlags;

/** A surface that has been found, and what is asked of it. */
interface Target {
  readonly id?: string;
  readonly scan: Scan;
  readonly region: Region;
  readonly report: SegmentReport;
  readonly settings: SegmentSettings;
  readonly evolution?: Evolution;
  readonly request: InspectionRequest<NominalSource>;
}

const LISTED_PORES = 10;

const nothingAsked = () =>
  new InputError('no-analysis', 'No analysis was asked for. Give --thickness, --pores, --gauge or --nominal.');

async function scanTargets(input: string, flags: InspectCommandFlags): Promise<Target[]> {
  const request = toInspectionRequest(flags);
  if (!asksForAnything(request)) throw nothingAsked();
  const scan = await openInput(input, flags);
  const settings = { ...toSegmentSettings(flags, scan.volume), model: toModelChoice(flags) };
  const options = { chordMm: flags.chord, maxSteps: flags.maxSteps, progress: showProgress };
  return [{ scan, settings, request, ...segmentVolume(scan.volume, settings, options) }];
}

/** The flags apply to the surfaces that have a saved inspection, or to all where none has. */
async function projectTargets(path: string, flags: InspectCommandFlags): Promise<Target[]> {
  const { scan, scanPaths, surfaces } = await reproduceProject(path, { chordMm: flags.chord, progress: showProgress });
  printWarnings(scan.warnings);
  for (const output of flags.output ?? []) for (const scanPath of scanPaths) checkNotInput(output, scanPath);
  const hasSaved = surfaces.map(({ entry }) => asksForAnything(entry.inspection ?? {}));
  return surfaces.map(({ entry, history, ...surface }, at) => ({
    ...surface,
    id: entry.id,
    report: reportOn(history, surface.region),
    settings: entry.run?.amendments.at(-1)?.settings ?? entry.run?.settings ?? entry.settings,
    request: hasSaved[at] || !hasSaved.includes(true) ? toInspectionRequest(flags, entry.inspection) : {},
  }));
}

function describe(findings: Findings): string {
  const { thickness, pores, gauges = [], gaugeRelations = [], deviation } = findings.figures;
  const wording = wordingFor(findings);
  const block = (title: string, facts: readonly Fact[] = []) => {
    const width = Math.max(...facts.map(([label]) => label.length));
    return facts.length > 0 ? [title, ...facts.map(([label, text]) => `  ${label.padEnd(width)}  ${text}`)] : [];
  };
  const largest = pores?.list
    .slice(0, LISTED_PORES)
    .map(({ diameterMm, centreMm }, at): Fact => [
      `${at + 1}`,
      `Ø ${wording.length(diameterMm)} at ${wording.point(centreMm)}`,
    ]);
  return [
    ...block('Wall thickness', thickness && wording.thickness(thickness)),
    ...block('Pores', pores && wording.pores(pores)),
    ...block('Largest pores', largest),
    ...gauges.flatMap((gauge, at) =>
      block(`Gauge ${wording.gaugeName(gauge, at)}`, [
        ...wording.gauge(gauge),
        ['Centre', wording.point(gauge.centreMm)],
      ]),
    ),
    ...block('Between gauges', gaugeRelations.map((relation) => wording.relation(relation))), // prettier-ignore
    ...block('Deviation from the nominal', deviation && wording.deviation(deviation)),
  ].join('\n');
}

export async function runInspection(input: string, flags: InspectCommandFlags): Promise<void> {
  const { output = [], csv, colourMaps: maps, nominal, space } = flags;
  const reports = output.filter(isReportPath);
  const exportFlags = { ...flags, output: output.filter((path) => !isReportPath(path)) };
  checkExportFlags(exportFlags, input);
  for (const path of [...reports, csv, maps]) if (path !== undefined) checkWritable(path);
  // A mistyped name should not wait for the surface.
  if (nominal !== undefined) openFile(nominal);

  const targets = await (isProjectPath(input) ? projectTargets : scanTargets)(input, flags);
  const asked = targets.filter(({ request }) => asksForAnything(request));
  if (asked.length === 0) throw nothingAsked();
  const subjects: Subject[] = [];
  const inputs = [input];
  for (const { scan, region, settings, request } of asked) {
    const source = request.deviation?.nominal;
    if (source && 'path' in source) inputs.push(source.path);
    const resolved = await withNominal(
      request,
      scan.volume,
      (id) => targets.find((each) => each.id === id)?.region.mesh,
    );
    subjects.push({ name: region.name, settings, findings: new Inspector(scan, region).run(resolved, showProgress) });
  }

  const results = subjects.map(({ name, findings: { figures } }, at) => ({
    name,
    ...asked[at].report,
    ...figures,
    warnings: [...asked[at].report.warnings, ...figures.warnings],
  }));
  const warnings = results.flatMap((result) =>
    result.warnings.map((text) => (results.length > 1 ? `${result.name}: ${text}` : text)),
  );
  printWarnings(warnings);
  const [{ scan, evolution }] = asked;
  const regions = asked.map(
    ({ region }) => withinTolerance(region, scan.volume, toShaping(flags), showProgress).region,
  );
  const others = inspectionFiles(subjects, { reports, csv, maps, space });
  const written = writeOutputs(exportFlags, regions, scan.volume, { history: evolution, inputs, others });
  if (flags.json) {
    return printJson({
      ...results[0],
      warnings: [...scan.warnings, ...warnings],
      ...(isProjectPath(input) && { surfaces: results }),
    });
  }
  printLine(
    subjects.map(({ name, findings }) => (subjects.length > 1 ? `${name}\n` : '') + describe(findings)).join('\n\n'),
  );
  for (const path of written) printLine(`Wrote ${path}`);
}
