<script setup lang="ts">
import { X } from '@lucide/vue';
import { useNoticeStore } from '../stores/notices';

/** A warning in a panel. Once dismissed, it stays away for that subject until other work is opened. */
defineProps<{ subject: string; text: string }>();
const notices = useNoticeStore();
</script>

<template>
  <div v-if="!notices.read.has(subject + text)" class="row note warning">
    <span class="grow">{{ text }} <slot /></span>
    <button class="icon-button" aria-label="Dismiss the warning" @click="notices.read.add(subject + text)">
      <X :size="13" />
    </button>
  </div>
</template>

<style scoped>
.row {
  align-items: start;
}

.icon-button {
  min-width: 18px;
  height: 18px;
  padding: 0;
}
</style>
