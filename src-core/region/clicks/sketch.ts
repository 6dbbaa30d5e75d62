import type { Progress } from '../../progress';
import type { Volume } from '../../volume/volume';
import type { RegionHints } from '../types';
import type { LogOdds } from './features';
import { roughPicture } from './piece';
import { promptFrom } from './prompt';
import { Readings } from './readings';

/**
 * A coarse picture of each piece of a reading, long before a surface could be built: values on a grid of cells, which
 * are positive inside. Undefined where the clicks have fewer readings.
 */
export function sketchReading(volume: Volume, hints: RegionHints, progress?: Progress): LogOdds[] | undefined {
  const { search, prompt } = promptFrom(volume, hints, progress);
  return new Readings(search, prompt, hints).find(hints.candidate ?? 1)?.map(roughPicture);
}
