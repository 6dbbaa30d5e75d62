<script setup lang="ts">
import { computed, shallowRef, watch } from 'vue';
import { controlNet, patchBorders, patchesOf, patchOfTriangle } from '../figures/debugger-marks';
import { STATE_LOOKS } from '../figures/sample-states';
import { useFigures } from '../figures/store';
import { formatNumber, formatPoint } from '../format';
import { usePointerStore } from '../pointer/pointer-tool';
import { useFrameStore } from '../stores/frames';
import { useLatest } from '../stores/latest';
import { useScanStore } from '../stores/scan';
import FieldRow from '../widgets/FieldRow.vue';
import NumberField from '../widgets/NumberField.vue';
import PanelSection from '../widgets/PanelSection.vue';

const [frames, pointer, scan] = [useFrameStore(), usePointerStore(), useScanStore()];
const mesh = computed(() => frames.active?.frame.mesh);
const chosen = shallowRef<number>();
const patch = computed(() =>
  mesh.value && (chosen.value ?? Infinity) < patchesOf(mesh.value) ? chosen.value : undefined,
);

watch(
  () => pointer.picked?.mesh,
  (picked) => {
    if (picked && picked.figure.triangles === mesh.value?.triangles)
      chosen.value = patchOfTriangle(mesh.value, picked.triangle);
  },
  { immediate: true },
);

const { answer } = useLatest(
  'evolution.inspect',
  () => (frames.resting && patch.value !== undefined ? { surface: frames.resting, patch: patch.value } : undefined),
  { label: 'Inspecting the patch', cancelOutdated: true },
);

useFigures(() => {
  if (!mesh.value || patch.value === undefined || !answer.value) return [];
  const netMm = Float32Array.from(answer.value.value.flatMap(({ controlPointMm }) => controlPointMm));
  const [lines, points] = controlNet(netMm, '#ffffff');
  return [patchBorders(mesh.value, '#3cc8b4', patch.value, 1), lines, { ...points, sizePx: 6 }];
});
</script>

<template>
  <PanelSection title="Patch">
    <p v-if="patch === undefined" class="note">
      Click a patch in the 3D view to see its control points and the forces on its samples.
    </p>
    <FieldRow v-if="mesh" label="Number">
      <NumberField v-model="chosen" label="Patch number" whole :min="0" :unit="`of ${patchesOf(mesh)}`" />
    </FieldRow>
    <table v-if="answer" aria-label="Control points and samples">
      <thead>
        <tr>
          <th>ij</th>
          <th>Control point, and its sample</th>
          <th title="How far the sample moves in this step, in mm">Move</th>
          <th title="From the sample to the boundary along its normal, in mm">Gap</th>
        </tr>
      </thead>
      <tbody>
        <tr v-for="(row, at) in answer.value" :key="at">
          <th>{{ at >> 2 }}{{ at & 3 }}</th>
          <td :title="row.controlPointMm.join(', ')">
            {{ formatPoint(row.controlPointMm, scan.voxelMm) }}
            <div :style="{ color: STATE_LOOKS[row.state].colour }">
              {{ STATE_LOOKS[row.state].text }}, speed {{ row.speed.toFixed(2) }}
            </div>
          </td>
          <td>{{ formatNumber(row.motionMm, 2) }}</td>
          <td>{{ formatNumber(row.boundaryDistanceMm, 2) }}</td>
        </tr>
      </tbody>
    </table>
  </PanelSection>
</template>

<style scoped>
table {
  border-collapse: collapse;
  font-size: 11px;
  line-height: 1.3;
}

th {
  color: var(--muted);
  font-weight: 400;
}

th,
td {
  padding: 2px 0 2px 4px;
  border-bottom: 1px solid var(--line);
  text-align: right;
  vertical-align: top;
}

tr > :nth-child(-n + 2) {
  text-align: left;
}
</style>
