<script setup lang="ts">
import TermHelp from './TermHelp.vue';

defineProps<{ label: string; help?: string }>();
</script>

<template>
  <div class="row" role="group" :aria-description="help">
    <span class="note name"
      ><TermHelp :help>{{ label }}</TermHelp></span
    >
    <slot />
  </div>
</template>

<style scoped>
.name {
  flex: 0 0 96px;
}
</style>
