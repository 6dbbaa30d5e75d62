import { defineStore } from 'pinia';
import { computed, shallowRef } from 'vue';
import type { Content, SurfaceEntry } from '../../src-core/host/protocol/project';

const MOST_UNDO_STEPS = 500;

export const EMPTY_CONTENT: Content = { edges: {}, surfaces: [], measurements: [], tools: {} };

interface Snapshot {
  readonly label: string;
  readonly content: Content;
}

/** Whether two values would be saved alike. Parts that are shared are passed over, as imported shapes are megabytes. */
function isSameJson(a: unknown, b: unknown): boolean {
  if (a === b || !a || !b || typeof a !== 'object' || typeof b !== 'object') return a === b;
  const [left, right] = [a, b] as Record<string, unknown>[];
  return Object.keys({ ...left, ...right }).every((key) => isSameJson(left[key], right[key]));
}

/** Moving along the timeline is no edit, so undo leaves a surface at its step unless its evolution changes. */
function keepingSteps(restored: Content, present: Content): Content {
  const surfaces = restored.surfaces.map((surface): SurfaceEntry => {
    const run = present.surfaces.find(({ id }) => id === surface.id)?.run;
    const sameRecipe = run && run.settings === surface.run?.settings && run.amendments === surface.run.amendments;
    return sameRecipe ? { ...surface, run } : surface;
  });
  return { ...restored, surfaces };
}

/** The user's work, as immutable data, with its undo history. */
export const useDocumentStore = defineStore('document', () => {
  const content = shallowRef(EMPTY_CONTENT);
  const past = shallowRef<readonly Snapshot[]>([]);
  const future = shallowRef<readonly Snapshot[]>([]);
  /** Undefined where no file holds the work, as after a recovery. */
  const savedContent = shallowRef<Content | undefined>(EMPTY_CONTENT);
  const projectPath = shallowRef<string>();
  const unsaved = computed(() => !isSameJson(content.value, savedContent.value));
  const gesture = shallowRef<{ label?: string }>();

  /** One step of undo. All edits of one label during a press of the mouse button make a single step. */
  function edit(label: string, change: (content: Content) => Partial<Content>): void {
    const next = { ...content.value, ...change(content.value) };
    if (isSameJson(next, content.value)) return;
    if (gesture.value?.label !== label)
      past.value = [...past.value, { label, content: content.value }].slice(-MOST_UNDO_STEPS);
    if (gesture.value) gesture.value = { label };
    future.value = [];
    content.value = next;
  }

  function travel(from: typeof past, to: typeof past): void {
    const snapshot = from.value.at(-1);
    if (!snapshot) return;
    from.value = from.value.slice(0, -1);
    to.value = [...to.value, { label: snapshot.label, content: content.value }];
    content.value = keepingSteps(snapshot.content, content.value);
  }

  function reset(next: Content, { path, saved }: { path?: string; saved: boolean }): void {
    content.value = next;
    savedContent.value = saved ? next : undefined;
    projectPath.value = path;
    past.value = future.value = [];
  }

  /** Drops the steps of undo and redo from the nearest one that would bring back what `holds` finds. */
  function forget(holds: (content: Content) => boolean): void {
    for (const steps of [past, future])
      steps.value = steps.value.slice(steps.value.findLastIndex((snapshot) => holds(snapshot.content)) + 1);
  }

  return {
    content,
    savedContent,
    projectPath,
    unsaved,
    undoLabel: computed(() => past.value.at(-1)?.label),
    redoLabel: computed(() => future.value.at(-1)?.label),
    /** The edit that the pressed mouse button is making. */
    ongoingEdit: computed(() => gesture.value?.label),
    edit,
    reset,
    forget,
    everHeld: (holds: (content: Content) => boolean) =>
      holds(content.value) || [...past.value, ...future.value].some((snapshot) => holds(snapshot.content)),
    undo: () => travel(past, future),
    /** Takes back an edit that came to nothing, so that it cannot be redone. */
    retract: () => travel(past, shallowRef([])),
    redo: () => travel(future, past),
    beginGesture: () => void (gesture.value = {}),
    endGesture: () => void (gesture.value = undefined),
  };
});
