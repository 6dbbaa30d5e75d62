import { defineStore } from 'pinia';
import type { SurfaceEntry } from '../../src-core/host/protocol/project';
import { useFrameStore } from './frames';
import { useSurfaceStore } from './surfaces';

/** Where each surface stands on its timeline, for everything that lists, measures or exports it. */
export const useStandingStore = defineStore('standing', () => {
  const [frames, surfaces] = [useFrameStore(), useSurfaceStore()];
  const historyOf = ({ id }: SurfaceEntry) => frames.answerOf(id)?.value.history;

  /** As "step 3 of 57", for a surface that is not at its last step. */
  function shortfallOf(surface: SurfaceEntry): string | undefined {
    const [history, step] = [historyOf(surface), surface.run?.step];
    if (!history || step === undefined) return undefined;
    if (!history.finished) return `step ${step}`;
    return step < history.steps.length - 1 ? `step ${step} of ${history.steps.length - 1}` : undefined;
  }

  return {
    shortfallOf,
    volumeMm3Of: (surface: SurfaceEntry) => surface.run && historyOf(surface)?.steps[surface.run.step]?.volumeMm3,
    /** Only a surface that was rewound has a last step to go to. One that was paused must be continued. */
    isRewound: (surface: SurfaceEntry) => historyOf(surface)?.finished === true,
    toLastStep: (surface: SurfaceEntry) => surfaces.moveToStep(surface.id, (historyOf(surface)?.steps.length ?? 1) - 1),
  };
});
