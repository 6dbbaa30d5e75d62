import { InputError } from '../errors';
import { checkNotInput } from '../formats/check-not-input';
import { exportWarnings } from '../formats/export/warnings';
import { reproduceProject } from '../host/project/reproduce';
import { reportOn } from '../pipeline/report';
import { withinTolerance } from '../pipeline/shaping';
import { printSurfaces } from './print-surfaces';
import type { SegmentFlags } from './segment-flags';
import { printWarnings, showProgress } from './terminal';
import { toShaping, writeOutputs } from './write-outputs';

export async function segmentProject(path: string, flags: SegmentFlags): Promise<void> {
  const { scan, scanPaths, surfaces } = await reproduceProject(path, {
    chordMm: flags.chord,
    everyStep: flags.everyStep !== undefined,
    progress: showProgress,
  });
  for (const output of flags.output ?? []) for (const scanPath of scanPaths) checkNotInput(output, scanPath);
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
  const written = writeOutputs(flags, regions, scan.volume, { history: evolution, inputs: [path, ...scanPaths] });
  printSurfaces(reports, warnings, written, flags.json);
}
