<script setup lang="ts">
import { MapPin, Pause, Play, RotateCcw } from '@lucide/vue';
import { ElButton } from 'element-plus';
import { computed } from 'vue';
import { hasSource } from '../../src-core/host/protocol/edits';
import { usePointerStore } from '../pointer/pointer-tool';
import { useToolboxStore } from '../pointer/toolbox';
import { useFrameStore } from '../stores/frames';
import { usePlaybackStore } from '../stores/playback';
import { useSurfaceStore } from '../stores/surfaces';
import SurfaceWarnings from './SurfaceWarnings.vue';

const [surfaces, playback] = [useSurfaceStore(), usePlaybackStore()];
const [toolbox, pointer, frames] = [useToolboxStore(), usePointerStore(), useFrameStore()];
const run = computed(() => surfaces.active?.run);

const action = computed(() => {
  if (playback.playing) return 'Pause';
  if (!run.value) return 'Inflate';
  if (playback.atEnd) return playback.hintsChanged ? 'Inflate again' : undefined;
  return playback.hintsChanged ? `Continue from step ${run.value.step}` : 'Continue';
});

function showStored(): void {
  playback.pause();
  if (surfaces.active) surfaces.moveToStep(surfaces.active.id, run.value?.storedStep ?? 0);
}
</script>

<template>
  <template v-if="!hasSource(surfaces.settings) && !run">
    <p class="note">
      Find your region in the slices, then click inside it. A surface inflates from there to its boundary.
    </p>
    <ElButton type="primary" :plain="pointer.tool?.id === 'seed'" @click="toolbox.takeUp('seed')">
      <MapPin :size="15" />{{ pointer.tool?.id === 'seed' ? 'Click inside the region' : 'Place a seed' }}
    </ElButton>
  </template>
  <div v-else class="row">
    <ElButton v-if="action" class="grow" type="primary" @click="playback.playPause">
      <component :is="playback.playing ? Pause : Play" :size="15" />{{ action }}
    </ElButton>
    <ElButton v-if="run && playback.atEnd && playback.hintsChanged" @click="playback.continueFromHere"
      >Continue from here</ElButton
    >
    <ElButton
      v-else-if="run && !playback.playing"
      :class="{ grow: !action }"
      aria-label="Start again"
      title="Start again from the seeds"
      @click="playback.restart"
    >
      <RotateCcw :size="15" />{{ action ? '' : 'Start again' }}
    </ElButton>
  </div>
  <p v-if="playback.hintsChanged && !playback.playing" class="note">
    The seeds or hints have changed since this surface was made.
  </p>
  <p v-if="frames.active?.departs && run?.storedStep !== undefined" class="note warning">
    This version of Voxform does not arrive at the surface stored in the project. Step {{ run.storedStep }} shows the
    stored one; the other steps and the forces are those of today’s method.
    <ElButton v-if="run.step !== run.storedStep" link type="primary" size="small" @click="showStored"
      >Back to the stored surface</ElButton
    >
  </p>
  <SurfaceWarnings />
</template>
