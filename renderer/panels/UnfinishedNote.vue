<script setup lang="ts">
import { ElButton } from 'element-plus';
import { computed, nextTick } from 'vue';
import type { SurfaceEntry } from '../../src-core/host/protocol/project';
import { usePlaybackStore } from '../stores/playback';
import { useStandingStore } from '../stores/standing';
import { useSurfaceStore } from '../stores/surfaces';

/** Names those of the surfaces that are not at their last step, wherever figures or files are made from them. */
const { among } = defineProps<{ among: readonly SurfaceEntry[] }>();
const [standing, surfaces, playback] = [useStandingStore(), useSurfaceStore(), usePlaybackStore()];
const unfinished = computed(() => (playback.playing ? [] : among.filter(standing.shortfallOf)));

async function finish(surface: SurfaceEntry): Promise<void> {
  if (standing.isRewound(surface)) return standing.toLastStep(surface);
  surfaces.select(surface.id);
  await nextTick();
  await playback.playPause();
}
</script>

<template>
  <p v-for="surface in unfinished" :key="surface.id" class="note warning" role="alert">
    {{ surface.name }} is not finished: it stands at {{ standing.shortfallOf(surface) }}.
    <ElButton link type="primary" size="small" @click="finish(surface)">
      {{ standing.isRewound(surface) ? 'Go to its last step' : 'Let it finish' }}
    </ElButton>
  </p>
</template>
