import { runCourse } from '../evolution/course';
import type { Medium } from '../evolution/medium';
import type { Snapshot, Step } from '../evolution/step';
import type { SegmentSettings } from '../evolution/types';
import type { Progress } from '../progress';
import { atlasStep } from './atlas/atlas-step';
import { dragGbbs, evolveGbbs } from './gbbs/evolve-gbbs';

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
export function* runWithModel(
  medium: Medium,
  settings: SegmentSettings,
  progress?: Progress,
  from?: Snapshot,
  rested?: Step,
): Generator<Step, Step> {
  const { model } = settings;
  const state = rested?.snapshot.model;
  const last =
    state?.balloon ?? rested ?? (yield* runCourse(medium, settings, (from?.model?.balloon.snapshot ?? from)?.draft()));
  if (!rested && !model) return last;
  if (!rested) yield last;
  // Whatever the balloon met on its way has been reported.
  const balloon: Step = { ...last, events: [], hasReached: () => false };
  if (!model) return balloon;
  if (model.kind === 'atlas') return atlasStep(medium, balloon, model.toleranceMm, progress);

  const drags = model.drags ?? [];
  const shape = state?.shape;
  if (shape?.kind === 'gbbs' && shape.drags && same(shape.drags, drags.slice(0, shape.drags.length))) {
    return dragGbbs(medium, balloon, shape, drags);
  }
  const { step, fitted } = yield* evolveGbbs(medium, balloon, progress);
  if (drags.length === 0) return step;
  yield step;
  return dragGbbs(medium, balloon, fitted, drags);
}
