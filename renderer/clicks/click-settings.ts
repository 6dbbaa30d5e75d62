import { clickHints, type Click } from '../../src-core/host/protocol/clicks';
import type { SegmentSettings } from '../../src-core/pipeline/settings';
import type { RegionHints } from '../../src-core/region/types';

/** The settings that decide the readings, always in one order. None where the region has another source. */
export function readingHints(settings: SegmentSettings): RegionHints | undefined {
  const { seedsMm, exclusionsMm, clickOrder, roughRadiusMm, range, boxMm, barriers = [], sigmaMm } = settings;
  if (seedsMm.length === 0 || settings.stopAt === 'edges' || settings.everyPiece) return undefined;
  const candidate = settings.candidate ?? 1;
  return { seedsMm, exclusionsMm, clickOrder, roughRadiusMm, range, boxMm, barriers, sigmaMm, candidate };
}

const premiseOf = ({ seedsMm, roughRadiusMm, boxMm, range, stopAt, everyPiece }: SegmentSettings) =>
  JSON.stringify([seedsMm[0], roughRadiusMm, boxMm, range, stopAt, everyPiece]);

/** The readings are those of the first seed and its cues of size. Once these change, a chosen number means nothing. */
export function withSettingChanges(settings: SegmentSettings, changes: Partial<SegmentSettings>): SegmentSettings {
  const changed = { ...settings, ...changes };
  return premiseOf(changed) === premiseOf(settings) ? changed : { ...changed, candidate: undefined };
}

/** Whether a surface can go on from one of these settings to the other, which then only corrects the same reading. */
export const isSameReading = (a: SegmentSettings, b: SegmentSettings): boolean =>
  JSON.stringify([a.seedsMm[0], a.roughRadiusMm, a.candidate ?? 1]) ===
  JSON.stringify([b.seedsMm[0], b.roughRadiusMm, b.candidate ?? 1]);

/** What changes when a click is moved or left out. The rough radius goes with the first seed. */
export function replacingClick(clicks: readonly Click[], at: number, by?: Click): Partial<SegmentSettings> {
  if (by) return clickHints(clicks.with(at, by));
  return { ...clickHints(clicks.toSpliced(at, 1)), ...(at === 0 && { roughRadiusMm: undefined }) };
}
