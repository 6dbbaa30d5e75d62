<script setup lang="ts">
import { computed } from 'vue';
import type { ColouredMap } from '../../src-core/pipeline/inspection/maps';
import { toCss } from '../figures/colours';
import { formatNumber } from '../format';
import { useInspectionStore } from './store';

const { map } = defineProps<{ map: ColouredMap }>();
const inspection = useInspectionStore();
const edge = (bin: number) => Number((map.histogram.fromMm + bin * map.histogram.stepMm).toFixed(9));
const bars = computed(() => {
  const { areasMm2 } = map.histogram;
  const most = Math.max(...areasMm2);
  return areasMm2.map((area, bin) => ({
    // The rare extremes are what matters, so no bin that holds anything vanishes.
    style: { height: area > 0 ? `max(2px, ${(100 * area) / most}%)` : 0, background: toCss(map.binColours[bin]) },
    title: `${edge(bin)} to ${edge(bin + 1)} ${inspection.unit()}: ${formatNumber(area, 3)} ${inspection.unit('²')}`,
  }));
});
</script>

<template>
  <div role="img" aria-label="Histogram of the area">
    <div class="bars">
      <div v-for="({ style, title }, bin) in bars" :key="bin" :title><div :style /></div>
    </div>
    <div class="row note ends">
      <span>{{ edge(0) }}</span>
      <span>{{ edge(bars.length) }} {{ inspection.unit() }}</span>
    </div>
  </div>
</template>

<style scoped>
.bars {
  display: flex;
  height: 64px;
  border-bottom: 1px solid var(--line);
}

.bars > div {
  display: grid;
  flex: 1;
  align-items: end;
}

.ends {
  justify-content: space-between;
}
</style>
