import { defineStore } from 'pinia';
import { computed, onScopeDispose, shallowReactive, type ComputedRef } from 'vue';
import type { Figure } from './figure';

export const useFigureStore = defineStore('figures', () => {
  const sources = shallowReactive(new Set<ComputedRef<readonly Figure[]>>());
  const standIns = shallowReactive(new Set<() => boolean>());
  return {
    sources,
    standIns,
    all: computed(() => [...sources].flatMap((source) => source.value)),
    /** A tool shows something in the active surface's place. */
    activeReplaced: computed(() => [...standIns].some((replaces) => replaces())),
  };
});

/** Shows the figures in all views for as long as the calling component or scope lives. */
export function useFigures(figures: () => readonly Figure[]): void {
  const { sources } = useFigureStore();
  const source = computed(figures);
  sources.add(source);
  onScopeDispose(() => sources.delete(source));
}

/** Hides the active surface while `replaces` holds. */
export function useStandIn(replaces: () => boolean): void {
  const { standIns } = useFigureStore();
  standIns.add(replaces);
  onScopeDispose(() => standIns.delete(replaces));
}
