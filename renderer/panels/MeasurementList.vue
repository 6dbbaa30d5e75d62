<script setup lang="ts">
import { DraftingCompass, Ruler, X } from '@lucide/vue';
import { MEASUREMENT_COLOUR, measurementText, removeMeasurement } from '../figures/measurement-sketch';
import { useDocumentStore } from '../stores/document';
import { useViewStore } from '../stores/view';
import IconButton from '../widgets/IconButton.vue';
import PanelSection from '../widgets/PanelSection.vue';

const [document, view] = [useDocumentStore(), useViewStore()];
</script>

<template>
  <PanelSection v-if="document.content.measurements.length > 0" title="Measurements">
    <div class="items">
      <div v-for="{ id, pointsMm } in document.content.measurements" :key="id" class="row">
        <button class="entry grow" title="Move the crosshair here" @click="view.moveCursor(pointsMm[0])">
          <component :is="pointsMm.length === 2 ? Ruler : DraftingCompass" :size="14" :color="MEASUREMENT_COLOUR" />
          {{ measurementText(pointsMm) }}
        </button>
        <IconButton label="Delete measurement" :icon="X" @click="removeMeasurement(id)" />
      </div>
    </div>
  </PanelSection>
</template>

<style scoped>
.items {
  margin: -4px 0 -4px -8px;
}

.entry {
  padding-block: 4px;
  font-size: 12px;
}
</style>
