<script setup lang="ts">
import { ChevronLeft } from '@lucide/vue';
import { computed } from 'vue';
import { useSurfaceStore } from '../stores/surfaces';
import { useWorkspaceStore } from '../stores/workspace';
import { TOOLS } from '../tools/tools';
import IconButton from '../widgets/IconButton.vue';
import UnfinishedNote from './UnfinishedNote.vue';

const [workspace, surfaces] = [useWorkspaceStore(), useSurfaceStore()];
const open = computed(() => TOOLS.find(({ id }) => id === workspace.tool));
</script>

<template>
  <template v-if="open">
    <header class="row">
      <IconButton label="All tools" :icon="ChevronLeft" @click="workspace.tool = undefined" />
      <h2>{{ open.name }}</h2>
    </header>
    <div class="stack unfinished"><UnfinishedNote :among="surfaces.active ? [surfaces.active] : []" /></div>
    <component :is="open.panel" />
  </template>
  <div v-else class="stack list">
    <button v-for="{ id, name, description, icon } in TOOLS" :key="id" class="entry" @click="workspace.tool = id">
      <component :is="icon" :size="20" color="var(--accent)" />
      <span class="grow"
        >{{ name }}<br /><span class="note">{{ description }}</span></span
      >
    </button>
  </div>
</template>

<style scoped>
header {
  padding: 6px;
  border-bottom: 1px solid var(--line);
}

h2 {
  margin: 0;
  font-size: 13px;
}

.unfinished:not(:empty) {
  padding: 12px 14px 0;
}

.list {
  gap: 2px;
  padding: 8px;
}
</style>
