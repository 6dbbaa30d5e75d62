import { defineStore } from 'pinia';
import { computed, shallowReactive, shallowRef, watch } from 'vue';
import { MOST_READINGS, type ReadingAnswer, type RoughRegion } from '../../src-core/host/protocol/clicks';
import type { Recipe } from '../../src-core/host/protocol/evolution';
import type { RegionHints } from '../../src-core/region/types';
import { useFrameStore } from '../stores/frames';
import { useLatest } from '../stores/latest';
import { useSurfaceStore } from '../stores/surfaces';
import { readingHints } from './click-settings';

/** So many answers are kept, so that undo finds its outlines at hand. One has a few megabytes at most. */
const MOST_KEPT = 6 * MOST_READINGS;
const NUMBERS = Array.from({ length: MOST_READINGS }, (_, at) => at + 1);

const keyOf = (hints?: RegionHints) => JSON.stringify(hints);
const latestKeyOf = (recipe: Recipe) => keyOf(readingHints((recipe.amendments.at(-1) ?? recipe).settings));

/** The readings of the active surface's clicks: a glimpse, the chosen one, the others, and last any tracing. */
export const useReadingStore = defineStore('readings', () => {
  const [surfaces, frames] = [useSurfaceStore(), useFrameStore()];
  const hints = computed(() => readingHints(surfaces.settings));
  const candidate = computed(() => surfaces.settings.candidate ?? 1);
  /** The reading whose thumbnail is pointed at. */
  const pointed = shallowRef<number>();

  /** The hints for which the surface was last seen finished. A model or an edit that follows does not change that. */
  const reached = computed<{ id: string; key: string } | undefined>((former) => {
    const { id, run } = surfaces.active ?? {};
    if (id === undefined || !run) return undefined;
    if (run.storedStep !== undefined) return { id, key: latestKeyOf(run) };
    const frame = frames.answerOf(id);
    if (frame?.value.history.finished) return { id, key: latestKeyOf(frame.params.surface.recipe) };
    return former?.id === id ? former : undefined;
  });
  const isAhead = computed(() => keyOf(hints.value) !== reached.value?.key);
  /** A surface that a project stores is shown as it is, and nothing is computed for it until its clicks change. */
  const isOffered = computed(() => !!hints.value && (isAhead.value || surfaces.active?.run?.storedStep === undefined));

  const known = shallowReactive(new Map<string, ReadingAnswer>());
  watch(
    () => surfaces.scan?.summary,
    () => known.clear(),
  );
  const hintsFor = (number: number) => hints.value && { ...hints.value, candidate: number };
  const answerFor = (number: number) => (isOffered.value ? known.get(keyOf(hintsFor(number))) : undefined);
  const lacks = (number: number) => answerFor(number) !== undefined && !answerFor(number)?.region;
  const isUnread = (number: number) => !answerFor(number) || answerFor(number)?.awaits === 'reading';
  const mayExist = (number: number) => !NUMBERS.slice(0, number).some(lacks);

  function nextQuestion() {
    const numbers = [candidate.value, ...NUMBERS.filter(mayExist)];
    const number = numbers.find(isUnread) ?? numbers.find((each) => answerFor(each)?.awaits);
    if (!isOffered.value || !number) return undefined;
    const next = hintsFor(number);
    return next && { hints: next, stage: answerFor(number)?.awaits ?? 'glimpse' };
  }
  const { answer, failure } = useLatest('readings.sketch', nextQuestion, {
    label: 'Finding the region',
    cancelOutdated: true,
  });
  watch(answer, (given) => {
    if (!given) return;
    known.set(keyOf(given.params.hints), given.value);
    for (const key of [...known.keys()].slice(0, -MOST_KEPT)) known.delete(key);
  });
  watch(
    () => keyOf(hints.value),
    () => (failure.value = pointed.value = undefined),
    { flush: 'sync' },
  );

  /** By their numbers, from 1. Each stays in sight until the host has answered for the changed clicks. */
  const listed = computed<{ id?: string; regions: (RoughRegion | undefined)[] }>((former) => {
    const id = surfaces.active?.id;
    const outdated = former?.id === id && !failure.value ? former?.regions : undefined;
    const regionFor = (number: number) =>
      isOffered.value && mayExist(number) ? (answerFor(number)?.region ?? outdated?.[number - 1]) : undefined;
    return { id, regions: NUMBERS.map(regionFor) };
  });
  const regionOf = (number: number) => listed.value.regions.at(number - 1);

  const refusal = computed(() => {
    const isGone = lacks(candidate.value) && answerFor(1)?.region;
    const gone = `These hints have no reading ${candidate.value}. Choose another.`;
    return answerFor(candidate.value)?.refusal ?? (isGone ? gone : undefined);
  });

  return {
    candidate,
    pointed,
    refusal,
    all: computed(() =>
      NUMBERS.flatMap((number) => {
        const region = regionOf(number);
        return region ? [{ number, region, isOutdated: !answerFor(number) }] : [];
      }),
    ),
    /** What the slices outline: the reading that is pointed at, or the chosen one until the surface has reached it. */
    outlined: computed(() => {
      if (pointed.value && pointed.value !== candidate.value) return regionOf(pointed.value);
      return isAhead.value ? regionOf(candidate.value) : undefined;
    }),
    /** The chosen reading has yet to be answered. */
    isAwaited: computed(() => isOffered.value && isUnread(candidate.value) && !failure.value),
  };
});
