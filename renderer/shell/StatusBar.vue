<script setup lang="ts">
import { computed } from 'vue';
import { worldToVoxel } from '../../src-core/volume/volume';
import { formatNumber, formatPoint } from '../format';
import { usePointerStore } from '../pointer/pointer-tool';
import { useJobStore } from '../stores/jobs';
import { useLatest } from '../stores/latest';
import { usePlaybackStore } from '../stores/playback';
import { useScanStore } from '../stores/scan';
import { useSliceStore } from '../stores/slices';
import { useViewStore } from '../stores/view';
import JobProgress from '../widgets/JobProgress.vue';

const [scan, view, slices, pointer] = [useScanStore(), useViewStore(), useSliceStore(), usePointerStore()];
const [jobs, playback] = [useJobStore(), usePlaybackStore()];

/** Under the pointer while it is over a slice, and else at the crosshair. */
const pointMm = computed(() => pointer.hoverMm ?? view.cursorMm);
const [inShown, inOverlay] = [() => scan.shownId, () => view.overlay?.scan].map(
  (id) => useLatest('viewer.value', () => ({ pointMm: pointMm.value }), { label: 'Reading a voxel', scan: id }).answer,
);

const readout = computed(() => {
  if (!scan.grid) return undefined;
  const [i, j, k] = worldToVoxel(scan.grid, pointMm.value).map((index) => Math.round(index) + 0);
  const inLayer = slices.layerAt(pointMm.value);
  const showsLayer = inLayer !== undefined && view.layer !== 'edges' && view.layer !== 'classified';
  return {
    [view.isAnatomical ? 'LPS' : 'XYZ']: `${formatPoint(pointMm.value, scan.voxelMm)} mm`,
    Voxel: `${i}, ${j}, ${k}`,
    Value:
      formatNumber(inShown.value?.value ?? NaN, 5) + (showsLayer ? ` (${view.layer} ${formatNumber(inLayer)})` : ''),
    ...(view.overlay && { Overlay: formatNumber(inOverlay.value?.value ?? NaN) }),
  };
});
</script>

<template>
  <footer class="row">
    <JobProgress v-if="jobs.shown" />
    <span v-else-if="scan.current && pointer.tool" class="clipped hint">{{ pointer.tool.hint }}</span>
    <span v-else-if="playback.pausedBecause" class="clipped hint">Paused: {{ playback.pausedBecause }}</span>
    <span class="grow" />
    <output v-for="(text, name) in readout" :key="name" :aria-label="name" aria-live="off">
      <span class="note">{{ name }}</span> {{ text }}
    </output>
  </footer>
</template>

<style scoped>
footer {
  gap: 10px;
  padding: 0 12px;
  border-top: 1px solid var(--line);
  background: var(--panel);
  font-size: 12px;
}

.hint {
  color: var(--accent);
}

output {
  flex: none;
  min-width: 88px;
  margin-left: 6px;
  user-select: text;
}
</style>
