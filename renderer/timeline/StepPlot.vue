<script setup lang="ts">
import uPlot from 'uplot';
import 'uplot/dist/uPlot.min.css';
import { computed, onUnmounted, useTemplateRef } from 'vue';
import type { StepSummary } from '../../src-core/balloon/types';
import { formatNumber } from '../format';
import { screenPoint } from '../pointer/gestures';
import { drawOnChange, useViewSize } from '../views/drawing';

const { steps, step, field, colour } = defineProps<{
  steps: readonly StepSummary[];
  step: number;
  field: 'volumeMm3' | 'motionMm' | 'energyMm2' | 'patches';
  name: string;
  unit: string;
  colour: string;
}>();
const emit = defineEmits<{ pick: [step: number] }>();

const area = useTemplateRef('area');
const size = useViewSize(area);
const last = computed(() => Math.max(steps.length - 1, 1));
let plot: uPlot | undefined;

drawOnChange(() => {
  const { width, height } = size.value;
  if (!area.value || width === 0) return;
  plot ??= new uPlot(
    {
      width,
      height,
      padding: [2, 0, 1, 0],
      axes: [{ show: false }, { show: false }],
      legend: { show: false },
      cursor: { show: false },
      scales: { x: { time: false, range: () => [0, last.value] }, y: { range: (_, __, most) => [0, most || 1] } },
      series: [{}, { stroke: colour, fill: `${colour}22`, width: 1.25, points: { show: false } }],
    },
    [[], []],
    area.value,
  );
  plot.setSize({ width, height });
  plot.setData([steps.map((each) => each.step), steps.map((each) => each[field])]);
});
onUnmounted(() => plot?.destroy());

function pick(event: PointerEvent): void {
  if (event.buttons === 1) emit('pick', Math.round((last.value * screenPoint(event)[0]) / size.value.width));
}
</script>

<template>
  <figure :aria-label="`${name} plot`">
    <figcaption class="row">
      <span class="grow">{{ name }}</span>
      <span v-if="steps[step]" class="value">{{ formatNumber(steps[step][field], 3) }} {{ unit }}</span>
    </figcaption>
    <div ref="area" class="area" @pointerdown="pick" @pointermove="pick">
      <span v-if="steps[step]" class="now" :style="{ left: `${(100 * step) / last}%` }" />
    </div>
  </figure>
</template>

<style scoped>
figure {
  margin: 0;
  color: var(--muted);
  font-size: 11px;
}

.value {
  color: var(--text);
}

.area {
  position: relative;
  height: 32px;
  border-bottom: 1px solid var(--line);
  cursor: col-resize;
}

.now {
  position: absolute;
  height: 100%;
  border-left: 1px solid #ffffff99;
}
</style>
