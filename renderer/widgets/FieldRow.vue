<script setup lang="ts">
defineProps<{ label: string; help?: string }>();
</script>

<template>
  <div class="row" role="group" :title="help">
    <span class="note name">{{ label }}</span>
    <slot />
  </div>
</template>

<style scoped>
.name {
  flex: 0 0 96px;
}
</style>
