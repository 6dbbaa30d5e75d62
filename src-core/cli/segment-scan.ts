import { evolve } from '../evolution/evolution';
import { latestRegion, reportOn, type SegmentReport } from '../evolution/outcome';
import type { SegmentFlags } from './commands/segment';
import { toSegmentSettings } from './hint-flags';
import { openInput } from './input-flags';
import { toModelChoice } from './model-flags';
import { printJson, printLine, printWarnings, showProgress } from './terminal';
import { writeOutputs } from './write-outputs';

export function describeReport({
  volumeMm3,
  areaMm2,
  patches,
  shells,
  genus,
  steps,
  converged,
}: SegmentReport): string {
  const [volume, area] = [volumeMm3, areaMm2].map((value) => Number(value.toPrecision(6)));
  return [
    `Volume   ${volume} mm³`,
    `Area     ${area} mm²`,
    `Surface  ${patches} patches, ${shells} ${shells === 1 ? 'shell' : 'shells'}, genus ${genus}`,
    `Steps    ${steps}, ${converged ? 'converged' : 'stopped early'}`,
  ].join('\n');
}

export async function segmentScan(input: string, flags: SegmentFlags): Promise<void> {
  const { volume, warnings } = await openInput(input, flags);
  const evolution = evolve(
    volume,
    { ...toSegmentSettings(flags, volume), model: toModelChoice(flags) },
    {
      maxSteps: flags.maxSteps,
      progress: showProgress,
    },
  );
  printWarnings(evolution.warnings);
  const region = latestRegion(evolution, flags.chord);
  writeOutputs(flags, [region], volume, evolution);
  const report = reportOn(evolution, region, warnings);
  if (flags.json) printJson(report);
  else printLine([describeReport(report), ...(flags.output ?? []).map((path) => `Wrote    ${path}`)].join('\n'));
}
