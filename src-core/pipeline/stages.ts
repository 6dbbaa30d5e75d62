import type { BalloonField } from '../balloon/field';
import type { Step } from '../balloon/step';
import { atlasSteps } from '../models/atlas/atlas-step';
import { dragGbbs, evolveGbbs } from '../models/gbbs/evolve-gbbs';
import type { Progress } from '../progress';
import type { Volume } from '../volume/volume';
import { editedSteps, fieldOfEdited, type EditedStep } from './edit-steps';
import { same, type SegmentSettings } from './settings';

/** Whether two settings differ at most in their edits and their model. */
export const sameRegion = (a: SegmentSettings, b: SegmentSettings): boolean =>
  same({ ...a, edits: 0, model: 0 }, { ...b, edits: 0, model: 0 });

/**
 * The stages after the region: the balloon with its fit, the edits, and then the chosen model. They start from the seeds, or go on
 * `from` an earlier step. `rested` is that step if the balloon had come to rest by then in this same region. The balloon
 * then does not run again, and where the settings only add drags, neither does the model.
 */
export function* runStages(
  volume: Volume,
  regionField: BalloonField,
  settings: SegmentSettings,
  progress?: Progress,
  from?: Pick<EditedStep, 'snapshot' | 'model' | 'edited'>,
  rested?: EditedStep,
): Generator<EditedStep, EditedStep> {
  const { model } = settings;
  const resumed = rested?.model?.balloon ?? rested;
  const last = yield* editedSteps(volume, regionField, settings, progress, from?.model?.balloon ?? from, resumed);
  if (last !== resumed && !model) return last;
  if (last !== resumed) yield last;
  // Whatever the balloon met on its way has been reported.
  const balloon: Step = { ...last, events: [], hasReached: () => false };
  if (!model) return balloon;
  const field = settings.edits?.length ? fieldOfEdited(volume, last) : regionField;
  if (model.kind === 'atlas') return yield* atlasSteps(field, balloon, model.toleranceMm, progress);

  const drags = model.drags ?? [];
  const shape = last === resumed ? rested?.model?.shape : undefined;
  if (shape?.kind === 'gbbs' && shape.drags && same(shape.drags, drags.slice(0, shape.drags.length))) {
    return dragGbbs(field, balloon, shape, drags);
  }
  const { step, fitted } = yield* evolveGbbs(field, balloon, progress);
  if (drags.length === 0) return step;
  yield step;
  return dragGbbs(field, balloon, fitted, drags);
}
