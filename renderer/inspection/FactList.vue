<script setup lang="ts">
import type { Fact } from '../../src-core/pipeline/inspection/wording';

defineProps<{ facts: readonly Fact[] }>();
</script>

<template>
  <dl class="facts">
    <template v-for="[label, text] in facts" :key="label">
      <dt>{{ label }}</dt>
      <dd>{{ text }}</dd>
    </template>
  </dl>
</template>
