<script setup lang="ts">
import { computed } from 'vue';
import { COLOUR_MAPS } from '../../contrast/colour-maps';
import { formatNumber } from '../../format';
import { useViewStore } from '../../stores/view';
import { useWorkspaceStore } from '../../stores/workspace';

const [view, workspace] = [useViewStore(), useWorkspaceStore()];
const key = computed(() => {
  if (!view.overlay) return undefined;
  const { window, colourMap } = view.overlay;
  const [low, high] = [-1, 1].map((side) => formatNumber(window.level + (side * window.width) / 2, 3));
  return { low, high, background: `linear-gradient(to right, ${COLOUR_MAPS[colourMap].ramp.join()})` };
});
</script>

<template>
  <button
    v-if="key"
    class="icon-button"
    title="Change the overlay’s colours, range and opacity"
    :aria-label="`The overlay’s colours run from ${key.low} to ${key.high}`"
    @click="workspace.panel = 'volume'"
  >
    {{ key.low }}<span :style="{ background: key.background }" />{{ key.high }}
  </button>
</template>

<style scoped>
span {
  width: 56px;
  height: 8px;
  border-radius: 2px;
}
</style>
