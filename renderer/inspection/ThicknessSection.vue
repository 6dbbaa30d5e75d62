<script setup lang="ts">
import { X } from '@lucide/vue';
import { ElButton } from 'element-plus';
import { computed } from 'vue';
import type { Pen } from '../figures/pen';
import { midpoint } from '../figures/shapes';
import { useFigures } from '../figures/store';
import { useLatest } from '../stores/latest';
import FieldRow from '../widgets/FieldRow.vue';
import IconButton from '../widgets/IconButton.vue';
import NumberField from '../widgets/NumberField.vue';
import PanelSection from '../widgets/PanelSection.vue';
import FactList from './FactList.vue';
import { goTo } from './go-to';
import MapExports from './MapExports.vue';
import MapHistogram from './MapHistogram.vue';
import { useMapFigure } from './part-figure';
import PendingNote from './PendingNote.vue';
import { useInspectionStore } from './store';

const inspection = useInspectionStore();
const { answer, failure, retry } = useLatest('inspection.thickness', () => inspection.paramsFor('thickness'), {
  label: 'Measuring walls',
  cancelOutdated: true,
});
const result = computed(() => answer.value?.value);
const ends = computed(() => result.value && [result.value.figures.thinnestAtMm, result.value.figures.thinnestToMm]);

function draw(pen: Pen): void {
  if (!ends.value || !pen.projection.holds(midpoint(ends.value[0], ends.value[1]))) return;
  pen.line(ends.value, '#ffffff', { widthPx: 2 });
  pen.label(ends.value[0], 'Thinnest', '#ffffff');
}
useMapFigure(() => result.value?.map);
useFigures(() => [{ kind: 'sketch', draw }]);
</script>

<template>
  <PanelSection title="Wall thickness">
    <template v-if="inspection.asked.thickness" #actions>
      <IconButton
        label="Remove the thickness"
        :icon="X"
        @click="inspection.ask('Remove the thickness', { thickness: undefined })"
      />
    </template>
    <p class="note">From each point of the surface, along its normal, to the other side of the wall.</p>
    <ElButton
      v-if="!inspection.asked.thickness"
      size="small"
      type="primary"
      @click="inspection.ask('Measure the thickness', { thickness: {} })"
    >
      Measure the thickness
    </ElButton>
    <template v-else>
      <FieldRow label="Mark under">
        <NumberField
          label="Thickness limit"
          unit="mm"
          placeholder="No limit"
          :min="0"
          :model-value="inspection.asked.thickness.limitMm"
          @update:model-value="inspection.ask('Change the limit', { thickness: { limitMm: $event || undefined } })"
        />
      </FieldRow>
      <template v-if="result && ends">
        <MapHistogram :map="result.map" />
        <FactList :facts="result.facts" />
        <ElButton size="small" @click="goTo(midpoint(ends[0], ends[1]), result.figures.minMm)"
          >Go to the thinnest</ElButton
        >
        <MapExports measure="thickness" />
      </template>
      <PendingNote v-else :failure @retry="retry" />
    </template>
  </PanelSection>
</template>
