import { computed, shallowRef } from 'vue';
import * as z from 'zod/mini';
import type { PointSource } from '../../../src-core/host/tasks/convex';
import type { Dab } from '../../../src-core/models/convex/painted-points';
import { distance } from '../../../src-core/volume/vec3';
import { bridge } from '../../bridge/connection';
import { usePointerTool, type Hit } from '../../pointer/pointer-tool';
import { useFrameStore } from '../../stores/frames';
import { useScanStore } from '../../stores/scan';
import { useToolState } from '../../stores/tool-state';
import { extentOf } from '../../views/scan-extent';

const dab = z.object({
  centreMm: z.readonly(z.tuple([z.number(), z.number(), z.number()])),
  radiusMm: z.number().check(z.positive()),
});
const file = z.object({ path: z.string(), loadedAt: z.number(), decimalMark: z.optional(z.enum(['.', ','])) });
const schema = z.object({ dabs: z.optional(z.array(dab)), file: z.optional(file) });

/** The brush starts at this share of the surface's radius. */
const BRUSH_SHARE = 0.12;
/** A stroke leaves a dab every this share of the brush's radius. */
const DAB_PITCH = 0.3;

/** Where the points come from: paint on the active surface, or a file. */
export function usePointSource() {
  const [frames, scan] = [useFrameStore(), useScanStore()];
  const { state, set } = useToolState('convex', schema);
  const stroke = shallowRef<Dab[]>([]);
  const brushMm = shallowRef<number>();
  const usualBrushMm = computed(() => {
    const mesh = frames.active?.frame.mesh;
    return Number(
      Math.max(mesh ? BRUSH_SHARE * extentOf([mesh.positionsMm]).radiusMm : 0, 2 * scan.voxelMm).toPrecision(2),
    );
  });
  const dabs = computed(() => [...(state.value?.dabs ?? []), ...stroke.value]);

  function touch({ positionMm }: Hit): void {
    const radiusMm = brushMm.value || usualBrushMm.value;
    const last = stroke.value.at(-1);
    if (last && distance(last.centreMm, positionMm) < DAB_PITCH * radiusMm) return;
    stroke.value = [...stroke.value, { centreMm: positionMm, radiusMm }];
  }

  function lift(hit: Hit): void {
    touch(hit);
    set('Paint', { dabs: dabs.value });
    stroke.value = [];
  }

  const brush = usePointerTool({
    id: 'convex-brush',
    hint: 'Drag over the surface to paint it. Drag beside it to turn the view.',
    click: lift,
    drag: (hit, start) => [...(stroke.value.length > 0 ? [] : [start]), hit].forEach(touch),
    release: lift,
    leave: () => (stroke.value = []),
  });

  async function load(): Promise<void> {
    const path = await bridge.chooseToOpen({ title: 'Load points', pick: 'file' });
    if (path === null) return;
    brush.putDown();
    set('Load points', { file: { path, loadedAt: Date.now() } });
  }

  return {
    source: computed((): PointSource | undefined => {
      if (dabs.value.length === 0) return state.value?.file;
      return frames.resting && { surface: frames.resting, dabs: dabs.value };
    }),
    isStroking: computed(() => stroke.value.length > 0),
    brush,
    brushMm,
    usualBrushMm,
    load,
    clear: () => set('Clear points', undefined),
    setDecimalMark: (decimalMark: '.' | ',') =>
      set('Load points', { file: state.value?.file && { ...state.value.file, decimalMark } }),
  };
}
