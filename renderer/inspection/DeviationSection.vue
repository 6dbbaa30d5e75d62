<script setup lang="ts">
import { X } from '@lucide/vue';
import { ElButton, ElCheckbox, ElOption, ElSelect } from 'element-plus';
import { computed } from 'vue';
import type { DeviationSettings, Unit } from '../../src-core/inspection/types';
import type { NominalSource } from '../../src-core/pipeline/inspection/request';
import { bridge } from '../bridge/connection';
import { useFigures } from '../figures/store';
import { baseName } from '../format';
import { useLatest } from '../stores/latest';
import { useSurfaceStore } from '../stores/surfaces';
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

const UNITS: Record<Unit, string> = {
  um: 'Micrometres',
  mm: 'Millimetres',
  cm: 'Centimetres',
  in: 'Inches',
  m: 'Metres',
};
const NOMINAL_COLOUR = '#5dff9d';

const [inspection, surfaces] = [useInspectionStore(), useSurfaceStore()];
const asked = computed(() => inspection.asked.deviation);
const others = computed(() => surfaces.all.filter(({ id, run }) => run && id !== surfaces.active?.id));
const nominalName = computed(() => {
  const source = asked.value?.nominal;
  return (
    source && ('path' in source ? baseName(source.path) : others.value.find(({ id }) => id === source.surface)?.name)
  );
});
const { answer, failure, retry } = useLatest('inspection.deviation', () => inspection.paramsFor('deviation'), {
  label: 'Comparing with the nominal',
  cancelOutdated: true,
});
const result = computed(() => answer.value?.value);

function compareWith(nominal: NominalSource): void {
  inspection.ask('Choose the nominal', { deviation: { ...asked.value, unit: undefined, nominal } });
}

async function chooseFile(): Promise<void> {
  const path = await bridge.chooseToOpen({ title: 'Choose the nominal: STL, OBJ, PLY or STEP', pick: 'file' });
  if (path !== null) compareWith({ path });
}

function change(label: string, changes: DeviationSettings): void {
  inspection.ask(label, { deviation: asked.value && { ...asked.value, ...changes } });
}

useMapFigure(() => result.value?.map);
useFigures(() =>
  result.value
    ? [{ kind: 'mesh', ...result.value.nominal, colour: NOMINAL_COLOUR, sliceStyle: 'line', inScene: false }]
    : [],
);
</script>

<template>
  <PanelSection title="Deviation from the nominal">
    <template v-if="asked" #actions>
      <IconButton
        label="Remove the nominal"
        :icon="X"
        @click="inspection.ask('Remove the nominal', { deviation: undefined })"
      />
    </template>
    <p v-if="!asked" class="note">Compare the surface with the part as it was drawn, or with another surface.</p>
    <p v-else class="note">
      Red is too much material, and blue too little. The green outline is {{ nominalName ?? 'the nominal' }}.
    </p>
    <ElButton size="small" :type="asked ? undefined : 'primary'" @click="chooseFile"
      >Choose a mesh or STEP file…</ElButton
    >
    <ElSelect
      v-if="others.length > 0"
      size="small"
      aria-label="Compare with a surface"
      placeholder="Or another surface"
      :model-value="asked && 'surface' in asked.nominal && nominalName ? asked.nominal.surface : undefined"
      @change="compareWith({ surface: $event })"
    >
      <ElOption v-for="{ id, name } in others" :key="id" :value="id" :label="name" />
    </ElSelect>
    <template v-if="asked">
      <ElCheckbox
        size="small"
        label="Align automatically"
        :model-value="asked.alignment !== 'none'"
        @change="change('Change the alignment', { alignment: $event ? 'best-fit' : 'none' })"
      />
      <FieldRow v-if="'path' in asked.nominal" label="Its unit">
        <ElSelect
          size="small"
          aria-label="Unit of the nominal"
          :model-value="asked.unit ?? 'mm'"
          @change="change('Change the unit', { unit: $event })"
        >
          <ElOption v-for="(label, value) in UNITS" :key="value" :value :label />
        </ElSelect>
      </FieldRow>
      <FieldRow label="Tolerance ±">
        <NumberField
          label="Deviation tolerance"
          unit="mm"
          :placeholder="result && String(result.figures.toleranceMm)"
          :min="0"
          :model-value="asked.toleranceMm"
          @update:model-value="change('Change the tolerance', { toleranceMm: $event || undefined })"
        />
      </FieldRow>
      <template v-if="result">
        <p v-for="warning in result.warnings" :key="warning" class="note warning" role="status">{{ warning }}</p>
        <MapHistogram :map="result.map" />
        <FactList :facts="result.facts" />
        <div class="row">
          <ElButton class="grow" size="small" @click="goTo(result.figures.minAtMm)">Go to the lowest</ElButton>
          <ElButton class="grow" size="small" @click="goTo(result.figures.maxAtMm)">Go to the highest</ElButton>
        </div>
        <MapExports measure="deviation" />
      </template>
      <PendingNote v-else :failure @retry="retry" />
    </template>
  </PanelSection>
</template>
