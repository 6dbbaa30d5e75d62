import { regionFiles } from '../formats/export/export-regions';
import { defaultChordMm, type Region } from '../formats/export/region';
import { seriesFiles, type StepHistory } from '../formats/export/series';
import { writeAllWhole } from '../formats/write-whole';
import type { Shaping } from '../pipeline/shaping';
import type { Volume } from '../volume/volume';
import type { ExportFlags } from './export-flags';
import { showProgress } from './terminal';

export const toShaping = ({ chord, tolerance }: ExportFlags): Shaping => ({ chordMm: chord, toleranceMm: tolerance });

/** Writes all the files that the flags ask for, or none of them. */
export function writeOutputs(
  flags: ExportFlags,
  regions: readonly Region[],
  volume: Volume,
  history?: StepHistory,
): void {
  const options = { space: flags.space, ascii: flags.ascii, volume, progress: showProgress };
  function* files() {
    yield* regionFiles(flags.output ?? [], regions, options);
    if (flags.everyStep && history)
      yield* seriesFiles(flags.everyStep, history, { ...options, chordMm: flags.chord ?? defaultChordMm(volume) });
  }
  writeAllWhole(files());
}
