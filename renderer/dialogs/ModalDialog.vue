<script setup lang="ts">
import { ElDialog } from 'element-plus';

/** Open for as long as it is mounted. */
const { width = 440 } = defineProps<{ title: string; width?: number; forced?: boolean }>();
defineEmits<{ dismiss: [] }>();
</script>

<template>
  <ElDialog
    :model-value="true"
    :title
    :width
    :show-close="!forced"
    :close-on-press-escape="!forced"
    :close-on-click-modal="false"
    :before-close="() => $emit('dismiss')"
    align-center
    append-to-body
  >
    <slot />
    <template v-if="$slots.footer" #footer><slot name="footer" /></template>
  </ElDialog>
</template>
