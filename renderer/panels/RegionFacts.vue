<script setup lang="ts">
import { computed } from 'vue';
import { subtract } from '../../src-core/volume/vec3';
import { formatNumber, formatPoint, formatSize } from '../format';
import { useFrameStore } from '../stores/frames';
import { useLatest } from '../stores/latest';
import { useScanStore } from '../stores/scan';
import PanelSection from '../widgets/PanelSection.vue';

const [frames, scan] = [useFrameStore(), useScanStore()];
const { answer } = useLatest('statistics.measure', () => frames.resting && { surface: frames.resting }, {
  label: 'Measuring',
});
const facts = computed(() =>
  JSON.stringify(answer.value?.params.surface) === JSON.stringify(frames.resting) ? answer.value?.value : undefined,
);
const counted = (count: number, noun: string) => `${count} ${noun}${count === 1 ? '' : 's'}`;
</script>

<template>
  <PanelSection v-if="facts" title="Region" :aside="scan.summary?.spacingAssumed ? 'at an assumed spacing' : undefined">
    <dl class="facts">
      <dt>Volume</dt>
      <dd :title="`${formatNumber(facts.volumeMm3 / 1000)} mL`">
        <strong>{{ formatNumber(facts.volumeMm3) }} mm³</strong>
      </dd>
      <dt>Area</dt>
      <dd>{{ formatNumber(facts.areaMm2) }} mm²</dd>
      <dt>Extent</dt>
      <dd>{{ formatSize(subtract(facts.maxMm, facts.minMm), 3) }} mm</dd>
      <dt>Centroid</dt>
      <dd>{{ formatPoint(facts.centroidMm, scan.voxelMm) }}</dd>
      <template v-if="facts.intensity">
        <dt>Mean intensity</dt>
        <dd>{{ formatNumber(facts.intensity.mean) }} ± {{ formatNumber(facts.intensity.standardDeviation, 3) }}</dd>
        <dt>Least, median, most</dt>
        <dd>
          {{
            [facts.intensity.min, facts.intensity.median, facts.intensity.max]
              .map((value) => formatNumber(value, 3))
              .join(', ')
          }}
        </dd>
      </template>
      <dt>Topology</dt>
      <dd>{{ counted(facts.shells, 'shell') }}, {{ counted(facts.genus, 'handle') }}</dd>
      <dt>Patches</dt>
      <dd>{{ formatNumber(facts.patches) }}</dd>
    </dl>
  </PanelSection>
</template>
