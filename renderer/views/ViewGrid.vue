<script setup lang="ts">
import { useScanStore } from '../stores/scan';
import { useViewStore } from '../stores/view';
import SceneView from './SceneView.vue';
import SliceView from './SliceView.vue';

const [scan, view] = [useScanStore(), useViewStore()];
</script>

<template>
  <div v-if="scan.planes" id="views" :class="{ enlarged: view.enlarged }">
    <SliceView :plane="scan.planes.axial" />
    <SceneView />
    <SliceView :plane="scan.planes.coronal" />
    <SliceView :plane="scan.planes.sagittal" />
  </div>
</template>

<style scoped>
#views {
  display: grid;
  grid-template: repeat(2, minmax(0, 1fr)) / repeat(2, minmax(0, 1fr));
  gap: 4px;
  min-height: 0;
  padding: 4px;
}

#views.enlarged {
  grid-template: minmax(0, 1fr) / minmax(0, 1fr);
}
</style>
