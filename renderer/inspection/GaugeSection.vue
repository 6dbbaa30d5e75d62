<script setup lang="ts">
import { Axis3d, X } from '@lucide/vue';
import { ElButton } from 'element-plus';
import { computed } from 'vue';
import type { Gauge, GaugeKind } from '../../src-core/inspection/types';
import type { Pen } from '../figures/pen';
import { useFigures } from '../figures/store';
import { usePointerTool } from '../pointer/pointer-tool';
import { useLatest } from '../stores/latest';
import { useViewStore } from '../stores/view';
import IconButton from '../widgets/IconButton.vue';
import PanelSection from '../widgets/PanelSection.vue';
import FactList from './FactList.vue';
import { usePartFigure } from './part-figure';
import PendingNote from './PendingNote.vue';
import { useInspectionStore } from './store';

const NAMES: Record<GaugeKind, string> = { plane: 'Plane', sphere: 'Sphere', cylinder: 'Cylinder' };

const [inspection, view] = [useInspectionStore(), useViewStore()];
const asked = computed(() => inspection.asked.gauges ?? []);
const pickers = (Object.keys(NAMES) as GaugeKind[]).map((kind) => {
  const picker = usePointerTool({
    id: `gauge-${kind}`,
    hint: `Click the face to fit a ${kind} to, in 3D or on its outline in a slice.`,
    click({ positionMm }) {
      inspection.ask('Add a gauge', { gauges: [...asked.value, { kind, pointMm: positionMm }] });
      picker.putDown();
    },
  });
  return { kind, picker };
});

const { answer, failure, retry } = useLatest(
  'inspection.gauges',
  () => {
    const surface = inspection.paramsFor('gauges')?.surface;
    return surface && { surface, gauges: asked.value };
  },
  { label: 'Fitting gauges', cancelOutdated: true },
);
const result = computed(() => answer.value?.value);

function remove(at: number): void {
  inspection.ask('Delete a gauge', { gauges: asked.value.length > 1 ? asked.value.toSpliced(at, 1) : undefined });
}

function alignViews({ axis, normal, centreMm }: Gauge): void {
  const direction = axis ?? normal;
  if (direction) view.alignTo(direction, centreMm);
  else view.moveCursor(centreMm);
}

function draw(pen: Pen): void {
  result.value?.list.forEach(({ name, colour }, at) => {
    const positionMm = answer.value!.params.gauges[at].pointMm;
    pen.handle({ positionMm, colour, label: name, remove: () => remove(at) });
  });
}
usePartFigure(() => result.value && { vertexColours: result.value.vertexColours });
useFigures(() => [{ kind: 'sketch', draw }]);
</script>

<template>
  <PanelSection title="Gauges">
    <p class="note">Choose a shape and click a face. The shape is fitted to the whole of that face.</p>
    <div class="row">
      <ElButton
        v-for="{ kind, picker } in pickers"
        :key="kind"
        class="grow"
        size="small"
        :type="picker.isActive() ? 'primary' : undefined"
        :aria-pressed="picker.isActive()"
        @click="picker.toggle"
      >
        {{ NAMES[kind] }}
      </ElButton>
    </div>
    <div
      v-for="({ name, colour, gauge, facts, warning }, at) in result?.list"
      :key="at"
      role="group"
      :aria-label="`Gauge ${name}`"
    >
      <div class="row">
        <span class="grow name" :style="{ color: colour }">{{ name }}</span>
        <IconButton v-if="gauge" label="Align the views" :icon="Axis3d" @click="alignViews(gauge)" />
        <IconButton label="Delete the gauge" :icon="X" @click="remove(at)" />
      </div>
      <FactList :facts />
      <p v-if="warning" class="note warning" role="status">{{ warning }}</p>
    </div>
    <PendingNote v-if="asked.length > 0 && !result" :failure @retry="retry" />
    <ElButton v-if="result" size="small" @click="inspection.save({ table: 'gauges' }, 'gauges')">Export CSV</ElButton>
  </PanelSection>
  <PanelSection v-if="result?.relations.length" title="Distances and angles">
    <FactList :facts="result.relations" />
    <ElButton size="small" @click="inspection.save({ table: 'relations' }, 'gauges')">Export CSV</ElButton>
  </PanelSection>
</template>

<style scoped>
.name {
  font-size: 12px;
  font-weight: 600;
}
</style>
