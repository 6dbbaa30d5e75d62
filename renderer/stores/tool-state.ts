import { computed, type ComputedRef } from 'vue';
import type { ZodMiniType } from 'zod/mini';
import { useDocumentStore } from './document';

/**
 * A tool's own part of the project: saved, recovered and undone with the rest. It must be JSON. A file may hold
 * anything, so state that the schema refuses reads as absent.
 */
export function useToolState<State>(
  tool: string,
  schema: ZodMiniType<State>,
): { state: ComputedRef<State | undefined>; set(label: string, state: State | undefined): void } {
  const document = useDocumentStore();
  const stored = computed(() => document.content.tools[tool]);
  return {
    state: computed(() => schema.safeParse(stored.value).data),
    set: (label, state) => document.edit(label, ({ tools }) => ({ tools: { ...tools, [tool]: state } })),
  };
}
