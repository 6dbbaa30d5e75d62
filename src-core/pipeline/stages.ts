import type { BalloonField } from '../balloon/field';
import { inflate } from '../balloon/inflate';
import type { Step } from '../balloon/step';
import { atlasSteps } from '../models/atlas/atlas-step';
import { dragGbbs, evolveGbbs } from '../models/gbbs/evolve-gbbs';
import type { ModelStep } from '../models/types';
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
 * The stages after the region: the balloon with its fit, and then the chosen model. They start from the seeds, or go on
 * `from` an earlier step. `rested` is that step if the balloon had come to rest by then in this same region. The balloon
 * then does not run again, and where the settings only add drags, neither does the model.
 */
export function* runStages(
  field: BalloonField,
  settings: SegmentSettings,
  progress?: Progress,
  from?: Pick<ModelStep, 'snapshot' | 'model'>,
  rested?: ModelStep,
): Generator<ModelStep, ModelStep> {
  const { model } = settings;
  const state = rested?.model;
  const last =
    state?.balloon ?? rested ?? (yield* inflate(field, settings, (from?.model?.balloon ?? from)?.snapshot.draft()));
  if (!rested && !model) return last;
  if (!rested) yield last;
  // Whatever the balloon met on its way has been reported.
  const balloon: Step = { ...last, events: [], hasReached: () => false };
  if (!model) return balloon;
  if (model.kind === 'atlas') return yield* atlasSteps(field, balloon, model.toleranceMm, progress);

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
