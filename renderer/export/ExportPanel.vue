<script setup lang="ts">
import { ElButton } from 'element-plus';
import { computed } from 'vue';
import { request } from '../bridge/connection';
import { exportFile } from '../bridge/export-file';
import { useJobStore } from '../stores/jobs';
import { refOf, useSurfaceStore } from '../stores/surfaces';
import PanelSection from '../widgets/PanelSection.vue';

const [surfaces, jobs] = [useSurfaceStore(), useJobStore()];
const parts = computed(() =>
  surfaces.all.flatMap((entry) => {
    const surface = entry.visible ? refOf(entry) : undefined;
    return surface ? [{ surface, name: entry.name, colour: entry.colour }] : [];
  }),
);

const exportStl = () =>
  exportFile(`${parts.value[0].name}.stl`, { name: 'STL mesh', extensions: ['stl'] }, (path) =>
    jobs.run('Exporting', (options) => request('exports.write', { path, parts: parts.value }, options)),
  );
</script>

<template>
  <PanelSection title="Export">
    <p class="note">The visible surfaces, at the steps shown, in LPS millimetres.</p>
    <ElButton type="primary" :disabled="parts.length === 0" @click="exportStl">Export STL</ElButton>
  </PanelSection>
</template>
