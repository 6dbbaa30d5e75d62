import type { BalloonField } from '../balloon/field';
import { inflate } from '../balloon/inflate';
import type { Snapshot, Step } from '../balloon/step';
import { atlasStep } from '../models/atlas/atlas-step';
import { dragGbbs, evolveGbbs } from '../models/gbbs/evolve-gbbs';
import type { Progress } from '../progress';
import type { SegmentSettings } from './settings';

const sortedKeys = (_: string, value: unknown) =>
  value?.constructor === Object
    ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)))
    : value;
const same = (a: unknown, b: unknown) => JSON.stringify(a, sortedKeys) === JSON.stringify(b, sortedKeys);

/** Whether two settings differ at most in their model. */
export const sameRegion = (a: SegmentSettings, b: SegmentSettings): boolean =>
  same({ ...a, model: 0 }, { ...b, model: 0 });

/**
 * The balloon's course, then that of the chosen model: from the seeds, or onward `from` a snapshot. `rested` is that
 * snapshot's step if the balloon had come to rest by then in this same region. It then does not run again, and where
 * the settings only add drags, nor does the model.
 */
export function* runStages(
  field: BalloonField,
  settings: SegmentSettings,
  progress?: Progress,
  from?: Snapshot,
  rested?: Step,
): Generator<Step, Step> {
  const { model } = settings;
  const state = rested?.snapshot.model;
  const last =
    state?.balloon ?? rested ?? (yield* inflate(field, settings, (from?.model?.balloon.snapshot ?? from)?.draft()));
  if (!rested && !model) return last;
  if (!rested) yield last;
  // Whatever the balloon met on its way has been reported.
  const balloon: Step = { ...last, events: [], hasReached: () => false };
  if (!model) return balloon;
  if (model.kind === 'atlas') return atlasStep(field, balloon, model.toleranceMm, progress);

  const drags = model.drags ?? [];
  const shape = state?.shape;
  if (shape?.kind === 'gbbs' && shape.drags && same(shape.drags, drags.slice(0, shape.drags.length))) {
    return dragGbbs(field, balloon, shape, drags);
  }
  const { step, fitted } = yield* evolveGbbs(field, balloon, progress);
  if (drags.length === 0) return step;
  yield step;
  return dragGbbs(field, balloon, fitted, drags);
}
