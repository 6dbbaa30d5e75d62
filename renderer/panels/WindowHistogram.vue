<script setup lang="ts">
import { computed } from 'vue';
import type { GreyWindow } from '../../src-core/host/protocol/project';
import type { Histogram } from '../../src-core/host/viewer/histogram';
import { histogramOutline } from '../contrast/histogram-outline';
import { formatNumber } from '../format';
import { screenPoint } from '../pointer/gestures';

/** How near an end of the window a press must be to take that end, as a share of the histogram's width. */
const GRIP_SHARE = 0.04;

/** `flat` leaves out the ramp of greys, where the two ends are a threshold's. */
const { histogram } = defineProps<{ histogram: Histogram; label: string; flat?: boolean }>();
const window = defineModel<GreyWindow>({ required: true });
const span = computed(() => histogram.max - histogram.min);

const outline = computed(() => histogramOutline(histogram));

const ends = computed(() =>
  [-1, 1].map((side) => (window.value.level + (side * window.value.width) / 2 - histogram.min) / span.value),
);
const shareAt = (event: PointerEvent) => screenPoint(event)[0] / (event.currentTarget as Element).clientWidth;

let drag: ((share: number) => number[]) | undefined;

function press(event: PointerEvent): void {
  (event.currentTarget as Element).setPointerCapture(event.pointerId);
  const [start, [low, high]] = [shareAt(event), ends.value];
  if (start < Math.max(low, 0) + GRIP_SHARE) drag = (share) => [share, high];
  else if (start > Math.min(high, 1) - GRIP_SHARE) drag = (share) => [low, share];
  else drag = (share) => [low + share - start, high + share - start];
}

function move(event: PointerEvent): void {
  const [low, high] = drag?.(shareAt(event)) ?? [];
  if (high > low)
    window.value = { width: (high - low) * span.value, level: histogram.min + ((low + high) / 2) * span.value };
}
</script>

<template>
  <div>
    <svg
      viewBox="0 0 1 1"
      preserveAspectRatio="none"
      role="img"
      :aria-label="label"
      @pointerdown="press"
      @pointermove="move"
      @lostpointercapture="drag = undefined"
    >
      <path :d="outline" fill="#566070" />
      <rect :x="ends[0]" y="-1" :width="ends[1] - ends[0]" height="3" />
      <line v-if="!flat" :x1="ends[0]" y1="1" :x2="ends[1]" y2="0" />
    </svg>
    <div class="row note">
      <span class="grow">{{ formatNumber(histogram.min) }}</span>
      {{ formatNumber(histogram.max) }}
    </div>
  </div>
</template>

<style scoped>
svg {
  display: block;
  width: 100%;
  height: 76px;
  border-radius: 6px;
  background: var(--ground);
  cursor: ew-resize;
  touch-action: none;
}

rect,
line {
  fill: var(--accent-wash);
  stroke: var(--accent);
  vector-effect: non-scaling-stroke;
}

rect {
  stroke-width: 2;
}
</style>
