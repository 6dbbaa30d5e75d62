<script setup lang="ts">
import { Trash2 } from '@lucide/vue';
import { ElColorPicker } from 'element-plus';
import { computed, shallowRef } from 'vue';
import type { TransferPoint } from '../../src-core/host/protocol/project';
import { histogramOutline } from '../contrast/histogram-outline';
import { renderedRange, transferAt } from '../contrast/transfer-function';
import { formatNumber } from '../format';
import { screenPoint } from '../pointer/gestures';
import type { ScanSummary } from '../stores/scan';
import { useViewStore } from '../stores/view';
import IconButton from '../widgets/IconButton.vue';
import NumberField from '../widgets/NumberField.vue';
import PanelSection from '../widgets/PanelSection.vue';

const { summary } = defineProps<{ summary: ScanSummary }>();
const view = useViewStore();
const chosenAt = shallowRef(0);
const points = computed(() => view.transferFunction);
const chosen = computed(() => Math.min(chosenAt.value, points.value.length - 1));
const range = computed(() => renderedRange(points.value, summary));
let dragging = false;

// Height is the square root of opacity, since the faint end is where the picture changes most.
const placeOf = ({ value, opacity }: TransferPoint) => [
  (value - range.value.low) / (range.value.high - range.value.low),
  1 - Math.sqrt(opacity),
];

const CURVE_SAMPLES = 200;
const curve = computed(() => {
  const { low, high } = range.value;
  const heights = Array.from({ length: CURVE_SAMPLES + 1 }, (_, at) => {
    const { opacity } = transferAt(points.value, low + ((high - low) * at) / CURVE_SAMPLES);
    return `L${at / CURVE_SAMPLES} ${1 - Math.sqrt(opacity)}`;
  });
  return `M0 1${heights.join('')}V1Z`;
});

function pointUnder(event: PointerEvent): Omit<TransferPoint, 'colour'> {
  const { clientWidth, clientHeight } = event.currentTarget as Element;
  const [x, y] = screenPoint(event).map((px, axis) => Math.min(Math.max(px / [clientWidth, clientHeight][axis], 0), 1));
  return { value: range.value.low + x * (range.value.high - range.value.low), opacity: (1 - y) ** 2 };
}

function place(point: TransferPoint, others: readonly TransferPoint[]): void {
  view.transfer = [...others, point].sort((a, b) => a.value - b.value);
  chosenAt.value = view.transfer.indexOf(point);
}
const othersThanChosen = () => points.value.toSpliced(chosen.value, 1);
const change = (changes: Partial<TransferPoint>) =>
  place({ ...points.value[chosen.value], ...changes }, othersThanChosen());

function press(event: PointerEvent): void {
  (event.currentTarget as Element).setPointerCapture(event.pointerId);
  dragging = true;
  const pressed = (event.target as HTMLElement).dataset.point;
  if (pressed !== undefined) return void (chosenAt.value = Number(pressed));
  const added = pointUnder(event);
  const channels = transferAt(points.value, added.value).colour.map((part) => Math.round(part).toString(16));
  place({ ...added, colour: `#${channels.map((part) => part.padStart(2, '0')).join('')}` }, points.value);
}
</script>

<template>
  <PanelSection title="Volume rendering">
    <div
      class="graph"
      role="group"
      aria-label="Transfer function"
      @pointerdown="press"
      @pointermove="dragging && change(pointUnder($event))"
      @lostpointercapture="dragging = false"
    >
      <svg viewBox="0 0 1 1" preserveAspectRatio="none" aria-hidden="true">
        <linearGradient id="transfer-colours">
          <stop v-for="(point, at) in points" :key="at" :offset="placeOf(point)[0]" :stop-color="point.colour" />
        </linearGradient>
        <path :d="histogramOutline(summary.histogram, range.low, range.high)" fill="#39414d" />
        <path :d="curve" fill="url(#transfer-colours)" fill-opacity="0.6" />
      </svg>
      <button
        v-for="(point, at) in points"
        :key="at"
        :data-point="at"
        :aria-label="`Point ${at + 1}`"
        :aria-pressed="at === chosen"
        :style="{ left: `${100 * placeOf(point)[0]}%`, top: `${100 * placeOf(point)[1]}%`, background: point.colour }"
        @focus="chosenAt = at"
      />
    </div>
    <div class="row note">
      <span class="grow">{{ formatNumber(range.low, 3) }}</span>
      {{ formatNumber(range.high, 3) }}
    </div>
    <div class="row">
      <ElColorPicker
        size="small"
        color-format="hex"
        aria-label="Colour of the point"
        :model-value="points[chosen].colour"
        :clearable="false"
        :persistent="false"
        @change="$event && change({ colour: $event })"
      />
      <NumberField
        label="Value of the point"
        :model-value="Number(points[chosen].value.toPrecision(4))"
        @update:model-value="$event !== undefined && change({ value: $event })"
      />
      <NumberField
        label="Opacity of the point"
        unit="% opaque"
        :min="0"
        :max="100"
        :model-value="Number((100 * points[chosen].opacity).toPrecision(2))"
        @update:model-value="change({ opacity: ($event ?? 0) / 100 })"
      />
      <IconButton
        label="Delete the point"
        :icon="Trash2"
        :disabled="points.length <= 2"
        @click="view.transfer = othersThanChosen()"
      />
    </div>
    <p class="note">The curve gives each value its colour and opacity. Drag a point, or click to add one.</p>
  </PanelSection>
</template>

<style scoped>
.graph {
  position: relative;
  height: 84px;
  margin: 4px 4px 0;
  background: var(--ground);
  cursor: crosshair;
  touch-action: none;
}

svg {
  display: block;
  width: 100%;
  height: 100%;
  pointer-events: none;
}

.graph button {
  position: absolute;
  width: 12px;
  height: 12px;
  padding: 0;
  border: 1.5px solid #000;
  border-radius: 50%;
  cursor: grab;
  translate: -50% -50%;
}

.graph button[aria-pressed='true'] {
  box-shadow: 0 0 0 2px var(--accent);
}
</style>
