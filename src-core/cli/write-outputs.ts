import { regionFiles } from '../formats/export/export-regions';
import { defaultChordMm, type Region } from '../formats/export/region';
import { seriesFiles, type StepHistory } from '../formats/export/series';
import { writeAllWhole } from '../formats/write-whole';
import type { Grid, Volume } from '../volume/volume';
import type { ExportFlags } from './export-flags';
import { showProgress } from './terminal';

const chordOf = (flags: ExportFlags, grid: Grid): number => flags.chord ?? defaultChordMm(grid);

/** The region as it is, or refitted where the flags give a tolerance. */
export async function applyTolerance(flags: ExportFlags, region: Region, grid: Grid): Promise<Region> {
  if (flags.tolerance === undefined) return region;
  const { refitRegion } = await import('../pipeline/refit-region');
  return refitRegion(region, flags.tolerance, { chordMm: chordOf(flags, grid), progress: showProgress }).region;
}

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
      yield* seriesFiles(flags.everyStep, history, { ...options, chordMm: chordOf(flags, volume) });
  }
  writeAllWhole(files());
}
