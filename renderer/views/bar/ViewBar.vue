<script setup lang="ts">
import { Undo2 } from '@lucide/vue';
import { useViewStore } from '../../stores/view';
import ContrastMenu from './ContrastMenu.vue';
import OverlayKey from './OverlayKey.vue';
import SeriesMenu from './SeriesMenu.vue';
import SlabMenu from './SlabMenu.vue';

const view = useViewStore();
</script>

<template>
  <div class="row view-bar" role="toolbar" aria-label="Viewing">
    <SeriesMenu />
    <OverlayKey />
    <span class="grow" />
    <button
      v-if="view.turned"
      class="icon-button oblique"
      aria-label="Straighten the slices"
      title="Go back to the scan’s own slices"
      @click="view.straighten"
    >
      <Undo2 :size="14" />Straighten
    </button>
    <SlabMenu />
    <ContrastMenu />
  </div>
</template>

<style scoped>
.view-bar {
  gap: 4px;
  height: 24px;
  font-size: 12px;
}

.view-bar :deep(.icon-button) {
  height: 22px;
  white-space: nowrap;
}

/* Only the names of the scans give way in a narrow window. */
.view-bar > :deep(.el-dropdown) {
  flex: none;
}

.view-bar > :deep(.el-dropdown:nth-child(-n + 2)) {
  flex: 0 1 auto;
  min-width: 60px;
}

.oblique {
  color: var(--accent);
}
</style>
