<script setup lang="ts">
import { ElSlider } from 'element-plus';
import { computed } from 'vue';
import { DEFAULT_STIFFNESS, MOST_STIFFNESS } from '../../src-core/host/protocol/evolution';
import { useEdgeStore } from '../stores/edges';
import { useSurfaceStore } from '../stores/surfaces';
import ChoiceButtons from '../tools/ChoiceButtons.vue';
import FieldRow from '../widgets/FieldRow.vue';
import NumberField from '../widgets/NumberField.vue';

const SOURCES = ['Region', 'Edges'] as const;
/** Stiffer surfaces are seldom wanted, and can be typed. */
const SLIDER_REACH = 4;

const [surfaces, edges] = [useSurfaceStore(), useEdgeStore()];
const source = computed({
  get: () => (edges.stopSurface ? 'Edges' : 'Region'),
  set: (chosen) => edges.chooseStop(chosen === 'Edges'),
});
const stiffness = computed(() => surfaces.settings.stiffness ?? DEFAULT_STIFFNESS);

function changeStiffness(value = DEFAULT_STIFFNESS): void {
  const stiffness = value === DEFAULT_STIFFNESS ? undefined : value;
  surfaces.changeSettings('Change stiffness', { stiffness });
}
</script>

<template>
  <FieldRow
    label="Stop at"
    help="The end of the region that the seeds suggest, or the edges as the Edges panel shows them."
  >
    <ChoiceButtons v-model="source" class="grow" label="Stop at" :choices="SOURCES" />
  </FieldRow>
  <FieldRow label="Stiffness" help="A stiffer surface spans wider gaps in its boundary. At 0 it goes through any gap.">
    <ElSlider
      class="grow"
      size="small"
      aria-label="Stiffness slider"
      :model-value="Math.min(stiffness, SLIDER_REACH)"
      :max="SLIDER_REACH"
      :step="0.25"
      :show-tooltip="false"
      @input="changeStiffness(Number($event))"
    />
    <div class="typed">
      <NumberField
        label="Stiffness"
        :min="0"
        :max="MOST_STIFFNESS"
        :model-value="stiffness"
        @update:model-value="changeStiffness"
      />
    </div>
  </FieldRow>
</template>

<style scoped>
.typed {
  display: flex;
  flex: 0 0 48px;
  margin-left: 6px;
}
</style>
