import { candidatesOf } from '../pipeline/candidates';
import type { SegmentReport } from '../pipeline/report';
import { segmentVolume } from '../pipeline/segment';
import type { RefitReport } from '../surface/refit/refit';
import { toSegmentSettings } from './hint-flags';
import { openInput } from './input-flags';
import { toModelChoice } from './model-flags';
import type { SegmentFlags } from './segment-flags';
import { printJson, printLine, printWarnings, showProgress } from './terminal';
import { toShaping, writeOutputs } from './write-outputs';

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
  const settings = { ...toSegmentSettings(flags, volume), model: toModelChoice(flags) };
  const options = { ...toShaping(flags), maxSteps: flags.maxSteps, progress: showProgress };
  const { evolution, region, report } = segmentVolume(volume, settings, options);
  printWarnings(report.warnings);
  const written = writeOutputs(flags, [region], volume, { history: evolution, inputs: [input] });
  if (flags.json)
    printJson({
      ...report,
      candidates: candidatesOf(evolution.region, report),
      warnings: [...warnings, ...report.warnings],
    });
  else printLine([describeReport(report), ...written.map((path) => `Wrote    ${path}`)].join('\n'));
}
