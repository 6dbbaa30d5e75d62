import { regionFiles } from '../formats/export/export-regions';
import type { Region } from '../formats/export/region';
import { seriesFiles, type StepHistory } from '../formats/export/series';
import { writeAllWhole } from '../formats/write-whole';
import { DEFAULT_CHORD_VOXELS } from '../surface/tessellate';
import { voxelSizeOf } from '../volume/affine';
import type { Grid, Volume } from '../volume/volume';
import type { ExportFlags } from './export-flags';
import { showProgress } from './terminal';

export const chordOf = (flags: ExportFlags, grid: Grid): number =>
  flags.chord ?? DEFAULT_CHORD_VOXELS * voxelSizeOf(grid.affine);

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
