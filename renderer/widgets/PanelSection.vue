<script setup lang="ts">
import { ChevronRight } from '@lucide/vue';

/** With `folded` or `foldable`, its title opens and closes it. */
defineProps<{ title: string; folded?: boolean; foldable?: boolean; aside?: string }>();
</script>

<template>
  <component
    :is="folded || foldable ? 'details' : 'section'"
    class="section"
    :open="foldable || undefined"
    :aria-label="title"
  >
    <component :is="folded || foldable ? 'summary' : 'header'" class="row heading">
      <ChevronRight v-if="folded || foldable" :size="13" class="chevron" />
      <h2 class="grow">{{ title }}</h2>
      <span v-if="aside" class="note">{{ aside }}</span>
      <slot name="actions" />
    </component>
    <div class="stack body"><slot /></div>
  </component>
</template>

<style scoped>
.section {
  padding: 8px 14px;
  border-bottom: 1px solid var(--line);
}

.heading {
  min-height: 24px;
}

summary {
  cursor: pointer;
}

h2 {
  margin: 0;
  font-size: 12px;
  font-weight: 600;
}

.chevron {
  margin-left: -3px;
  color: var(--muted);
}

[open] > summary > .chevron {
  rotate: 90deg;
}

.body {
  padding: 4px 0;
}
</style>
