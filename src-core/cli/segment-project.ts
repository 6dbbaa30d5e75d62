import { InputError } from '../errors';
import { checkNotInput } from '../formats/check-not-input';
import { exportWarnings } from '../formats/export/warnings';
import { reproduceProject } from '../host/project/reproduce';
import { reportOn, type SegmentReport } from '../pipeline/report';
import { withinTolerance } from '../pipeline/shaping';
import { add, scale } from '../volume/vec3';
import type { SegmentFlags } from './segment-flags';
import { describeReport } from './segment-scan';
import { printJson, printLine, printWarnings, showProgress } from './terminal';
import { toShaping, writeOutputs } from './write-outputs';

/** What all the surfaces come to together. Where they overlap, the overlap counts twice. */
function totalOf(reports: readonly SegmentReport[]): Omit<SegmentReport, 'warnings'> {
  const sum = (key: 'volumeMm3' | 'areaMm2' | 'patches' | 'triangles' | 'shells' | 'genus') =>
    reports.reduce((total, report) => total + report[key], 0);
  return {
    volumeMm3: sum('volumeMm3'),
    areaMm2: sum('areaMm2'),
    centroidMm: reports.map(({ centroidMm, volumeMm3 }) => scale(centroidMm, volumeMm3 / sum('volumeMm3'))).reduce(add),
    patches: sum('patches'),
    triangles: sum('triangles'),
    steps: Math.max(...reports.map(({ steps }) => steps)),
    converged: reports.every(({ converged }) => converged),
    shells: sum('shells'),
    genus: sum('genus'),
  };
}

export async function segmentProject(path: string, flags: SegmentFlags): Promise<void> {
  const { scan, scanPath, surfaces } = await reproduceProject(path, { chordMm: flags.chord, progress: showProgress });
  for (const output of flags.output ?? []) checkNotInput(output, scanPath);
  const [{ evolution }] = surfaces;
  if (flags.everyStep && (surfaces.length > 1 || !evolution)) {
    const cause =
      surfaces.length > 1 ? 'holds several surfaces' : 'stores a surface that its replay does not arrive at';
    throw new InputError(
      'no-single-evolution',
      `--every-step follows one evolution, and ${path} ${cause}. Leave it out.`,
    );
  }
  const regions = surfaces.map(
    ({ region }) => withinTolerance(region, scan.volume, toShaping(flags), showProgress).region,
  );
  const reports = surfaces.map(({ history }, at) => ({ name: regions[at].name, ...reportOn(history, regions[at]) }));
  const warnings = [
    ...scan.warnings,
    ...exportWarnings(regions),
    ...reports.flatMap((report) => report.warnings.map((text) => `${report.name}: ${text}`)),
  ];
  printWarnings(warnings);
  writeOutputs(flags, regions, scan.volume, evolution);
  if (flags.json) return printJson({ ...totalOf(reports), warnings, surfaces: reports });
  printLine(reports.map((report) => `${report.name}\n${describeReport(report)}`).join('\n\n'));
  for (const output of flags.output ?? []) printLine(`Wrote    ${output}`);
}
