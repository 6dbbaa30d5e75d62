<script setup lang="ts">
import { computed } from 'vue';
import type { SeriesSummary } from '../../../src-core/formats/scan';
import { formatSize } from '../../format';
import { useLatest } from '../../stores/latest';
import ThumbnailImage from './ThumbnailImage.vue';

const chosen = defineModel<string>({ required: true });
const { path, series } = defineProps<{ path: string; series: readonly SeriesSummary[] }>();
const { answer } = useLatest('previews.series', () => ({ path, options: {} }), {
  label: 'Drawing thumbnails',
  beforeOpening: true,
});
const choices = computed(() => {
  const pictured = new Map(answer.value?.value.map((choice) => [choice.id, choice]));
  return series.map((summary) => ({ ...pictured.get(summary.id), ...summary }));
});
</script>

<template>
  <div class="strip" role="group" aria-label="Series">
    <button
      v-for="{ id, description, size, modality, thumbnail, problem } in choices"
      :key="id"
      class="entry"
      :aria-pressed="id === chosen"
      :title="problem ?? description"
      @click="chosen = id"
    >
      <span class="picture"><ThumbnailImage v-if="thumbnail" :thumbnail /></span>
      <span class="grow">
        <span class="clipped">{{ description || `Series ${id}` }}</span>
        <span class="note clipped">{{ problem ? 'Cannot be opened' : `${modality ?? ''} ${formatSize(size)}` }}</span>
      </span>
    </button>
  </div>
</template>

<style scoped>
.strip {
  display: grid;
  grid-template-columns: repeat(3, minmax(0, 1fr));
  gap: 2px;
  max-height: 172px;
  margin-bottom: 14px;
  overflow: auto;
}

.picture,
canvas {
  flex: none;
  width: 62px;
  height: 62px;
  border-radius: 4px;
  background: #000;
  object-fit: contain;
}

.clipped {
  display: block;
}
</style>
