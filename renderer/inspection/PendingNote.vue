<script setup lang="ts">
import { ElButton } from 'element-plus';

/** Stands where an answer has not come: because it is under way, was cancelled or has failed. */
defineProps<{ failure?: Error }>();
defineEmits<{ retry: [] }>();
</script>

<template>
  <template v-if="failure">
    <p class="note warning" role="status">{{ failure.message }}</p>
    <ElButton size="small" @click="$emit('retry')">Try again</ElButton>
  </template>
  <p v-else class="note" role="status">Measuring…</p>
</template>
