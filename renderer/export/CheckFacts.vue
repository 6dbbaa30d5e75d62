<script setup lang="ts">
import { computed } from 'vue';
import type { ResultOf } from '../../src-core/host/protocol/requests';
import { seriesTitle } from '../contrast/scan-kind';
import { formatBytes, formatNumber, formatPoint, formatSize } from '../format';
import { useScanStore } from '../stores/scan';
import { makeUpOf, type FormatChoice } from './formats';

const { checked, format } = defineProps<{ checked: ResultOf<'exports.check'>; format: FormatChoice; bytes?: number }>();
const scan = useScanStore();
const makeUp = computed(() => makeUpOf(format));
const total = (key: 'triangles' | 'patches') => formatNumber(checked.parts.reduce((sum, part) => sum + part[key], 0));

/** What it means for this format that surfaces pass through one another. */
const CROSSINGS: Partial<Record<typeof makeUp.value, string>> = {
  'one mesh':
    'The surfaces pass through one another, and this format joins them into one mesh, which is then no valid solid. Export them one by one, or as 3MF, which keeps them apart.',
  voxels:
    'The surfaces overlap. A voxel that holds a single label takes that of the surface which is lowest in the list.',
};
const crossing = computed(() => (checked.crossing ? CROSSINGS[makeUp.value] : undefined));
/** The tick promises a finished, valid solid, so nothing that it stands beside may say otherwise. */
const isSoundSolid = computed(
  () =>
    !['voxels', 'figures'].includes(makeUp.value) &&
    !crossing.value &&
    checked.parts.every(({ unfinishedAtStep }) => unfinishedAtStep === undefined),
);

const faults = computed(() =>
  checked.parts.flatMap(({ name, check: { closed, oriented, firstCrossingMm } }) => [
    ...(closed ? [] : [`${name} is not closed.`]),
    ...(oriented ? [] : [`${name} has a shell that is inside out.`]),
    ...(firstCrossingMm ? [`${name} crosses itself near ${formatPoint(firstCrossingMm, scan.voxelMm)}.`] : []),
  ]),
);
</script>

<template>
  <p v-if="faults.length > 0" class="note warning" role="alert">
    {{ faults.join(' ') }} Try another mesh accuracy or tolerance, or an earlier step.
  </p>
  <p v-else-if="isSoundSolid" class="valid" role="status">
    {{ checked.parts.length > 1 ? 'Each is closed, with no self-crossings' : 'Closed, oriented, no self-crossings' }}
  </p>
  <p v-if="crossing" class="note warning" role="alert">{{ crossing }}</p>
  <p v-for="warning in checked.warnings" :key="warning" class="note warning">{{ warning }}</p>
  <dl class="facts">
    <dt>Surfaces</dt>
    <dd>{{ checked.parts.map(({ name }) => name).join(', ') }}</dd>
    <template v-if="makeUp === 'patches'">
      <dt>Faces</dt>
      <dd>{{ total('patches') }}</dd>
    </template>
    <template v-else-if="makeUp === 'voxels' && scan.grid">
      <dt>Voxels</dt>
      <dd>{{ formatSize(scan.grid.size) }}</dd>
    </template>
    <template v-else-if="makeUp !== 'figures'">
      <dt>Triangles</dt>
      <dd>{{ total('triangles') }}</dd>
    </template>
    <template v-if="scan.summary && scan.all.length > 1 && (makeUp === 'voxels' || makeUp === 'figures')">
      <dt>{{ makeUp === 'voxels' ? 'On the grid of' : 'Values from' }}</dt>
      <dd>{{ seriesTitle(scan.summary) }}</dd>
    </template>
    <dt>File size</dt>
    <dd>{{ bytes === undefined ? '…' : formatBytes(bytes) }}</dd>
  </dl>
</template>

<style scoped>
.valid {
  margin: 0;
  color: var(--el-color-success);
}

.valid::before {
  content: '✓ ' / '';
}
</style>
