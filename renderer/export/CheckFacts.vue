<script setup lang="ts">
import { computed } from 'vue';
import type { ResultOf } from '../../src-core/host/protocol/requests';
import { formatBytes, formatNumber, formatPoint } from '../format';
import { useScanStore } from '../stores/scan';

const { parts } = defineProps<{ parts: ResultOf<'exports.check'>['parts']; bytes?: number }>();
const scan = useScanStore();

const faults = computed(() =>
  parts.flatMap(({ name, check: { closed, oriented, firstCrossingMm } }) => [
    ...(closed ? [] : [`${name} is not closed.`]),
    ...(oriented ? [] : [`${name} has a shell that is inside out.`]),
    ...(firstCrossingMm ? [`${name} crosses itself near ${formatPoint(firstCrossingMm, scan.voxelMm)}.`] : []),
  ]),
);
</script>

<template>
  <p v-if="faults.length === 0" class="valid" role="status">Closed, oriented, no self-crossings</p>
  <p v-else class="warning" role="alert">{{ faults.join(' ') }} Try another chord or tolerance, or an earlier step.</p>
  <dl class="facts">
    <dt>Surfaces</dt>
    <dd>{{ parts.map(({ name }) => name).join(', ') }}</dd>
    <dt>Triangles</dt>
    <dd>{{ formatNumber(parts.reduce((sum, { triangles }) => sum + triangles, 0)) }}</dd>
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
