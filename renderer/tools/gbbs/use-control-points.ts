import { computed, nextTick, onScopeDispose, shallowRef, watch } from 'vue';
import { distance, pointAt, type Vec3 } from '../../../src-core/volume/vec3';
import { request } from '../../bridge/connection';
import { useFrameStore } from '../../stores/frames';
import { useJobStore } from '../../stores/jobs';
import { useLatest } from '../../stores/latest';
import { useSurfaceStore } from '../../stores/surfaces';
import { useViewStore } from '../../stores/view';

/** Handles are drawn over everything, so only those around the crosshair have one. */
const HANDLES = 25;

/** The active surface's control mesh, and the dragging of its points. */
export function useControlPoints() {
  const [surfaces, frames, view, jobs] = [useSurfaceStore(), useFrameStore(), useViewStore(), useJobStore()];
  const latest = useLatest('gbbs.shape', () => frames.resting && { surface: frames.resting }, {
    label: 'Fetching the control mesh',
  });
  const shape = computed(() => latest.answer.value?.value);
  /** The step that `shape` belongs to. */
  const surface = computed(() => latest.answer.value?.params.surface);

  /** The control point in hand, until the surface that has it moved is shown. */
  const held = shallowRef<{ vertex: number; toMm: Vec3 }>();
  const chosen = shallowRef<number>();
  let isReleased = false;
  const preview = useLatest(
    'gbbs.preview',
    () => held.value && surface.value && { surface: surface.value, ...held.value },
    {
      label: 'Moving the surface',
    },
  ).answer;

  const positionOf = (vertex: number) =>
    held.value?.vertex === vertex ? held.value.toMm : pointAt(shape.value?.controlMesh.positionsMm ?? [], vertex);

  /** From the nearest to the crosshair. There are none while the surface still moves by itself. */
  const near = computed(() => {
    const positionsMm = shape.value?.drags ? shape.value.controlMesh.positionsMm : [];
    const gaps = Array.from({ length: positionsMm.length / 3 }, (_, vertex) =>
      distance(pointAt(positionsMm, vertex), view.cursorMm),
    );
    // One that has been dragged away keeps its handle.
    if (chosen.value !== undefined && chosen.value < gaps.length) gaps[chosen.value] = 0;
    return [...gaps.keys()].sort((a, b) => gaps[a] - gaps[b]).slice(0, HANDLES);
  });
  watch(
    () => view.cursorMm,
    () => (chosen.value = undefined),
  );

  function hold(vertex: number, toMm: Vec3): void {
    if (!isReleased) [held.value, chosen.value] = [{ vertex, toMm }, vertex];
  }

  /** Adds the drag to the evolution as one more step, and to the document as one step of undo. */
  async function release(): Promise<void> {
    if (isReleased || !held.value || !surface.value || !shape.value?.drags) return;
    const { id, recipe, step: afterStep } = surface.value;
    const drag = { fromMm: pointAt(shape.value.controlMesh.positionsMm, held.value.vertex), toMm: held.value.toMm };
    const model = { kind: 'gbbs' as const, drags: [...shape.value.drags, drag] };
    const earlier = recipe.amendments.filter((amendment) => amendment.afterStep < afterStep);
    const amendments = [...earlier, { afterStep, settings: { ...(earlier.at(-1) ?? recipe).settings, model } }];
    const next = {
      id,
      scan: surfaces.active?.scan,
      recipe: { settings: recipe.settings, amendments },
      step: afterStep,
    };
    isReleased = true;
    try {
      const { step } = await jobs.run('Moving the control point', (options) =>
        request(
          'evolution.advance',
          { surface: next, mostSteps: 1, budgetMs: 0, breakpoints: { events: [] } },
          options,
        ),
      );
      const settings = { ...surfaces.settings, model };
      surfaces.change('Move control point', id, { settings, run: { ...next.recipe, step } });
      await nextTick();
      await Promise.all([frames.settled(id), latest.settled()]);
    } finally {
      [held.value, isReleased] = [undefined, false];
    }
  }
  addEventListener('pointerup', release);
  onScopeDispose(() => removeEventListener('pointerup', release));

  const selected = computed(() => near.value.at(0));
  return { shape, near, selected, positionOf, hold, release, preview: computed(() => preview.value?.value) };
}
