import type { SegmentReport } from '../pipeline/report';
import { add, scale } from '../volume/vec3';
import { describeReport } from './segment-scan';
import { printJson, printLine } from './terminal';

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

export function printSurfaces(
  reports: readonly (SegmentReport & { name: string })[],
  warnings: readonly string[],
  written: readonly string[],
  asJson = false,
): void {
  if (asJson) return printJson({ ...totalOf(reports), warnings, surfaces: reports });
  printLine(reports.map((report) => `${report.name}\n${describeReport(report)}`).join('\n\n'));
  for (const path of written) printLine(`Wrote    ${path}`);
}
