import { SAMPLE_STATES } from '../../balloon/types';
import type { Evolution } from '../../pipeline/evolution';
import { Replay } from '../../pipeline/replay';
import { regionAt } from '../../pipeline/report';
import { length, pointAt } from '../../volume/vec3';
import { watchBreakpoints } from '../debugger/breakpoints';
import { frameOf, needsForces, surfaceToShow } from '../debugger/frame';
import { arrivesAt, isOfEarlierMethod, regionOf, resultOf, surfaceOf, type Result } from '../project/result';
import type { Breakpoints, Frame, FrameOptions, History, SurfaceRef } from '../protocol/evolution';
import type { TaskContext } from './context';

/** For each surface of this worker: its evolutions, and whether they arrive at the surface that the project stores. */
const replays = new Map<string, Replay>();
const arrives = new Map<string, boolean>();

/** The project's own surface, where the step is the one that it stores. Nothing need be replayed for that. */
const storedAt = (ref: SurfaceRef, { stored }: TaskContext) =>
  ref.step === ref.storedStep ? stored.get(ref.id) : undefined;

function withEvolution<T>(ref: SurfaceRef, context: TaskContext, use: (evolution: Evolution, step: number) => T): T {
  const stored = ref.storedStep === undefined ? undefined : context.stored.get(ref.id);
  const replay = replays.get(ref.id) ?? new Replay();
  replays.set(ref.id, replay);
  // The whole of a stored timeline is replayed, or it would shrink under the pointer.
  const farthest = Math.max(ref.step, stored?.history.finished ? Infinity : (stored?.history.steps.length ?? 0) - 1);
  const evolution = replay.reach(context.volume, ref.recipe, farthest, context.progress, stored?.history.steps.length);
  return replay.guard(evolution, () => {
    if (stored && !arrives.has(ref.id)) arrives.set(ref.id, arrivesAt(evolution, ref.storedStep ?? 0, stored));
    return use(evolution, Math.min(ref.step, evolution.steps.length - 1));
  });
}

export function frame(
  { surface: ref, options }: { surface: SurfaceRef; options: FrameOptions },
  context: TaskContext,
): { frame: Frame; history: History; departs: boolean; earlierMethod: boolean } {
  const stored = storedAt(ref, context);
  const departs = () => ref.storedStep !== undefined && arrives.get(ref.id) === false;
  const earlierMethod = ref.storedStep !== undefined && isOfEarlierMethod(context.stored.get(ref.id));
  // The forces of an earlier method cannot be had, and today's would bring another surface with them.
  if (stored && (earlierMethod || (!needsForces(options) && !options.deformed))) {
    return {
      frame: frameOf(ref.step, surfaceOf(stored), undefined, options),
      history: stored.history,
      departs: !earlierMethod && departs(),
      earlierMethod,
    };
  }
  return withEvolution(ref, context, (evolution, step) => {
    const { steps, finished, converged, warnings, region } = evolution;
    const forces = needsForces(options) ? evolution.forcesAt(step) : undefined;
    return {
      frame: frameOf(step, surfaceToShow(evolution, step, options), forces, options),
      history: { steps, finished, converged, warnings, estimate: region.estimate },
      departs: departs(),
      earlierMethod,
    };
  });
}

interface AdvanceParams {
  readonly surface: SurfaceRef;
  readonly mostSteps: number;
  /** No further step is begun after this long. */
  readonly budgetMs: number;
  readonly breakpoints: Breakpoints;
}

/** Goes on from the given step, through the steps already known and then through new ones. */
export function advance({ surface, mostSteps, budgetMs, breakpoints }: AdvanceParams, context: TaskContext) {
  return withEvolution(surface, context, (evolution, start) => {
    const deadline = performance.now() + budgetMs;
    const reasonToPause = watchBreakpoints(evolution, start, breakpoints);
    let step = start;
    let reason: string | undefined;
    while (!reason && step - start < mostSteps && (step === start || performance.now() < deadline)) {
      if (step === evolution.steps.length - 1 && !evolution.finished) evolution.advance();
      if (step === evolution.steps.length - 1) break;
      reason = reasonToPause(++step);
    }
    const finished = evolution.finished && step === evolution.steps.length - 1;
    return { step, reason, finished };
  });
}

/** Runs to the end. `refusal` says why the last edit was passed over, if it was. */
export function finish({ surface }: { surface: SurfaceRef }, context: TaskContext) {
  return withEvolution({ ...surface, step: Infinity }, context, ({ refusal }, step) => ({
    step,
    refusal,
    departs: surface.storedStep !== undefined && arrives.get(surface.id) === false,
  }));
}

export function forget({ id }: { id: string }): void {
  replays.delete(id);
}

export function patches({ surface }: { surface: SurfaceRef }, context: TaskContext) {
  const stored = storedAt(surface, context);
  return stored ? surfaceOf(stored) : withEvolution(surface, context, (evolution, step) => evolution.surfaceAt(step));
}

export function region({ surface }: { surface: SurfaceRef }, context: TaskContext) {
  const stored = storedAt(surface, context);
  return stored ? regionOf(stored, surface.step, context.volume) : withEvolution(surface, context, regionAt);
}

export function result({ surface }: { surface: SurfaceRef }, context: TaskContext): Result {
  return storedAt(surface, context) ?? withEvolution(surface, context, resultOf);
}

/** None for a stored surface that the replay does not arrive at, since the model would be that of another surface. */
export function model({ surface }: { surface: SurfaceRef }, context: TaskContext) {
  if (isOfEarlierMethod(storedAt(surface, context))) return undefined;
  return withEvolution(surface, context, (evolution, step) =>
    storedAt(surface, context) && !arrives.get(surface.id) ? undefined : evolution.modelAt(step)?.shape,
  );
}

/** One patch's control points, each with its sample, in the order P[0][0], P[0][1] and so on. */
export function inspect({ surface, patch }: { surface: SurfaceRef; patch: number }, context: TaskContext) {
  return withEvolution(surface, context, (evolution, step) => {
    const { pointsMm, patches } = evolution.previewAt(step);
    const forces = evolution.forcesAt(step);
    return Array.from(patches.subarray(16 * patch, 16 * patch + 16), (point) => ({
      controlPointMm: pointAt(pointsMm, point),
      sampleMm: pointAt(forces.samplesMm, point),
      motionMm: length(pointAt(forces.motionsMm, point)),
      speed: forces.speeds[point],
      boundaryDistanceMm: forces.boundaryDistancesMm[point],
      state: SAMPLE_STATES[forces.states[point]],
    }));
  });
}
