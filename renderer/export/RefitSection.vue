<script setup lang="ts">
import { ElButton, ElRadioButton, ElRadioGroup } from 'element-plus';
import { computed } from 'vue';
import type { RefitReport } from '../../src-core/surface/refit/refit';
import { formatNumber } from '../format';
import { useScanStore } from '../stores/scan';
import FieldRow from '../widgets/FieldRow.vue';
import NumberField from '../widgets/NumberField.vue';
import PanelSection from '../widgets/PanelSection.vue';
import TermHelp from '../widgets/TermHelp.vue';
import { useExportStore } from './store';
import { usePreview } from './use-preview';

/** Less than a scan can resolve, and more than its noise. */
const SUGGESTED_VOXELS = 0.5;

/** One for each exported surface. */
const { reports } = defineProps<{ reports: readonly RefitReport[] }>();
const [store, scan] = [useExportStore(), useScanStore()];
usePreview();

const suggestedMm = computed(() => Number((SUGGESTED_VOXELS * scan.voxelMm).toPrecision(1)));
const total = (key: keyof RefitReport) => formatNumber(reports.reduce((sum, report) => sum + report[key], 0));
const most = (key: keyof RefitReport, digits = 3) =>
  formatNumber(Math.max(...reports.map((report) => report[key])), digits);
</script>

<template>
  <PanelSection title="Refit">
    <FieldRow label="Tolerance" help="Refit with as few smooth patches as stay within this distance of the surface.">
      <NumberField
        label="Tolerance"
        unit="mm"
        placeholder="None"
        :min="0"
        :model-value="store.shaping.toleranceMm"
        @update:model-value="store.setTolerance"
      />
    </FieldRow>
    <ElButton
      v-if="!store.shaping.toleranceMm"
      size="small"
      :disabled="!store.selection"
      @click="store.setTolerance(suggestedMm)"
    >
      Refit for CAD within {{ suggestedMm }} mm
    </ElButton>
    <dl v-if="reports.length > 0" class="facts">
      <dt>Patches</dt>
      <dd>
        <strong>{{ total('patches') }}</strong> from {{ total('originalPatches') }}
      </dd>
      <dt>Mean deviation</dt>
      <dd>{{ most('meanDeviationMm', 2) }} mm</dd>
      <dt>Largest deviation</dt>
      <dd>{{ most('largestDeviationMm') }} mm</dd>
      <dt>
        <TermHelp help="The sharpest kink where two patches meet. CAD programs take less than 1° as smooth."
          >Largest seam angle</TermHelp
        >
      </dt>
      <dd>{{ most('largestSeamDegrees', 2) }}°</dd>
    </dl>
    <ElRadioGroup v-model="store.look" size="small" aria-label="Show">
      <ElRadioButton value="patches">{{ store.shaping.toleranceMm ? 'Patches' : 'Plain' }}</ElRadioButton>
      <ElRadioButton value="deviation" :disabled="!store.shaping.toleranceMm">Deviation</ElRadioButton>
      <ElRadioButton value="zebra" title="Reflected stripes, which break at every kink">Zebra</ElRadioButton>
    </ElRadioGroup>
  </PanelSection>
</template>
