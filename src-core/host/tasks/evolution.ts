import type { Evolution } from '../../evolution/evolution';
import { SAMPLE_STATES } from '../../evolution/types';
import { regionAt } from '../../evolution/outcome';
import { length, pointAt } from '../../volume/vec3';
import { watchBreakpoints } from '../debugger/breakpoints';
import { frameOf } from '../debugger/frame';
import { Replay } from '../debugger/replay';
import type { Breakpoints, FrameOptions, History, SurfaceRef } from '../protocol/evolution';
import type { TaskContext } from './context';

const replay = new Replay();

function withEvolution<T>(ref: SurfaceRef, context: TaskContext, use: (evolution: Evolution, step: number) => T): T {
  const evolution = replay.reach(context.volume, ref.recipe, ref.step, context.progress);
  try {
    return use(evolution, Math.min(ref.step, evolution.steps.length - 1));
  } catch (error) {
    replay.forget();
    throw error;
  }
}

function historyOf({ steps, finished, converged, warnings, field }: Evolution): History {
  return { steps, finished, converged, warnings, estimate: field.estimate };
}

export function frame({ surface, options }: { surface: SurfaceRef; options: FrameOptions }, context: TaskContext) {
  return withEvolution(surface, context, (evolution, step) => ({
    frame: frameOf(evolution, step, options),
    history: historyOf(evolution),
  }));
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
    return { step, volumeMm3: evolution.steps[step].volumeMm3, reason, finished };
  });
}

export function patches({ surface }: { surface: SurfaceRef }, context: TaskContext) {
  return withEvolution(surface, context, (evolution, step) => evolution.surfaceAt(step));
}

export function region({ surface }: { surface: SurfaceRef }, context: TaskContext) {
  return withEvolution(surface, context, (evolution, step) => regionAt(evolution, step));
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
