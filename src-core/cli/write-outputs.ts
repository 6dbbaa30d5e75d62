import { checkNotInput } from '../formats/check-not-input';
import { regionFiles } from '../formats/export/export-regions';
import { filesOfParts } from '../formats/export/part-paths';
import { defaultChordMm, type Region } from '../formats/export/region';
import { seriesFiles, type StepHistory } from '../formats/export/series';
import { writeAllWhole, type OutputFile } from '../formats/write-whole';
import type { Shaping } from '../pipeline/shaping';
import type { Volume } from '../volume/volume';
import type { ExportFlags } from './export-flags';
import { showProgress } from './terminal';

export const toShaping = ({ chord, tolerance }: ExportFlags): Shaping => ({ chordMm: chord, toleranceMm: tolerance });

/** Writes all the files that the flags ask for, or none of them, and returns those of `--output` and the `others`. None may be an input. */
export function writeOutputs(
  flags: ExportFlags,
  regions: readonly Region[],
  volume: Volume,
  {
    history,
    inputs,
    others = [],
  }: { history?: StepHistory; inputs: readonly string[]; others?: readonly OutputFile[] },
): string[] {
  const paths = (flags.output ?? []).flatMap((output) => filesOfParts(output, regions).map(({ path }) => path));
  paths.push(...others.map(({ path }) => path));
  for (const path of paths) for (const input of inputs) checkNotInput(path, input);
  const options = { space: flags.space, ascii: flags.ascii, volume, progress: showProgress };
  function* files() {
    yield* others;
    yield* regionFiles(flags.output ?? [], regions, options);
    if (flags.everyStep && history)
      yield* seriesFiles(flags.everyStep, history, { ...options, chordMm: flags.chord ?? defaultChordMm(volume) });
  }
  writeAllWhole(files());
  return paths;
}
