<script setup lang="ts">
import { ElOption, ElSelect, ElSlider } from 'element-plus';
import { computed } from 'vue';
import type { Overlay } from '../../src-core/host/protocol/project';
import { COLOUR_MAPS } from '../contrast/colour-maps';
import { seriesTitle } from '../contrast/scan-kind';
import { useScanStore } from '../stores/scan';
import { useViewStore } from '../stores/view';
import FieldRow from '../widgets/FieldRow.vue';
import PanelSection from '../widgets/PanelSection.vue';
import WarningNote from '../widgets/WarningNote.vue';
import WindowFields from './WindowFields.vue';

const [scan, view] = [useScanStore(), useViewStore()];
const second = computed(() => scan.byId(view.overlay?.scan)?.summary);
const change = (changes: Partial<Overlay>) => void (view.overlay &&= { ...view.overlay, ...changes });
</script>

<template>
  <PanelSection v-if="view.overlay && second" title="Overlay">
    <p class="note">{{ seriesTitle(second) }}, at the position that its files state.</p>
    <WarningNote v-for="text in second.warnings" :key="text" :subject="view.overlay.scan" :text />
    <FieldRow label="Colours">
      <ElSelect
        size="small"
        aria-label="Colours of the overlay"
        :model-value="view.overlay.colourMap"
        @change="change({ colourMap: $event })"
      >
        <ElOption v-for="({ name }, id) in COLOUR_MAPS" :key="id" :value="id" :label="name" />
      </ElSelect>
    </FieldRow>
    <FieldRow label="Opacity">
      <ElSlider
        size="small"
        aria-label="Opacity of the overlay"
        :model-value="Math.round(100 * view.overlay.opacity)"
        :format-tooltip="(percent: number) => `${percent}%`"
        @input="change({ opacity: Number($event) / 100 })"
      />
    </FieldRow>
    <WindowFields
      name="Overlay"
      :histogram="second.histogram"
      :model-value="view.overlay.window"
      @update:model-value="change({ window: $event })"
    />
  </PanelSection>
</template>
