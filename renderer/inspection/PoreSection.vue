<script setup lang="ts">
import { X } from '@lucide/vue';
import { ElButton } from 'element-plus';
import { computed, shallowRef, watch } from 'vue';
import type { Defect } from '../../src-core/inspection/types';
import type { Pen } from '../figures/pen';
import { useFigures } from '../figures/store';
import { useLatest } from '../stores/latest';
import { useScanStore } from '../stores/scan';
import ChoiceButtons from '../tools/ChoiceButtons.vue';
import IconButton from '../widgets/IconButton.vue';
import PanelSection from '../widgets/PanelSection.vue';
import DefectTable from './DefectTable.vue';
import FactList from './FactList.vue';
import { goTo } from './go-to';
import { usePartFigure } from './part-figure';
import PendingNote from './PendingNote.vue';
import { DEFECT_COLOURS, defectBalls, ringDefects } from './pore-figures';
import { useInspectionStore } from './store';

const KINDS = ['Pores', 'Inclusions'] as const;

const [inspection, scan] = [useInspectionStore(), useScanStore()];
const { answer, failure, retry } = useLatest('inspection.pores', () => inspection.paramsFor('pores'), {
  label: 'Searching for pores',
  cancelOutdated: true,
});
const result = computed(() => answer.value?.value);
const kind = shallowRef<(typeof KINDS)[number]>('Pores');
const lists = computed(() => ({
  Pores: result.value?.figures.list ?? [],
  Inclusions: result.value?.figures.inclusions ?? [],
}));
const chosen = shallowRef<Defect>();

function choose(defect: Defect): void {
  chosen.value = defect;
  goTo(defect.centreMm, defect.diameterMm);
}

function draw(pen: Pen): void {
  for (const each of KINDS) ringDefects(pen, lists.value[each], DEFECT_COLOURS[each], scan.voxelMm);
  const at = chosen.value ? lists.value[kind.value].indexOf(chosen.value) : -1;
  if (at >= 0 && pen.projection.holds(chosen.value!.centreMm))
    pen.label(chosen.value!.centreMm, `${at + 1}`, '#ffffff');
}

usePartFigure(() => result.value && { opacity: 0.18 });
useFigures(() => KINDS.flatMap((each) => defectBalls(lists.value[each], DEFECT_COLOURS[each])));
useFigures(() => [{ kind: 'sketch', draw }]);
watch(result, () => (kind.value = 'Pores'));
</script>

<template>
  <PanelSection title="Pores and inclusions">
    <template v-if="inspection.asked.pores" #actions>
      <IconButton
        label="Remove the pores"
        :icon="X"
        @click="inspection.ask('Remove the pores', { pores: undefined })"
      />
    </template>
    <template v-if="!inspection.asked.pores">
      <p class="note">Measured from the intensities within the surface, down to about two voxels across.</p>
      <ElButton size="small" type="primary" @click="inspection.ask('Find pores', { pores: true })">Find pores</ElButton>
    </template>
    <template v-else-if="result">
      <FactList :facts="result.facts" />
      <ChoiceButtons v-if="lists.Inclusions.length > 0" v-model="kind" label="List" :choices="KINDS" />
      <DefectTable
        v-if="lists[kind].length > 0"
        :key="kind"
        :label="kind"
        :defects="lists[kind]"
        :chosen
        @choose="choose"
      />
      <ElButton size="small" @click="inspection.save({ table: 'pores' }, 'pores')">Export CSV</ElButton>
    </template>
    <PendingNote v-else :failure @retry="retry" />
  </PanelSection>
</template>
