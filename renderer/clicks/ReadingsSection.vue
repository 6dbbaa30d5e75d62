<script setup lang="ts">
import { CircleX, MapPin } from '@lucide/vue';
import { ElButton } from 'element-plus';
import { onUnmounted } from 'vue';
import { formatVolume } from '../format';
import { usePointerStore } from '../pointer/pointer-tool';
import { useToolboxStore } from '../pointer/toolbox';
import { useSurfaceStore } from '../stores/surfaces';
import { useViewStore } from '../stores/view';
import PanelSection from '../widgets/PanelSection.vue';
import { useClickStore } from './clicks';
import { useReadingStore } from './readings';
import ReadingThumbnail from './ReadingThumbnail.vue';

const CORRECTIONS = [
  { tool: 'seed', name: 'This too', icon: MapPin, title: 'Click what is missing (S)' },
  { tool: 'exclude', name: 'Not this', icon: CircleX, title: 'Click what does not belong (X, or Alt-click)' },
];

const [surfaces, readings, clicks, view] = [useSurfaceStore(), useReadingStore(), useClickStore(), useViewStore()];
const [toolbox, pointer] = [useToolboxStore(), usePointerStore()];
const stopPointing = () => (readings.pointed = undefined);
onUnmounted(stopPointing);

function choose(number: number): void {
  stopPointing();
  clicks.choose(number);
}
</script>

<template>
  <PanelSection
    v-if="surfaces.settings.seedsMm.length > 0"
    title="Is this what you mean?"
    :aside="readings.all.length > 1 ? 'V takes the next' : undefined"
  >
    <div v-if="readings.all.length > 0" class="readings" role="group" aria-label="Readings">
      <button
        v-for="{ number, region, isOutdated } in readings.all"
        :key="number"
        class="entry"
        :class="{ outdated: isOutdated }"
        :aria-label="`Reading ${number}`"
        :aria-pressed="number === readings.candidate"
        :title="`Reading ${number}. Its volume is a rough one, from before any surface is built.`"
        @click="choose(number)"
        @pointerenter="readings.pointed = number"
        @pointerleave="stopPointing"
      >
        <ReadingThumbnail :region :seed-mm="surfaces.settings.seedsMm[0]" />
        <span class="note clipped"
          >~{{ formatVolume(Number(region.volumeMm3.toPrecision(2)), view.isAnatomical) }}</span
        >
      </button>
    </div>
    <p v-if="readings.refusal" class="note warning">{{ readings.refusal }}</p>
    <div class="row">
      <ElButton
        v-for="{ tool, name, icon, title } in CORRECTIONS"
        :key="tool"
        class="grow"
        size="small"
        plain
        :title
        :type="pointer.tool?.id === tool ? 'primary' : undefined"
        :aria-pressed="pointer.tool?.id === tool"
        @click="toolbox.takeUp(pointer.tool?.id === tool ? 'navigate' : tool)"
      >
        <component :is="icon" :size="14" />{{ name }}
      </ElButton>
    </div>
  </PanelSection>
</template>

<style scoped>
.readings {
  display: grid;
  grid-template-columns: repeat(4, minmax(0, 1fr));
  gap: 2px;
  margin-inline: -3px;
}

.entry {
  flex-direction: column;
  gap: 2px;
  padding: 3px;
}

.entry[aria-pressed='true'] {
  box-shadow: inset 0 0 0 1.5px var(--el-color-primary);
}

.entry > .note {
  max-width: 100%;
  font-size: 11px;
}

.outdated {
  opacity: 0.45;
}
</style>
