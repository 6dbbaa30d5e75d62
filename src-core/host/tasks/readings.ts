// The readings of the clicks, which the window outlines before any surface is built.
import { InputError } from '../../errors';
import { hasSolidSource } from '../../pipeline/solid-source';
import { viewAround } from '../../region/clicks/field-of-view';
import { ask } from '../../region/clicks/predict';
import { promptFrom } from '../../region/clicks/prompt';
import { sketchReading, type SketchStage } from '../../region/clicks/sketch';
import type { RegionHints } from '../../region/types';
import { centredGrid, scanSolid } from '../../volume/phantom';
import { ball } from '../../volume/solids';
import type { ReadingAnswer } from '../protocol/clicks';
import { roughRegionOf } from '../viewer/rough-region';
import type { TaskContext } from './context';

/** Hints that cannot be used are an answer too: the user may be halfway through changing them. */
export function sketch(
  { hints, stage = 'reading' }: { hints: RegionHints; stage?: SketchStage },
  { volume, progress }: Pick<TaskContext, 'volume' | 'progress'>,
): ReadingAnswer {
  try {
    if (hasSolidSource(volume, hints)) return {};
    const sketched = sketchReading(volume, hints, stage, progress);
    return sketched ? { region: roughRegionOf(volume, hints, sketched.pieces), awaits: sketched.awaits } : {};
  } catch (error) {
    if (error instanceof InputError) return { refusal: error.message };
    throw error;
  }
}

let isWarm = false;

/** Runs the network and the flood once on a tiny scan, so that the first click need not wait for that. */
export function warmUp(_: object, { progress }: TaskContext): void {
  if (isWarm) return;
  isWarm = true;
  const volume = scanSolid(ball([0, 0, 0], 5), centredGrid([16, 16, 16]));
  const hints: RegionHints = { seedsMm: [[0, 0, 0]] };
  const { search, prompt, seeds } = promptFrom(volume, hints, progress);
  ask(search, { view: viewAround(volume, seeds[0], 20), prompt });
  sketch({ hints }, { volume, progress });
}
