import type { Progress } from '../../progress';
import type { Volume } from '../../volume/volume';
import type { RegionHints } from '../types';
import { awaitsTracing, inDetail } from './detail';
import type { LogOdds } from './log-odds';
import { roughPicture } from './piece';
import { promptFrom } from './prompt';
import { Readings } from './readings';

/**
 * How far a sketch goes. A glimpse is the network's first guess, and a reading is final unless it is thin. Tracing that
 * takes longer, and may find much more of it.
 */
export type SketchStage = 'glimpse' | 'reading' | 'traced';

export interface Sketch {
  /** Values on a grid of cells, which are positive inside. */
  readonly pieces: readonly LogOdds[];
  /** The next stage that may change it. */
  readonly awaits?: SketchStage;
}

/** A coarse picture of a reading, long before a surface could be built. Undefined where the clicks have fewer readings. */
export function sketchReading(
  volume: Volume,
  hints: RegionHints,
  stage: SketchStage,
  progress?: Progress,
): Sketch | undefined {
  const { search, prompt } = promptFrom(volume, hints, progress);
  const [readings, { candidate = 1 }] = [new Readings(search, prompt, hints), hints];
  const glimpse = stage === 'glimpse' && candidate === 1 && readings.glimpse();
  if (glimpse) return { pieces: [glimpse], awaits: 'reading' };
  const reading = readings.find(candidate);
  if (!reading) return undefined;
  if (stage === 'traced') return { pieces: reading.map((piece) => roughPicture(inDetail(search, piece))) };
  const isThin = reading.some((piece) => awaitsTracing(search, piece));
  return { pieces: reading.map(roughPicture), awaits: isThin ? 'traced' : undefined };
}
