import type { Progress } from '../../progress';
import type { Volume } from '../../volume/volume';
import type { RegionHints } from '../types';
import { awaitsTracing, inDetail } from './detail';
import type { LogOdds } from './log-odds';
import { roughPicture } from './piece';
import { promptFrom } from './prompt';
import { Readings } from './readings';

export interface Sketch {
  /** Values on a grid of cells, which are positive inside. */
  readonly pieces: readonly LogOdds[];
  /** Whether a thin piece has yet to be traced, which takes longer and may find much more of it. */
  readonly isUntraced: boolean;
}

/** A coarse picture of a reading, long before a surface could be built. Undefined where the clicks have fewer readings. */
export function sketchReading(
  volume: Volume,
  hints: RegionHints,
  traced: boolean,
  progress?: Progress,
): Sketch | undefined {
  const { search, prompt } = promptFrom(volume, hints, progress);
  const reading = new Readings(search, prompt, hints).find(hints.candidate ?? 1);
  if (!reading) return undefined;
  return {
    pieces: reading.map((piece) => roughPicture(traced ? inDetail(search, piece) : piece)),
    isUntraced: !traced && reading.some((piece) => awaitsTracing(search, piece)),
  };
}
