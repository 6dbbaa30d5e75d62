<script setup lang="ts">
import { ElButton } from 'element-plus';
import { computed } from 'vue';
import UnfinishedNote from '../panels/UnfinishedNote.vue';
import { useSurfaceStore } from '../stores/surfaces';
import ChoiceButtons from '../tools/ChoiceButtons.vue';
import PanelSection from '../widgets/PanelSection.vue';
import DeviationSection from './DeviationSection.vue';
import GaugeSection from './GaugeSection.vue';
import { providePartMesh } from './part-figure';
import PoreSection from './PoreSection.vue';
import { ANALYSES, useInspectionStore } from './store';
import ThicknessSection from './ThicknessSection.vue';

const SECTIONS = { Thickness: ThicknessSection, Pores: PoreSection, Gauges: GaugeSection, Deviation: DeviationSection };

const [inspection, surfaces] = [useInspectionStore(), useSurfaceStore()];
const reported = computed(() => {
  const { thickness, pores, gauges, deviation } = inspection.asked;
  return ANALYSES.filter((_, at) => [thickness, pores, gauges, deviation][at]);
});
providePartMesh();
</script>

<template>
  <PanelSection v-if="!surfaces.active?.run" title="Inspect">
    <p class="note">
      Inflate a surface first. Then measure its wall thickness, its pores, its sizes and its deviation from a nominal
      part.
    </p>
  </PanelSection>
  <template v-else>
    <div class="stack choice">
      <UnfinishedNote :among="[surfaces.active]" /><ChoiceButtons
        v-model="inspection.analysis"
        label="Analysis"
        :choices="ANALYSES"
      />
    </div>
    <component :is="SECTIONS[inspection.analysis]" :key="inspection.analysis + surfaces.active.id" />
    <PanelSection v-if="reported.length > 0" title="Report" :aside="reported.join(', ')">
      <ElButton size="small" type="primary" @click="inspection.save('report')">Export report</ElButton>
    </PanelSection>
  </template>
</template>

<style scoped>
.choice {
  padding: 10px 10px 0;
}

.choice :deep(.el-segmented__item) {
  padding: 0 4px;
}
</style>
