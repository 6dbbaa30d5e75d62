<script setup lang="ts">
import { ElSlider } from 'element-plus';
import { computed } from 'vue';
import type { Histogram } from '../../src-core/host/viewer/histogram';
import { formatNumber } from '../format';
import { useViewStore } from '../stores/view';

/** As many as the rendered voxels have grey levels. */
const STEPS = 255;

const { histogram } = defineProps<{ histogram: Histogram }>();
const view = useViewStore();
const threshold = computed(() => view.threshold ?? histogram.threshold);
const perStep = computed(() => (histogram.high - histogram.low) / STEPS);
const place = computed(() =>
  Math.min(Math.max(Math.round((threshold.value - histogram.low) / perStep.value), 0), STEPS),
);
</script>

<template>
  <div class="row note threshold">
    From
    <ElSlider
      size="small"
      aria-label="Threshold of the volume rendering"
      :model-value="place"
      :max="STEPS"
      :show-tooltip="false"
      @input="view.threshold = histogram.low + Number($event) * perStep"
    />
    <span>{{ formatNumber(threshold, 3) }}</span>
  </div>
</template>

<style scoped>
.threshold {
  position: absolute;
  top: 2px;
  left: 9px;
  width: 170px;
  overflow-wrap: normal;
}

span {
  flex: 0 0 40px;
}
</style>
