<script setup lang="ts">
import type { Vec3 } from '../../src-core/volume/vec3';
import NumberField from './NumberField.vue';

const model = defineModel<Vec3>({ required: true });
const { axes = 'xyz' } = defineProps<{ label: string; axes?: string; min?: number; max?: Vec3; whole?: boolean }>();

function change(axis: number, value: number | undefined): void {
  const [x, y, z] = model.value.with(axis, value ?? model.value[axis]);
  model.value = [x, y, z];
}
</script>

<template>
  <NumberField
    v-for="(value, axis) in model"
    :key="axis"
    :model-value="Number(value.toPrecision(whole ? 15 : 6))"
    :label="`${label} ${axes[axis]}`"
    :min
    :max="max?.[axis]"
    :whole
    @update:model-value="change(axis, $event)"
  />
</template>
