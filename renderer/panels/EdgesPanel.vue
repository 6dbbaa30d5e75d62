<script setup lang="ts">
import { ElButton, ElSlider } from 'element-plus';
import { computed, shallowRef, watch } from 'vue';
import type { EdgeSettings, Layer } from '../../src-core/host/protocol/project';
import { spacingOf } from '../../src-core/volume/affine';
import { formatNumber } from '../format';
import { EDGE_COLOUR, useEdgeStore } from '../stores/edges';
import { useScanStore } from '../stores/scan';
import { SPEED_COLOUR, WEAK_EDGE_COLOUR } from '../stores/slices';
import { useSurfaceStore } from '../stores/surfaces';
import { useViewStore } from '../stores/view';
import FieldRow from '../widgets/FieldRow.vue';
import NumberField from '../widgets/NumberField.vue';
import PanelSection from '../widgets/PanelSection.vue';
import ViewSwitch from '../widgets/ViewSwitch.vue';
import RunControls from './RunControls.vue';
import StopFields from './StopFields.vue';

const LAYER_LOOKS: Record<Layer, { name: string; colours?: string[] }> = {
  scan: { name: 'Scan' },
  smoothed: { name: 'Smoothed' },
  gradient: { name: 'Gradient magnitude' },
  thinned: { name: 'Thinned' },
  classified: { name: 'Weak and strong edges', colours: [WEAK_EDGE_COLOUR, EDGE_COLOUR] },
  edges: { name: 'Final edges', colours: [EDGE_COLOUR] },
  speed: { name: 'Speed of the surface', colours: [SPEED_COLOUR] },
};
/** A slider reaches this many voxels of blur, or this many times the automatic high threshold. */
const SLIDER_REACH = 5;
const SLIDER_STEPS = 100;

const [view, edges, scan, surfaces] = [useViewStore(), useEdgeStore(), useScanStore(), useSurfaceStore()];

// The reach follows only automatic thresholds: one that followed the slider would run away under the pointer.
const thresholdReach = shallowRef<number>();
watch(
  () => edges.inForce,
  (inForce) => {
    const automatic = edges.given.high === undefined && edges.given.low === undefined;
    if (inForce && (automatic || !thresholdReach.value)) thresholdReach.value = SLIDER_REACH * (inForce.high || 1);
  },
  { immediate: true },
);

const controls = computed(() => {
  const finestMm = scan.grid ? Math.min(...spacingOf(scan.grid.affine)) : 1;
  const control = (key: keyof EdgeSettings, label: string, unit: string, reach = 1) => {
    const value = edges.given[key] ?? edges.inForce?.[key];
    return { key, label, unit, value, perStep: reach / SLIDER_STEPS };
  };
  return [
    control('sigmaMm', 'Sigma', 'mm', SLIDER_REACH * finestMm),
    control('low', 'Low threshold', '/mm', thresholdReach.value),
    control('high', 'High threshold', '/mm', thresholdReach.value),
  ];
});

/** Neither threshold passes the other: it takes it along. */
function change(key: keyof EdgeSettings, value: number | undefined): void {
  const next = { ...edges.given, [key]: value && Number(value.toPrecision(3)) };
  const crossed = next.low !== undefined && next.high !== undefined && next.low > next.high;
  edges.change(crossed ? { ...next, low: next[key], high: next[key] } : next);
  if (view.layer === 'scan' || view.layer === 'speed') view.layer = 'edges';
}
</script>

<template>
  <PanelSection title="Layer">
    <div class="stack layers">
      <button
        v-for="({ name, colours }, layer) in LAYER_LOOKS"
        :key="layer"
        class="entry"
        :aria-pressed="view.layer === layer"
        @click="view.layer = layer"
      >
        <span class="grow">{{ name }}</span>
        <span v-for="colour in colours" :key="colour" class="key" :style="{ background: colour }" />
      </button>
    </div>
    <p v-if="view.layer === 'speed' && surfaces.settings.seedsMm.length === 0" class="note warning">
      The speed is estimated from a seed. Place one first.
    </p>
    <ViewSwitch name="edgePoints" label="Edge points in 3D" />
  </PanelSection>
  <PanelSection
    title="Edge detector"
    :aside="edges.edgeVoxels === undefined ? undefined : `${formatNumber(edges.edgeVoxels)} edge voxels`"
  >
    <div v-for="{ key, label, unit, value, perStep } in controls" :key>
      <FieldRow :label>
        <NumberField
          :label
          :unit
          :min="0"
          :model-value="edges.given[key]"
          :placeholder="`auto: ${formatNumber(value ?? NaN)}`"
          @update:model-value="change(key, $event)"
        />
      </FieldRow>
      <ElSlider
        size="small"
        :aria-label="`${label} slider`"
        :model-value="Math.min(Math.round((value ?? 0) / perStep), SLIDER_STEPS)"
        :max="SLIDER_STEPS"
        :show-tooltip="false"
        @input="change(key, Number($event) * perStep)"
      />
    </div>
    <ElButton
      size="small"
      :disabled="Object.values(edges.given).every((value) => value === undefined)"
      @click="edges.change({})"
    >
      Choose automatically
    </ElButton>
  </PanelSection>
  <PanelSection title="Surface">
    <StopFields />
    <RunControls v-if="edges.stopSurface" />
    <p v-else class="note">
      To let these edges stop the surface, choose Edges. Until then they change only the layers.
    </p>
  </PanelSection>
</template>

<style scoped>
.layers {
  gap: 0;
  margin: 0 -8px;
}

.entry {
  gap: 4px;
  padding-block: 3px;
}

.key {
  width: 8px;
  height: 8px;
  border-radius: 2px;
}
</style>
