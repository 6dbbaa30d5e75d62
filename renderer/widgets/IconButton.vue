<script setup lang="ts">
import { ElTooltip } from 'element-plus';
import type { Component } from 'vue';

defineOptions({ inheritAttrs: false });
const { pressed = undefined, keys = undefined } = defineProps<{
  label: string;
  icon: Component;
  /** Given only for a button that stays on or off. */
  pressed?: boolean;
  keys?: string;
}>();
</script>

<template>
  <ElTooltip
    :content="keys ? `${label} (${keys})` : label"
    :show-after="450"
    :hide-after="0"
    :enterable="false"
    :trigger-keys="[]"
    effect="light"
  >
    <button type="button" class="icon-button" :aria-label="label" :aria-pressed="pressed" v-bind="$attrs">
      <component :is="icon" :size="16" />
      <slot />
    </button>
  </ElTooltip>
</template>

<style>
.icon-button {
  display: inline-flex;
  flex: none;
  align-items: center;
  justify-content: center;
  gap: 5px;
  min-width: 26px;
  height: 26px;
  padding: 0 5px;
  border: 0;
  border-radius: 6px;
  background: none;
  color: var(--muted);
  font: inherit;
  cursor: pointer;
}

.icon-button:hover:enabled {
  background: #ffffff12;
  color: var(--text);
}

.icon-button[aria-pressed='true'],
.icon-button[aria-pressed='true']:hover:enabled {
  background: var(--accent-wash);
  color: var(--accent);
}

.icon-button:disabled {
  opacity: 0.35;
  cursor: default;
}
</style>
