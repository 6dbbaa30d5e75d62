import { defineStore } from 'pinia';
import { computed, nextTick, shallowRef, watch } from 'vue';
import type { Breakpoints, Recipe, SurfaceRef } from '../../src-core/host/protocol/evolution';
import type { Run } from '../../src-core/host/protocol/project';
import type { SegmentSettings } from '../../src-core/pipeline/settings';
import { hasSource } from '../../src-core/host/protocol/edits';
import { request } from '../bridge/connection';
import { STAGES, useFrameStore } from './frames';
import { useJobStore } from './jobs';
import { useNoticeStore } from './notices';
import { refOf, useSurfaceStore } from './surfaces';
import { useWorkspaceStore } from './workspace';

/** A frame stays at least this long, so that even a small surface is seen to grow. */
const FRAME_MS = 40;
/** Computing may go on this many times as long as the last frame took to show, which bounds what watching costs. */
const WORK_PER_SHOWING = 4;
/** Every this many steps, a frame advances one step more: the first steps are watched, and 400 take three seconds. */
const STEPS_PER_SPEED_UP = 20;

const LONGEST_PAINT_MS = 1000;

const NO_BREAKPOINTS: Breakpoints = { events: [] };

const delay = (ms: number) => new Promise((resolve) => setTimeout(resolve, ms));
/** A hidden page gets no animation frames, and must go on all the same. */
const painted = () => Promise.race([new Promise(requestAnimationFrame).then(() => delay(0)), delay(LONGEST_PAINT_MS)]);

/** An absent hint, an empty list and a switch that is off all mean the same. */
const canonical = (settings: SegmentSettings) =>
  JSON.stringify(
    Object.entries(settings)
      .filter(([, value]) => value !== undefined && value !== false && value.length !== 0)
      .sort(([a], [b]) => a.localeCompare(b)),
  );

/** Runs, pauses and rewinds the active surface's evolution. */
export const usePlaybackStore = defineStore('playback', () => {
  const [surfaces, frames, jobs, notices] = [useSurfaceStore(), useFrameStore(), useJobStore(), useNoticeStore()];
  const breakpoints = shallowRef(NO_BREAKPOINTS);
  const pausedBecause = shallowRef<string>();
  /** Identifies the play under way; any loop that holds another has been stopped. */
  const current = shallowRef<object>();

  const run = computed(() => surfaces.active?.run);
  const history = computed(() => frames.active?.history);
  const lastStep = computed(() => (history.value?.steps.length ?? 1) - 1);
  const atEnd = computed(() => history.value?.finished === true && (run.value?.step ?? 0) >= lastStep.value);
  const hintsChanged = computed(
    () =>
      !!run.value && canonical(surfaces.settings) !== canonical((run.value.amendments.at(-1) ?? run.value).settings),
  );

  function pause(): void {
    if (current.value) frames.moving = false;
    current.value = undefined;
  }
  watch([() => surfaces.active?.id, () => run.value?.settings, () => run.value?.amendments], () => {
    pause();
    pausedBecause.value = undefined;
  });

  // A stage's marks belong to the debugger, and would hide what the other panels show.
  const workspace = useWorkspaceStore();
  watch(
    () => workspace.panel,
    (panel) => {
      if (panel !== 'debug') frames.stage = undefined;
    },
  );
  // Once the replay of a reopened project is cancelled, the timeline returns to the step that is still shown.
  watch(
    () => frames.interrupted,
    (interrupted) => {
      const shown = frames.active?.frame.step;
      if (interrupted && surfaces.active && shown !== undefined && shown === run.value?.storedStep)
        surfaces.moveToStep(surfaces.active.id, shown);
    },
  );

  const advance = (surface: SurfaceRef, mostSteps: number, budgetMs: number, stops: Breakpoints) =>
    jobs.run('Inflating', (options) =>
      request('evolution.advance', { surface, mostSteps, budgetMs, breakpoints: stops }, options),
    );

  async function loop(): Promise<void> {
    const token = (current.value = {});
    [frames.moving, frames.stage, pausedBecause.value] = [true, undefined, undefined];
    try {
      for (let showingMs = 0; current.value === token;) {
        const surface = surfaces.active && refOf(surfaces.active);
        if (!surface) return;
        const shownLongEnough = delay(FRAME_MS);
        const mostSteps = Math.ceil((1 + surface.step / STEPS_PER_SPEED_UP) * Math.max(1, showingMs / FRAME_MS));
        const budgetMs = Math.max(FRAME_MS, WORK_PER_SHOWING * showingMs);
        const { step, reason, finished } = await advance(surface, mostSteps, budgetMs, breakpoints.value);
        if (current.value !== token) return;
        surfaces.moveToStep(surface.id, step);
        pausedBecause.value = reason;
        if (reason || finished) return;

        const startMs = performance.now();
        await nextTick();
        await frames.settled(surface.id);
        await painted();
        showingMs = performance.now() - startMs;
        await shownLongEnough;
      }
    } finally {
      if (current.value === token) pause();
    }
  }

  /**
   * The recipe enters the document only once the host has taken it, so a refused seed changes nothing. Without a label
   * it is no step of undo, but completes the edit that made the present settings.
   */
  async function begin(label: string | undefined, recipe: Recipe, step: number): Promise<boolean> {
    const id = surfaces.active?.id;
    if (id === undefined || !hasSource(surfaces.settings)) {
      notices.inform('Place a seed first: choose the Seed tool and click inside the region.');
      return false;
    }
    const [token, { settings }] = [(current.value = {}), surfaces];
    try {
      await advance({ id, scan: surfaces.active?.scan, recipe, step }, 0, 0, NO_BREAKPOINTS);
      if (current.value !== token || (!label && surfaces.settings !== settings)) return false;
      notices.clear();
      const changes = { run: { ...recipe, step }, visible: true };
      if (label) surfaces.change(label, id, changes);
      else surfaces.completeEdit(id, changes);
    } finally {
      if (current.value === token) pause();
    }
    await nextTick();
    return true;
  }

  const afresh = (): Recipe => ({ settings: surfaces.settings, amendments: [] });
  const beginAfresh = () => begin('Inflate', afresh(), 0);

  function amended({ settings, amendments, step }: Run): Recipe {
    const earlier = amendments.filter(({ afterStep }) => afterStep < step);
    return { settings, amendments: [...earlier, { afterStep: step, settings: surfaces.settings }] };
  }

  function beginFromHere(): Promise<boolean> {
    if (!run.value?.step) return beginAfresh();
    return begin(`Continue from step ${run.value.step}`, amended(run.value), run.value.step);
  }

  /** Takes up the edit that was just made, from the step shown or afresh, once `ready` says that it can be. */
  async function followEdit(goesOn: boolean, ready: Promise<boolean>): Promise<void> {
    pause();
    const [token, { settings }] = [(current.value = {}), surfaces];
    const isReady = await ready;
    if (current.value !== token) return;
    if (!isReady || surfaces.settings !== settings) return pause();
    const from = goesOn && run.value?.step ? run.value : undefined;
    if (await begin(undefined, from ? amended(from) : afresh(), from?.step ?? 0)) await loop();
  }

  const restart = async () => void ((await beginAfresh()) && (await loop()));
  const continueFromHere = async () => void ((await beginFromHere()) && (await loop()));

  /** Changed hints take over from a step that was rewound to, and start again after a finished run. */
  async function playPause(): Promise<void> {
    if (current.value) return pause();
    if (frames.interrupted) frames.retry();
    if (!run.value || (hintsChanged.value && atEnd.value)) return restart();
    if (hintsChanged.value) return continueFromHere();
    if (atEnd.value) goToStep(0);
    return loop();
  }

  function goToStep(wanted: number): void {
    pause();
    pausedBecause.value = undefined;
    if (surfaces.active && history.value)
      surfaces.moveToStep(surfaces.active.id, Math.min(Math.max(wanted, 0), lastStep.value));
  }

  async function stepForward(): Promise<void> {
    pause();
    if (!run.value) return void (await beginAfresh());
    // A known step is taken at once, so that no quick press is lost while the host answers.
    if (!hintsChanged.value && run.value.step < lastStep.value) return goToStep(run.value.step + 1);
    if (hintsChanged.value && !(await beginFromHere())) return;
    const surface = surfaces.active && refOf(surfaces.active);
    if (!surface) return;
    const { step } = await advance(surface, 1, 0, NO_BREAKPOINTS);
    const stayed = run.value?.amendments === surface.recipe.amendments && run.value.step === surface.step;
    if (stayed) surfaces.moveToStep(surface.id, step);
  }

  const stepBack = () => goToStep((run.value?.step ?? 0) - 1);

  /** Goes to the next or the former stage, across the ends of a step. */
  async function stepStage(by: 1 | -1): Promise<void> {
    pause();
    if (!run.value) return;
    const next = frames.stage ? STAGES.indexOf(frames.stage) + by : 0;
    if ((next < 0 && run.value.step === 0) || (next === STAGES.length && atEnd.value)) return;
    if (next < 0) stepBack();
    if (next === STAGES.length) await stepForward();
    frames.stage = STAGES.at(next % STAGES.length);
  }

  return {
    breakpoints,
    pausedBecause,
    playing: computed(() => current.value !== undefined),
    history,
    lastStep,
    atEnd,
    hintsChanged,
    playPause,
    pause,
    restart,
    continueFromHere,
    followEdit,
    goToStep,
    stepForward,
    stepBack,
    stepStage,
  };
});
