<script setup lang="ts">
import { computed } from 'vue';
import { subtract } from '../../src-core/volume/vec3';
import { seriesTitle } from '../contrast/scan-kind';
import { formatNumber, formatPoint, formatSize } from '../format';
import { useFrameStore } from '../stores/frames';
import { useLatest } from '../stores/latest';
import { useScanStore } from '../stores/scan';
import { useStandingStore } from '../stores/standing';
import { useSurfaceStore } from '../stores/surfaces';
import PanelSection from '../widgets/PanelSection.vue';
import TermHelp from '../widgets/TermHelp.vue';

const [frames, scan, surfaces, standing] = [useFrameStore(), useScanStore(), useSurfaceStore(), useStandingStore()];
const { answer } = useLatest('statistics.measure', () => frames.resting && { surface: frames.resting }, {
  label: 'Measuring',
});
const facts = computed(() =>
  JSON.stringify(answer.value?.params.surface) === JSON.stringify(frames.resting) ? answer.value?.value : undefined,
);
const caveats = computed(() => {
  const shortfall = surfaces.active && standing.shortfallOf(surfaces.active);
  const scanned = surfaces.scan?.summary;
  return [
    shortfall && `unfinished, at ${shortfall}`,
    scanned?.spacingAssumed && 'at an assumed spacing',
    scanned && scan.all.length > 1 && `in ${seriesTitle(scanned)}`,
  ]
    .filter(Boolean)
    .join(', ');
});
const counted = (count: number, noun: string) => `${count} ${noun}${count === 1 ? '' : 's'}`;
</script>

<template>
  <PanelSection v-if="facts" title="Region" :aside="caveats">
    <dl class="facts">
      <dt>Volume</dt>
      <dd>
        <strong>{{ formatNumber(facts.volumeMm3) }} mm³</strong>
      </dd>
      <dt>Area</dt>
      <dd>{{ formatNumber(facts.areaMm2) }} mm²</dd>
      <dt>Extent</dt>
      <dd>{{ formatSize(subtract(facts.maxMm, facts.minMm), 3) }} mm</dd>
      <dt>Centre, mm</dt>
      <dd>{{ formatPoint(facts.centroidMm, scan.voxelMm) }}</dd>
      <template v-if="facts.intensity">
        <dt>Mean intensity</dt>
        <dd>{{ formatNumber(facts.intensity.mean) }} ± {{ formatNumber(facts.intensity.standardDeviation, 3) }}</dd>
        <dt>Median intensity</dt>
        <dd>{{ formatNumber(facts.intensity.median) }}</dd>
        <dt>Intensity range</dt>
        <dd>{{ formatNumber(facts.intensity.min) }} to {{ formatNumber(facts.intensity.max) }}</dd>
      </template>
      <dt>
        <TermHelp
          help="A shell is a separate skin: one for each piece and each cavity. A handle is a hole right through, as in a ring."
          >Shape</TermHelp
        >
      </dt>
      <dd>{{ counted(facts.shells, 'shell') }}, {{ counted(facts.genus, 'handle') }}</dd>
      <dt><TermHelp help="The curved four-sided Bézier pieces of which the surface is made.">Patches</TermHelp></dt>
      <dd>{{ formatNumber(facts.patches) }}</dd>
    </dl>
  </PanelSection>
</template>
