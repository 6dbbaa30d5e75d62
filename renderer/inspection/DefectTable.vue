<script setup lang="ts">
import { ElButton } from 'element-plus';
import { computed, shallowRef } from 'vue';
import type { Defect } from '../../src-core/inspection/types';
import { formatNumber } from '../format';
import { useInspectionStore } from './store';

const ROWS_AT_A_TIME = 100;
const COLUMNS = [
  { key: 'volumeMm3', name: 'Volume', help: 'From the intensity that is missing', power: '³' },
  { key: 'diameterMm', name: 'Diameter', help: 'Of the ball with the same volume', power: '' },
  { key: 'sphericity', name: 'Sphericity', help: '1 for a ball, and less for every other shape', power: undefined },
  { key: 'surfaceDistanceMm', name: 'Depth', help: 'The distance to the outer surface', power: '' },
] as const;
type Key = (typeof COLUMNS)[number]['key'];

const { defects } = defineProps<{ label: string; defects: readonly Defect[]; chosen?: Defect }>();
defineEmits<{ choose: [Defect] }>();
const inspection = useInspectionStore();
const order = shallowRef<{ key: Key; sign: number }>({ key: 'volumeMm3', sign: -1 });
const shown = shallowRef(ROWS_AT_A_TIME);
const rows = computed(() => {
  const { key, sign } = order.value;
  const numbered = defects.map((defect, at) => ({ defect, number: at + 1 }));
  return numbered.sort((a, b) => sign * (a.defect[key] - b.defect[key])).slice(0, shown.value);
});

/** The worst come first: the largest, the least round and the shallowest. */
function sortBy(key: Key): void {
  const worstFirst = key === 'volumeMm3' || key === 'diameterMm' ? -1 : 1;
  order.value = { key, sign: key === order.value.key ? -order.value.sign : worstFirst };
}
</script>

<template>
  <div class="scroller">
    <table :aria-label="label">
      <thead>
        <tr>
          <th>#</th>
          <th
            v-for="{ key, name, help, power } in COLUMNS"
            :key
            :aria-sort="key !== order.key ? undefined : order.sign > 0 ? 'ascending' : 'descending'"
          >
            <button :title="help" @click="sortBy(key)">{{ name }}</button>
            <div v-if="power !== undefined">{{ inspection.unit(power) }}</div>
          </th>
        </tr>
      </thead>
      <tbody>
        <tr
          v-for="{ defect, number } in rows"
          :key="number"
          tabindex="0"
          :aria-selected="defect === chosen"
          @click="$emit('choose', defect)"
          @keydown.enter.stop="$emit('choose', defect)"
        >
          <td>{{ number }}</td>
          <td v-for="{ key } in COLUMNS" :key>
            {{ key === 'sphericity' ? defect[key].toFixed(2) : formatNumber(defect[key], 3) }}
          </td>
        </tr>
      </tbody>
    </table>
    <ElButton v-if="shown < defects.length" size="small" text @click="shown += ROWS_AT_A_TIME">Show more</ElButton>
  </div>
</template>

<style scoped>
.scroller {
  max-height: 260px;
  margin: 0 -8px;
  overflow: hidden auto;
}

table {
  width: 100%;
  border-spacing: 0;
  font-size: 12px;
  font-variant-numeric: tabular-nums;
}

th,
td {
  padding: 2px 4px;
  text-align: right;
}

th {
  position: sticky;
  top: 0;
  border-bottom: 1px solid var(--line);
  background: var(--panel);
  color: var(--muted);
  font-size: 11px;
  font-weight: 400;
  vertical-align: top;
}

th button {
  padding: 0;
  border: 0;
  background: none;
  color: inherit;
  font: inherit;
  white-space: nowrap;
  cursor: pointer;
}

th[aria-sort] button {
  color: var(--accent);
}

th[aria-sort='ascending'] button::before {
  content: '↑' / '';
}

th[aria-sort='descending'] button::before {
  content: '↓' / '';
}

tbody tr {
  cursor: pointer;
}

tbody tr:hover {
  background: var(--raised);
}

tbody tr[aria-selected='true'] {
  background: var(--accent-wash);
}
</style>
