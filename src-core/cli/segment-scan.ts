import { exportWarnings } from '../formats/export/warnings';
import { evolve } from '../pipeline/evolution';
import { latestRegion, reportOn, type SegmentReport } from '../pipeline/report';
import type { RefitReport } from '../surface/refit/refit';
import type { SegmentFlags } from './commands/segment';
import { toSegmentSettings } from './hint-flags';
import { openInput } from './input-flags';
import { toModelChoice } from './model-flags';
import { printJson, printLine, printWarnings, showProgress } from './terminal';
import { applyTolerance, writeOutputs } from './write-outputs';

function describeRefit({
  originalPatches,
  meanDeviationMm,
  largestDeviationMm,
  largestSeamDegrees,
}: RefitReport): string {
  const [mean, largest, seam] = [meanDeviationMm, largestDeviationMm, largestSeamDegrees].map((value) =>
    Number(value.toPrecision(3)),
  );
  return `Refit    from ${originalPatches} patches; deviation ${mean} mm on average, ${largest} mm at most; seams up to ${seam}°`;
}

export function describeReport({
  volumeMm3,
  areaMm2,
  patches,
  shells,
  genus,
  steps,
  converged,
  refit,
}: SegmentReport): string {
  const [volume, area] = [volumeMm3, areaMm2].map((value) => Number(value.toPrecision(6)));
  return [
    `Volume   ${volume} mm³`,
    `Area     ${area} mm²`,
    `Surface  ${patches} patches, ${shells} ${shells === 1 ? 'shell' : 'shells'}, genus ${genus}`,
    ...(refit ? [describeRefit(refit)] : []),
    `Steps    ${steps}, ${converged ? 'converged' : 'stopped early'}`,
  ].join('\n');
}

export async function segmentScan(input: string, flags: SegmentFlags): Promise<void> {
  const { volume, warnings } = await openInput(input, flags, { onDemand: true });
  const evolution = evolve(
    volume,
    { ...toSegmentSettings(flags, volume), model: toModelChoice(flags) },
    {
      maxSteps: flags.maxSteps,
      progress: showProgress,
    },
  );
  printWarnings(evolution.warnings);
  const region = await applyTolerance(flags, latestRegion(evolution, flags.chord), volume);
  const cautions = exportWarnings([region]);
  printWarnings(cautions);
  writeOutputs(flags, [region], volume, evolution);
  const report = reportOn(evolution, region, [...warnings, ...cautions]);
  if (flags.json) printJson(report);
  else printLine([describeReport(report), ...(flags.output ?? []).map((path) => `Wrote    ${path}`)].join('\n'));
}
