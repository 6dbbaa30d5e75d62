<script setup lang="ts">
import { ElButton, ElOption, ElSelect } from 'element-plus';
import { computed } from 'vue';
import { seriesTitle } from '../contrast/scan-kind';
import { useScanStore } from '../stores/scan';
import { useSurfaceStore } from '../stores/surfaces';
import { useViewStore } from '../stores/view';
import FieldRow from '../widgets/FieldRow.vue';

const [scan, view, surfaces] = [useScanStore(), useViewStore(), useSurfaceStore()];
const inSight = computed(() => [scan.shownId, view.overlay?.scan].flatMap((id) => scan.byId(id) ?? []));

function goBack(id: string): void {
  if (inSight.value.some((each) => each.id === id)) scan.clickId = id;
  else view.changeScan(id);
}
</script>

<template>
  <FieldRow v-if="inSight.length > 1" label="Clicks use" help="The scan in which a click looks for its region.">
    <ElSelect v-model="scan.clickId" size="small" aria-label="Scan that clicks use">
      <ElOption v-for="{ id, summary } in inSight" :key="id" :value="id" :label="seriesTitle(summary)" />
    </ElSelect>
  </FieldRow>
  <p v-if="surfaces.active && surfaces.scan && surfaces.clickBeginsAnother" class="note">
    {{ surfaces.active.name }} was found in {{ seriesTitle(surfaces.scan.summary) }}, so a click begins a new surface.
    <ElButton link type="primary" size="small" @click="goBack(surfaces.scan.id)">Go on with it</ElButton>
  </p>
</template>
