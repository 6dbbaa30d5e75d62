<script setup lang="ts">
import { ElInputNumber } from 'element-plus';
import { nextTick, shallowRef, watch } from 'vue';

/** An empty field is undefined, and shows the placeholder. It changes on Enter or on leaving it. */
const model = defineModel<number | undefined>();
const { min = -Infinity, max = Infinity } = defineProps<{
  label: string;
  unit?: string;
  placeholder?: string;
  min?: number;
  max?: number;
  whole?: boolean;
}>();

// A value that the owner refuses or rounds must not stay on show.
const shown = shallowRef(model.value);
watch(model, () => (shown.value = model.value));

async function change(typed: number | undefined): Promise<void> {
  model.value = shown.value = typed ?? undefined;
  await nextTick();
  shown.value = model.value;
}
</script>

<template>
  <ElInputNumber
    class="number-field"
    size="small"
    align="left"
    :model-value="shown"
    :aria-label="label"
    :placeholder
    :min
    :max
    :precision="whole ? 0 : undefined"
    :controls="false"
    @change="change"
  >
    <template v-if="unit" #suffix>{{ unit }}</template>
  </ElInputNumber>
</template>

<style>
.el-input-number.number-field {
  flex: 1;
  width: auto;
  min-width: 0;
}

html .el-input-number.number-field.is-without-controls .el-input__wrapper {
  padding: 1px 7px;
}
</style>
