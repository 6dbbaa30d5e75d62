<script setup lang="ts">
import { useViewStore } from '../stores/view';
import ViewBar from './bar/ViewBar.vue';
import SceneView from './SceneView.vue';
import { useSecondScan } from './slice/second-scan';
import SliceView from './SliceView.vue';

const view = useViewStore();
useSecondScan();
</script>

<template>
  <div v-if="view.planes" id="views" :class="{ enlarged: view.enlarged }">
    <ViewBar />
    <SliceView :plane="view.planes.axial" />
    <SceneView />
    <SliceView :plane="view.planes.coronal" />
    <SliceView :plane="view.planes.sagittal" />
  </div>
</template>

<style scoped>
#views {
  display: grid;
  grid-template: auto repeat(2, minmax(0, 1fr)) / repeat(2, minmax(0, 1fr));
  gap: 4px;
  min-height: 0;
  padding: 4px;
}

#views > :first-child {
  grid-column: 1 / -1;
  margin: -2px 0;
}

#views.enlarged {
  grid-template: auto minmax(0, 1fr) / minmax(0, 1fr);
}
</style>
