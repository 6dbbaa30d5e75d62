<script setup lang="ts">
import { Cloud } from '@lucide/vue';
import { ElDropdownItem, ElSlider } from 'element-plus';
import { computed } from 'vue';
import { renderedRange, transferPresets } from '../contrast/transfer-function';
import { formatNumber } from '../format';
import type { ScanSummary } from '../stores/scan';
import { useViewStore } from '../stores/view';
import { useWorkspaceStore } from '../stores/workspace';
import BarMenu from './bar/BarMenu.vue';

/** As many as the rendered voxels have grey levels. */
const STEPS = 255;

const { summary } = defineProps<{ summary: ScanSummary }>();
const [view, workspace] = [useViewStore(), useWorkspaceStore()];
const presets = computed(() => transferPresets(summary));
const name = computed(() => {
  const shown = JSON.stringify(view.transferFunction);
  return Object.keys(presets.value).find((each) => JSON.stringify(presets.value[each]) === shown) ?? 'Edited';
});

const range = computed(() => renderedRange([], summary));
const perStep = computed(() => (range.value.high - range.value.low) / STEPS);
const start = computed(() => view.transferFunction[0].value);
const place = computed(() => Math.min(Math.max(Math.round((start.value - range.value.low) / perStep.value), 0), STEPS));

function shiftTo(step: number): void {
  if (step === place.value) return;
  const by = range.value.low + step * perStep.value - start.value;
  view.transfer = view.transferFunction.map((point) => ({ ...point, value: point.value + by }));
}
</script>

<template>
  <div class="row note rendering">
    <BarMenu label="Rendering preset" :text="name" :icon="Cloud">
      <ElDropdownItem v-for="(preset, each) in presets" :key="each" @click="view.transfer = preset">
        {{ each }}
      </ElDropdownItem>
      <ElDropdownItem divided @click="workspace.panel = 'volume'">Edit colours and opacity…</ElDropdownItem>
    </BarMenu>
    <ElSlider
      size="small"
      aria-label="Lowest value of the volume rendering"
      :model-value="place"
      :max="STEPS"
      :show-tooltip="false"
      @input="shiftTo(Number($event))"
    />
    <span>from {{ formatNumber(start, 3) }}</span>
  </div>
</template>

<style scoped>
.rendering {
  position: absolute;
  top: 2px;
  left: 4px;
  gap: 10px;
  white-space: nowrap;
}

.el-slider {
  width: 90px;
}
</style>
