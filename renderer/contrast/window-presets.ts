import type { GreyWindow } from '../../src-core/host/protocol/project';
import type { ScanSummary } from '../stores/scan';
import { isEmission, isHounsfield, shareBetween } from './scan-kind';

/** In Hounsfield units. */
const CT_WINDOWS = {
  'Soft tissue': { width: 400, level: 40 },
  Liver: { width: 160, level: 80 },
  Vessels: { width: 700, level: 250 },
  Bone: { width: 1800, level: 400 },
  Lung: { width: 1500, level: -600 },
  Brain: { width: 80, level: 40 },
};

/** A CT with less soft tissue than this share, such as that of a dry bone or a part, is not read in its window. */
const LEAST_SOFT_TISSUE = 0.1;

export const windowBetween = (low: number, high: number): GreyWindow => ({
  level: (low + high) / 2,
  width: high > low ? high - low : 1,
});

/** The windows that suit a scan, by name. The first is the one in which it opens. */
export function windowPresets(summary: ScanSummary): Record<string, GreyWindow> {
  const { min, max, low, high, threshold } = summary.histogram;
  const general = { Automatic: windowBetween(low, high), 'All values': windowBetween(min, max) };
  if (isHounsfield(summary)) {
    const isBody = shareBetween(summary, -200, 200) > LEAST_SOFT_TISSUE;
    return isBody ? { ...CT_WINDOWS, ...general } : { ...general, ...CT_WINDOWS };
  }
  if (isEmission(summary)) {
    return {
      Automatic: windowBetween(0, high),
      'Up to the maximum': windowBetween(0, max),
      'Up to half the maximum': windowBetween(0, max / 2),
      'Faint uptake': windowBetween(0, threshold),
    };
  }
  return { ...general, 'Bright parts': windowBetween(threshold, high), 'Dark parts': windowBetween(low, threshold) };
}

export const firstWindow = (summary: ScanSummary): GreyWindow => Object.values(windowPresets(summary))[0];
