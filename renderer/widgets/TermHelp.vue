<script setup lang="ts">
import { ElTooltip } from 'element-plus';

/** A term that explains itself when it is pointed at. */
defineProps<{ help?: string }>();
</script>

<template>
  <ElTooltip v-if="help" :show-after="150" :hide-after="0" :enterable="false" effect="light" placement="top-start">
    <span class="term" :aria-description="help"><slot /></span>
    <template #content>
      <div class="help">{{ help }}</div>
    </template>
  </ElTooltip>
  <slot v-else />
</template>

<style scoped>
.term {
  cursor: help;
  text-decoration: underline dotted #ffffff50;
  text-underline-offset: 3px;
}

.help {
  max-width: 280px;
}
</style>
