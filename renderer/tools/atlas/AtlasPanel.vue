<script setup lang="ts">
import { ElButton } from 'element-plus';
import { computed, shallowRef } from 'vue';
import type { SurfaceRef } from '../../../src-core/host/protocol/evolution';
import { request } from '../../bridge/connection';
import { exportFile } from '../../bridge/export-file';
import { useFigures, useStandIn } from '../../figures/store';
import { formatNumber } from '../../format';
import SurfaceWarnings from '../../panels/SurfaceWarnings.vue';
import { useFrameStore } from '../../stores/frames';
import { useJobStore } from '../../stores/jobs';
import { useLatest } from '../../stores/latest';
import { useSurfaceStore } from '../../stores/surfaces';
import FieldRow from '../../widgets/FieldRow.vue';
import NumberField from '../../widgets/NumberField.vue';
import PanelSection from '../../widgets/PanelSection.vue';
import TermHelp from '../../widgets/TermHelp.vue';
import ChoiceButtons from '../ChoiceButtons.vue';
import ModelSwitch from '../ModelSwitch.vue';
import { colourByChart, colourByKind, KIND_LOOKS } from './chart-colours';
import ChartInspector from './ChartInspector.vue';

const COLOURINGS = ['Charts', 'Kinds'] as const;
const MEANINGS = {
  Charts:
    'A chart is a piece that one simple shape fits. Its hue only tells it from its neighbours. It is strong where that shape alone makes the surface, and pale where it blends into others.',
  Kinds:
    'Each chart is coloured by its kind of shape: flat is white, cylindrical blue, a cap orange and a saddle purple.',
};

const [surfaces, frames, jobs] = [useSurfaceStore(), useFrameStore(), useJobStore()];
const { model } = surfaces.settings;
const toleranceMm = shallowRef(model?.kind === 'atlas' ? model.toleranceMm : undefined);
const colouredBy = shallowRef<(typeof COLOURINGS)[number]>('Charts');

const { answer } = useLatest('atlas.overview', () => frames.resting && { surface: frames.resting }, {
  label: 'Colouring the charts',
  cancelOutdated: true,
});
const atlas = computed(() => answer.value?.value);

useStandIn(() => atlas.value !== undefined);
useFigures(() => {
  if (!atlas.value) return [];
  const { positionsMm, triangles } = atlas.value;
  const { vertexColours, legend } = (colouredBy.value === 'Charts' ? colourByChart : colourByKind)(atlas.value);
  return [
    { kind: 'mesh', positionsMm, triangles, vertexColours, colour: surfaces.active?.colour ?? '#ffffff' },
    { kind: 'sketch', draw: (pen) => pen.legend(legend) },
  ];
});

function exportAtlas(surface: SurfaceRef) {
  const { name = 'Atlas', colour = '#ffffff' } = surfaces.active ?? {};
  return exportFile(`${name}.json`, { name: 'Atlas', extensions: ['json'] }, (path) =>
    jobs.run('Exporting', (options) => request('atlas.write', { surface, path, name, colour }, options)),
  );
}
</script>

<template>
  <PanelSection title="Model">
    <FieldRow
      label="Tolerance"
      help="How far a chart’s simple shape, a quadric, may lie from the surface. A larger one gives fewer charts."
    >
      <NumberField
        v-model="toleranceMm"
        label="Chart tolerance"
        unit="mm"
        :min="0"
        :placeholder="atlas ? formatNumber(atlas.toleranceMm, 2) : 'automatic'"
      />
    </FieldRow>
    <ModelSwitch
      :model="{ kind: 'atlas', toleranceMm: toleranceMm || undefined }"
      :label="atlas ? 'Fit again' : 'Fit the quadrics'"
    />
  </PanelSection>
  <template v-if="answer && atlas">
    <PanelSection title="Atlas" :aside="`${formatNumber(atlas.kinds.length)} charts`">
      <ChoiceButtons v-model="colouredBy" label="Colour by" :choices="COLOURINGS" />
      <p class="note">{{ MEANINGS[colouredBy] }}</p>
      <dl class="facts">
        <template v-for="({ text, help }, kind) in KIND_LOOKS" :key="kind">
          <dt>
            <TermHelp :help>{{ text }}</TermHelp>
          </dt>
          <dd>{{ formatNumber(atlas.kinds.filter((each) => each === kind).length) }}</dd>
        </template>
      </dl>
      <ElButton size="small" @click="exportAtlas(answer.params.surface)">Export JSON</ElButton>
      <SurfaceWarnings />
    </PanelSection>
    <ChartInspector :surface="answer.params.surface" />
  </template>
</template>
