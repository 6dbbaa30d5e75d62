<script setup lang="ts">
import { Magnet } from '@lucide/vue';
import { ElButton } from 'element-plus';
import { computed, shallowRef } from 'vue';
import { useScanStore } from '../stores/scan';
import FieldRow from '../widgets/FieldRow.vue';
import NumberField from '../widgets/NumberField.vue';
import PanelSection from '../widgets/PanelSection.vue';
import { useEditingStore } from './store';

const USUAL_VOXELS = 2;

const [editing, scan] = [useEditingStore(), useScanStore()];
const givenMm = shallowRef<number>();
const mm = computed(() => givenMm.value || Number((USUAL_VOXELS * scan.voxelMm).toPrecision(1)));
</script>

<template>
  <PanelSection title="Whole surface">
    <FieldRow
      label="Distance"
      help="How far to grow or shrink, how large a bump to smooth, or how thick a wall to leave."
    >
      <NumberField
        :model-value="mm"
        label="Distance"
        unit="mm"
        :min="0"
        :max="1e6"
        @update:model-value="givenMm = $event"
      />
    </FieldRow>
    <div class="row buttons">
      <ElButton size="small" @click="editing.apply({ kind: 'grow', distanceMm: mm })">Grow</ElButton>
      <ElButton size="small" @click="editing.apply({ kind: 'shrink', distanceMm: mm })">Shrink</ElButton>
      <ElButton size="small" @click="editing.apply({ kind: 'smooth', sizeMm: mm })">Smooth all</ElButton>
      <ElButton size="small" @click="editing.apply({ kind: 'hollow', thicknessMm: mm })">Hollow</ElButton>
    </div>
    <ElButton
      size="small"
      title="Draws the surface onto the scan’s edges nearby."
      @click="editing.apply({ kind: 'snap' })"
    >
      <Magnet :size="14" />Snap to edges
    </ElButton>
  </PanelSection>
</template>

<style scoped>
.buttons > * {
  flex: auto;
  padding-inline: 0;
}
</style>
