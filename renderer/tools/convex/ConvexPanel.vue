<script setup lang="ts">
import { ElButton, ElCheckbox } from 'element-plus';
import { computed, shallowRef, watch } from 'vue';
import { normalAt } from '../../../src-core/bezier/patch';
import type { PointSource } from '../../../src-core/host/tasks/convex';
import { add, cross, scale, subtract, type Vec3 } from '../../../src-core/volume/vec3';
import { request } from '../../bridge/connection';
import { exportFile } from '../../bridge/export-file';
import { useFigures, useStandIn } from '../../figures/store';
import { baseName, formatNumber } from '../../format';
import { useFrameStore } from '../../stores/frames';
import { useJobStore } from '../../stores/jobs';
import { useLatest } from '../../stores/latest';
import { useViewStore } from '../../stores/view';
import { extentOf } from '../../views/scan-extent';
import { framing, lookingFrom } from '../../views/scene/camera';
import FieldRow from '../../widgets/FieldRow.vue';
import NumberField from '../../widgets/NumberField.vue';
import PanelSection from '../../widgets/PanelSection.vue';
import ChoiceButtons from '../ChoiceButtons.vue';
import { besideOffset, COLOURINGS, fitFigures, PAINT_COLOUR } from './fit-figures';
import FitFacts from './FitFacts.vue';
import { usePointSource } from './use-point-source';

const FORMATS = ['JSON', 'STL', 'STEP'];

const [frames, view, jobs] = [useFrameStore(), useViewStore(), useJobStore()];
const { source, isStroking, brush, brushMm, usualBrushMm, load, clear, setDecimalMark } = usePointSource();
const colouring = shallowRef<(typeof COLOURINGS)[number]>('Curvature');
/** Where the unconstrained patch is shown, if it is. */
const offsetMm = shallowRef<Vec3>();

const paint = useLatest(
  'convex.points',
  () => (brush.isActive() && source.value && 'dabs' in source.value ? { source: source.value } : undefined),
  {
    label: 'Painting',
  },
).answer;
const { answer } = useLatest(
  'convex.fit',
  () => (source.value && !isStroking.value ? { source: source.value } : undefined),
  {
    label: 'Fitting the convex patch',
    cancelOutdated: true,
  },
);
const result = computed(() => answer.value?.value);
const fitted = computed(() => result.value?.fitted);
const shown = computed(() => (brush.isActive() ? undefined : fitted.value));

/** Looks at the patch from its convex side, with room for the other beside it if that is wanted. */
function face(beside: boolean): void {
  if (!fitted.value) return;
  const { controlPointsMm, positionsMm } = fitted.value.patch;
  const { centreMm, radiusMm } = extentOf([positionsMm]);
  const eye = add(centreMm, normalAt(controlPointsMm, 0.5, 0.5));
  const camera = lookingFrom(eye, centreMm, subtract(controlPointsMm[0][3], controlPointsMm[0][0]));
  offsetMm.value = beside ? besideOffset(fitted.value, cross(camera.forward, camera.up)) : undefined;
  const middle = add(centreMm, scale(offsetMm.value ?? [0, 0, 0], 0.5));
  view.camera = framing(camera, { centreMm: middle, radiusMm: (beside ? 1.5 : 1) * radiusMm });
  view.show('planes', false);
}
watch(shown, () => {
  if (offsetMm.value || (source.value && 'path' in source.value)) face(offsetMm.value !== undefined);
});

useFigures(() =>
  paint.value ? [{ kind: 'points', positionsMm: paint.value.value, colour: PAINT_COLOUR, sizePx: 5 }] : [],
);
useFigures(() => (shown.value ? fitFigures(shown.value, colouring.value, offsetMm.value) : []));
// The patch lies in the surface, which would flicker through it.
useStandIn(() => shown.value !== undefined);
useFigures(() => {
  const mesh = shown.value && !offsetMm.value && frames.active?.frame.mesh;
  return mesh ? [{ kind: 'mesh', ...mesh, colour: '#9aa3b0', opacity: 0.2 }] : [];
});

function exportAs(format: string, from: PointSource) {
  const ending = format.toLowerCase();
  return exportFile(`Convex patch.${ending}`, { name: format, extensions: [ending] }, (path) =>
    jobs.run('Exporting', (options) => request('convex.write', { source: from, path }, options)),
  );
}
</script>

<template>
  <PanelSection title="Points" :aside="fitted && formatNumber(fitted.pointsMm.length / 3)">
    <div class="row">
      <ElButton
        class="grow"
        size="small"
        :type="brush.isActive() ? 'primary' : undefined"
        :disabled="!frames.active"
        @click="brush.toggle"
      >
        {{ brush.isActive() ? 'Show the patch' : 'Paint' }}
      </ElButton>
      <ElButton size="small" @click="load">Load…</ElButton>
      <ElButton size="small" :disabled="!source" @click="clear">Clear</ElButton>
    </div>
    <FieldRow v-if="brush.isActive()" label="Brush radius">
      <NumberField v-model="brushMm" label="Brush radius" unit="mm" :min="0" :placeholder="String(usualBrushMm)" />
    </FieldRow>
    <p v-if="!source" class="note">
      Paint a part of an inflated surface, or load a table of points or 3D Slicer markups.
    </p>
    <p v-else-if="'path' in source" class="note clipped">{{ baseName(source.path) }}</p>
    <p v-for="warning in result?.warnings" :key="warning" class="note warning">{{ warning }}</p>
    <div v-if="result?.needsDecimalMark" class="row">
      <ElButton class="grow" size="small" @click="setDecimalMark('.')">Decimal point</ElButton>
      <ElButton class="grow" size="small" @click="setDecimalMark(',')">Decimal comma</ElButton>
    </div>
  </PanelSection>
  <PanelSection v-if="answer && fitted" title="Fit">
    <FitFacts :fitted />
    <template v-if="shown">
      <ChoiceButtons v-model="colouring" label="Colour by" :choices="COLOURINGS" />
      <ElCheckbox
        size="small"
        label="Beside the unconstrained fit"
        :model-value="offsetMm !== undefined"
        @change="face($event === true)"
      />
    </template>
    <div class="row">
      <span class="note">Export</span>
      <ElButton
        v-for="format in FORMATS"
        :key="format"
        class="grow"
        size="small"
        :aria-label="`Export ${format}`"
        @click="exportAs(format, answer.params.source)"
      >
        {{ format }}
      </ElButton>
    </div>
  </PanelSection>
</template>
