import type { Region } from '../formats/export/region';
import { exportWarnings } from '../formats/export/warnings';
import type { Volume } from '../volume/volume';
import { evolve, type Evolution, type EvolveOptions } from './evolution';
import { latestRegion, reportOn, type SegmentReport } from './report';
import type { SegmentSettings } from './settings';
import { withinTolerance, type Shaping } from './shaping';

export interface Segmented {
  readonly evolution: Evolution;
  readonly region: Region;
  readonly report: SegmentReport;
}

/** The whole pipeline in one call, from a scan to a region that is ready to export. */
export function segmentVolume(
  volume: Volume,
  settings: SegmentSettings,
  options: EvolveOptions & Shaping = {},
): Segmented {
  const evolution = evolve(volume, settings, options);
  const { region } = withinTolerance(latestRegion(evolution, options.chordMm), volume, options, options.progress);
  return { evolution, region, report: reportOn(evolution, region, exportWarnings([region])) };
}
