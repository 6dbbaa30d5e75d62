<script setup lang="ts">
import { ChevronDown } from '@lucide/vue';
import { ElDropdown, ElDropdownMenu } from 'element-plus';
import type { Component } from 'vue';

/** A button that says what is chosen, and opens the choices. */
defineProps<{ label: string; text: string; icon: Component; pressed?: boolean }>();
</script>

<template>
  <ElDropdown trigger="click" size="small" placement="bottom-start" max-height="70vh" :persistent="false">
    <button class="icon-button" :class="{ pressed }" :title="label" :aria-label="`${label}: ${text}`">
      <component :is="icon" :size="14" />
      <span class="clipped">{{ text }}</span>
      <ChevronDown :size="12" />
    </button>
    <template #dropdown>
      <ElDropdownMenu><slot /></ElDropdownMenu>
    </template>
  </ElDropdown>
</template>

<style scoped>
button {
  flex: 0 1 auto;
  max-width: 260px;
  color: var(--text);
  font-size: 12px;
}

svg {
  flex: none;
  color: var(--muted);
}

.pressed {
  background: var(--accent-wash);
  color: var(--accent);
}
</style>
