import { defineStore } from 'pinia';
import { computed, effectScope, shallowReactive, shallowRef, watch, type EffectScope } from 'vue';
import type { FrameOptions } from '../../src-core/host/protocol/evolution';
import { scanIdOf } from '../../src-core/host/protocol/project';
import { request } from '../bridge/connection';
import { useLatest } from './latest';
import { refOf, useSurfaceStore } from './surfaces';
import { useViewStore } from './view';

/** The parts of one step, in their order. */
export const STAGES = ['split', 'sample', 'force', 'deform'] as const;
export type Stage = (typeof STAGES)[number];

/** Checking and measuring a large surface take seconds, so they wait until a step has been shown this long. */
const REST_MS = 300;

type Follower = ReturnType<typeof useLatest<'evolution.frame'>> & { scope: EffectScope };

/** For each surface that has been run, the frame of its shown step and its history, kept current. */
export const useFrameStore = defineStore('frames', () => {
  const [surfaces, view] = [useSurfaceStore(), useViewStore()];
  const followers = shallowReactive(new Map<string, Follower>());
  /** Undefined shows whole steps. */
  const stage = shallowRef<Stage>();
  /** The timeline is playing or being dragged. */
  const moving = shallowRef(false);
  const justStepped = shallowRef(false);
  const restless = computed(() => moving.value || justStepped.value);
  let restTimer: ReturnType<typeof setTimeout> | undefined;
  watch(
    () => surfaces.active?.run?.step,
    () => {
      clearTimeout(restTimer);
      justStepped.value = true;
      restTimer = setTimeout(() => (justStepped.value = false), REST_MS);
    },
    { flush: 'sync' },
  );

  /** The debugger's marks on the active surface: those switched on, and those that the stage is about. */
  const marks = computed(() => ({
    borders: view.shows('borders') || stage.value !== undefined,
    net: view.shows('net'),
    samples: view.shows('samples') || stage.value === 'sample',
    forces: view.shows('forces') || stage.value === 'force',
  }));

  const activeOptions = computed((): FrameOptions => {
    const { net, samples, forces } = marks.value;
    return {
      quick: restless.value,
      deformed: stage.value === 'deform',
      quantity: view.colouring,
      net,
      forces: samples || forces,
      focusMm: net || samples || forces ? view.cursorMm : undefined,
    };
  });

  function follow(id: string): Follower {
    const scope = effectScope(true);
    const parameters = () => {
      const entry = surfaces.all.find((each) => each.id === id);
      const isActive = id === surfaces.active?.id;
      const surface = entry && refOf(entry);
      return surface && { surface, options: isActive ? activeOptions.value : {} };
    };
    const scan = () => scanIdOf(surfaces.all.find((each) => each.id === id) ?? {});
    const latest = scope.run(() => useLatest('evolution.frame', parameters, { label: 'Showing the step', scan }))!;
    return { scope, ...latest };
  }

  watch(
    () => surfaces.all.map(({ id }) => id),
    (ids) => {
      for (const id of ids) if (!followers.has(id)) followers.set(id, follow(id));
      for (const [id, { scope }] of followers) {
        if (ids.includes(id)) continue;
        scope.stop();
        followers.delete(id);
        void request('surface.release', { id });
      }
    },
    { immediate: true },
  );

  const answerOf = (id?: string) => (id === undefined ? undefined : followers.get(id)?.answer.value);

  return {
    stage,
    moving,
    restless,
    marks,
    answerOf,
    active: computed(() => answerOf(surfaces.active?.id)?.value),
    /** The active surface's step for requests that are worth making only when the timeline is at rest. */
    resting: computed(() => (restless.value || !surfaces.active ? undefined : refOf(surfaces.active))),
    /** The active surface's step could not be shown: its replay failed, or was cancelled. */
    interrupted: computed(() => followers.get(surfaces.active?.id ?? '')?.failure.value !== undefined),
    retry: () => followers.get(surfaces.active?.id ?? '')?.retry(),
    settled: (id: string) => followers.get(id)?.settled(),
  };
});
