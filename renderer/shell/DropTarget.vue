<script setup lang="ts">
import { shallowRef } from 'vue';
import { bridge } from '../bridge/connection';
import { dropOf } from '../bridge/drop';
import { useOpeningStore } from '../stores/opening';

const opening = useOpeningStore();
const over = shallowRef(false);

addEventListener('dragover', (event) => {
  event.preventDefault();
  over.value = event.dataTransfer?.types.includes('Files') ?? false;
});
addEventListener('dragleave', ({ relatedTarget }) => (over.value &&= relatedTarget !== null));
addEventListener('drop', async (event) => {
  event.preventDefault();
  over.value = false;
  if (event.dataTransfer?.files.length) await opening.openPaths(await bridge.pathsOfDrop(dropOf(event.dataTransfer)));
});
</script>

<template>
  <div v-if="over">Drop to open</div>
</template>

<style scoped>
div {
  position: fixed;
  inset: 8px;
  z-index: 6000;
  display: grid;
  place-items: center;
  border: 2px dashed var(--accent);
  border-radius: 12px;
  background: #0b0d10d9;
  color: var(--accent);
  font-size: 20px;
  pointer-events: none;
}
</style>
