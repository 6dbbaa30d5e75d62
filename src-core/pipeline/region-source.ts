import type { Progress } from '../progress';
import { createRegionField } from '../region/region-field';
import type { RegionField } from '../region/types';
import type { Volume } from '../volume/volume';
import type { SegmentSettings } from './settings';

/** The first stage: chooses the source of the region. No later stage knows which one it was. */
export function regionFor(volume: Volume, settings: SegmentSettings, progress?: Progress): RegionField {
  return createRegionField(volume, settings, progress);
}
