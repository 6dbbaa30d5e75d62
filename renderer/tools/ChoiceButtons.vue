<script setup lang="ts" generic="Choice extends string">
import { ElSegmented } from 'element-plus';

const model = defineModel<Choice>({ required: true });
defineProps<{ label: string; choices: readonly Choice[] }>();
</script>

<template>
  <ElSegmented v-model="model" :options="[...choices]" :aria-label="label" size="small" block />
</template>

<style scoped>
.el-segmented {
  font-size: 12px;
}
</style>
