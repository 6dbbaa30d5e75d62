<script setup lang="ts">
import { ElCheckbox } from 'element-plus';
import { computed } from 'vue';
import { formatNumber } from '../format';
import { usePlaybackStore } from '../stores/playback';
import { useSurfaceStore } from '../stores/surfaces';
import FieldRow from '../widgets/FieldRow.vue';
import NumberField from '../widgets/NumberField.vue';
import PanelSection from '../widgets/PanelSection.vue';

/** An end of the range that is left empty. A project's JSON cannot hold an infinity. */
const OPEN_ENDS = [-1e30, 1e30];

const [surfaces, playback] = [useSurfaceStore(), usePlaybackStore()];
const estimate = computed(() => playback.history?.estimate);
const automatic = (value: number | undefined) => (value === undefined ? 'auto' : `auto: ${formatNumber(value, 3)}`);

const range = computed(() => surfaces.settings.range?.map((end) => (OPEN_ENDS.includes(end) ? undefined : end)) ?? []);
const count = computed(() => {
  const { range, minRadiusMm, sigmaMm, fillCavities } = surfaces.settings;
  return [range, minRadiusMm, sigmaMm, fillCavities].filter((hint) => hint !== undefined).length;
});

function changeRange(end: number, value: number | undefined): void {
  const ends = [0, 1].map((at) => (at === end ? value : range.value[at]));
  const [low, high] = ends.map((given, at) => given ?? OPEN_ENDS[at]);
  surfaces.changeSettings('Change range', {
    range: ends.every((given) => given === undefined) ? undefined : [low, high],
  });
}
</script>

<template>
  <PanelSection title="Hints" folded :aside="count > 0 ? `${count} set` : 'all automatic'">
    <FieldRow label="Intensities" help="The region’s lowest and highest value. These limits are then its boundary.">
      <NumberField
        label="Lowest intensity"
        placeholder="lowest"
        :model-value="range[0]"
        @update:model-value="changeRange(0, $event)"
      />
      <NumberField
        label="Highest intensity"
        placeholder="highest"
        :model-value="range[1]"
        @update:model-value="changeRange(1, $event)"
      />
    </FieldRow>
    <FieldRow label="Narrowest gap" help="The surface goes through no gap that a ball of this radius cannot pass.">
      <NumberField
        label="Narrowest gap radius"
        unit="mm radius"
        :min="0"
        :placeholder="automatic(estimate?.minRadiusMm)"
        :model-value="surfaces.settings.minRadiusMm"
        @update:model-value="surfaces.changeSettings('Change the narrowest gap', { minRadiusMm: $event })"
      />
    </FieldRow>
    <FieldRow
      label="Smoothing"
      help="How much the scan is blurred before the boundary is sought: the standard deviation of a Gaussian."
    >
      <NumberField
        label="Smoothing sigma"
        unit="mm sigma"
        :min="0"
        :placeholder="automatic(estimate?.sigmaMm)"
        :model-value="surfaces.settings.sigmaMm"
        @update:model-value="surfaces.changeSettings('Change smoothing', { sigmaMm: $event })"
      />
    </FieldRow>
    <ElCheckbox
      size="small"
      label="Fill inner cavities"
      :model-value="surfaces.settings.fillCavities ?? false"
      @change="surfaces.changeSettings('Fill cavities', { fillCavities: $event === true || undefined })"
    />
    <p v-if="estimate" class="note">
      Found at the seed: intensity {{ formatNumber(estimate.inside, 3) }}, contrast
      {{ formatNumber(estimate.contrast, 3) }}, noise {{ formatNumber(estimate.noise, 2) }}.
    </p>
  </PanelSection>
</template>
