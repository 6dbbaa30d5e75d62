<script setup lang="ts">
import { ElSlider } from 'element-plus';
import { computed } from 'vue';
import { useFrameStore } from '../stores/frames';
import { usePlaybackStore } from '../stores/playback';
import { useSurfaceStore } from '../stores/surfaces';
import { EVENT_LOOKS } from './event-looks';

const [playback, surfaces, frames] = [usePlaybackStore(), useSurfaceStore(), useFrameStore()];
const step = computed(() => surfaces.active?.run?.step ?? 0);
const last = computed(() => Math.max(playback.lastStep, step.value, 1));
const place = (at: number) => `${(100 * at) / last.value}%`;

const marks = computed(() => {
  const weights = Object.keys(EVENT_LOOKS);
  const events = (playback.history?.steps ?? []).flatMap(({ step, events }) => {
    const kind = events
      .map((event) => event.kind)
      .sort((a, b) => weights.indexOf(a) - weights.indexOf(b))
      .at(-1);
    return kind ? [{ step, ...EVENT_LOOKS[kind], text: events.map(({ message }) => message).join(' ') }] : [];
  });
  const amendments = surfaces.active?.run?.amendments ?? [];
  const changed = { name: 'New settings', colour: '#ffffff', text: 'Other settings took over after this step.' };
  return [...events, ...amendments.map(({ afterStep }) => ({ step: afterStep, ...changed }))];
});

function beginDrag(): void {
  playback.pause();
  frames.moving = true;
  addEventListener('pointerup', () => (frames.moving = playback.playing), { once: true });
}
</script>

<template>
  <div class="scrubber">
    <ElSlider
      size="small"
      aria-label="Step"
      :model-value="step"
      :max="last"
      :disabled="!playback.history"
      :show-tooltip="false"
      @pointerdown="beginDrag"
      @input="Number($event) !== step && playback.goToStep(Number($event))"
    />
    <div class="marks">
      <button
        v-for="(mark, at) in marks"
        :key="at"
        tabindex="-1"
        :aria-label="`${mark.name} at step ${mark.step}`"
        :title="`Step ${mark.step}: ${mark.text}`"
        :style="{ left: place(mark.step), color: mark.colour }"
        @click="playback.goToStep(mark.step)"
      />
    </div>
  </div>
</template>

<style scoped>
.scrubber {
  position: relative;
  margin: 0 10px;
}

.marks {
  position: absolute;
  inset: auto 6px -5px;
  height: 9px;
}

button {
  position: absolute;
  width: 7px;
  height: 9px;
  padding: 1px 2.5px;
  border: 0;
  background: currentColor content-box;
  translate: -50%;
  cursor: pointer;
}
</style>
