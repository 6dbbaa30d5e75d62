<script setup lang="ts">
import { ElButton } from 'element-plus';
import { computed } from 'vue';
import { hasSource } from '../../src-core/host/protocol/edits';
import type { ModelChoice } from '../../src-core/models/types';
import { usePlaybackStore } from '../stores/playback';
import { useSurfaceStore } from '../stores/surfaces';

/** Finishes the active surface's evolution with a model, or without one again. */
const { model, label } = defineProps<{ model: ModelChoice; label: string }>();
const [surfaces, playback] = [useSurfaceStore(), usePlaybackStore()];
const isChosen = computed(() => surfaces.settings.model?.kind === model.kind);
const hasSeed = computed(() => hasSource(surfaces.settings));

function choose(choice?: ModelChoice): Promise<void> {
  surfaces.changeSettings('Change the model', { model: choice });
  return playback.continueFromHere();
}
</script>

<template>
  <div class="row">
    <ElButton
      class="grow"
      size="small"
      :type="isChosen ? undefined : 'primary'"
      :disabled="!hasSeed || playback.playing"
      @click="choose(model)"
    >
      {{ label }}
    </ElButton>
    <ElButton v-if="isChosen" size="small" :disabled="playback.playing" @click="choose()">Remove the model</ElButton>
  </div>
  <p v-if="!hasSeed" class="note">Place a seed first, in the Surface panel.</p>
</template>
