<script setup lang="ts">
import { ElInputNumber } from 'element-plus';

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
</script>

<template>
  <ElInputNumber
    class="number-field"
    size="small"
    align="left"
    :model-value="model"
    :aria-label="label"
    :placeholder
    :min
    :max
    :precision="whole ? 0 : undefined"
    :controls="false"
    @change="model = $event ?? undefined"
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
