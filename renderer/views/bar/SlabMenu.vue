<script setup lang="ts">
import { Layers2 } from '@lucide/vue';
import { ElDropdownItem } from 'element-plus';
import { SLAB_PROJECTIONS, type Slab } from '../../../src-core/host/protocol/slices';
import { useScanStore } from '../../stores/scan';
import { useViewStore } from '../../stores/view';
import NumberField from '../../widgets/NumberField.vue';
import { SLAB_NAMES } from '../slice/slice-plane';
import BarMenu from './BarMenu.vue';

/** Thick enough to follow a vessel for some way. */
const FIRST_THICKNESS_VOXELS = 12;
const USES = {
  max: 'the brightest voxel, for vessels',
  min: 'the darkest voxel, for airways and pores',
  mean: 'less noise',
};

const [scan, view] = [useScanStore(), useViewStore()];

function choose(projection: Slab['projection']): void {
  const thicknessMm = view.slab?.thicknessMm ?? Number((FIRST_THICKNESS_VOXELS * scan.voxelMm).toPrecision(1));
  view.slab = { projection, thicknessMm };
}
</script>

<template>
  <BarMenu
    label="Slab"
    :text="view.slab ? `${SLAB_NAMES[view.slab.projection]} over` : 'Thin slices'"
    :icon="Layers2"
    :pressed="!!view.slab"
  >
    <ElDropdownItem @click="view.slab = undefined">Thin slices</ElDropdownItem>
    <ElDropdownItem v-for="(each, at) in SLAB_PROJECTIONS" :key="each" :divided="at === 0" @click="choose(each)">
      {{ SLAB_NAMES[each] }} over a slab<span class="note">: {{ USES[each] }}</span>
    </ElDropdownItem>
  </BarMenu>
  <span v-if="view.slab" class="row thickness">
    <NumberField
      label="Slab thickness"
      unit="mm"
      :min="0"
      :model-value="view.slab.thicknessMm"
      @update:model-value="$event && view.slab && (view.slab = { ...view.slab, thicknessMm: $event })"
    />
  </span>
</template>

<style scoped>
.thickness {
  flex: 0 0 76px;
}
</style>
