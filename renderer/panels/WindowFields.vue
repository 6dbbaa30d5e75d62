<script setup lang="ts">
import type { GreyWindow } from '../../src-core/host/protocol/project';
import type { Histogram } from '../../src-core/host/viewer/histogram';
import FieldRow from '../widgets/FieldRow.vue';
import NumberField from '../widgets/NumberField.vue';
import WindowHistogram from './WindowHistogram.vue';

const window = defineModel<GreyWindow>({ required: true });
defineProps<{ name: string; histogram: Histogram }>();
const rounded = (value: number) => Number(value.toPrecision(4));
</script>

<template>
  <WindowHistogram v-model="window" :histogram :label="`Histogram with the ${name.toLowerCase()}`" />
  <FieldRow label="Width and level" help="The span of values from darkest to brightest, and the value at its middle.">
    <NumberField
      :label="`${name} width`"
      :model-value="rounded(window.width)"
      @update:model-value="$event && $event > 0 && (window = { ...window, width: $event })"
    />
    <NumberField
      :label="`${name} level`"
      :model-value="rounded(window.level)"
      @update:model-value="window = { ...window, level: $event ?? window.level }"
    />
  </FieldRow>
</template>
