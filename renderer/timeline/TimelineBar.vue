<script setup lang="ts">
import { ChartSpline, Pause, Play, SkipBack, SkipForward, StepBack, StepForward } from '@lucide/vue';
import { computed } from 'vue';
import { STAGES, useFrameStore, type Stage } from '../stores/frames';
import { useJobStore } from '../stores/jobs';
import { usePlaybackStore } from '../stores/playback';
import { useSurfaceStore } from '../stores/surfaces';
import { useWorkspaceStore } from '../stores/workspace';
import IconButton from '../widgets/IconButton.vue';
import StepPlot from './StepPlot.vue';
import StepScrubber from './StepScrubber.vue';

const PLOTS = [
  { field: 'volumeMm3', name: 'Volume', unit: 'mm³', colour: '#3cc8b4' },
  { field: 'motionMm', name: 'Motion', unit: 'mm', colour: '#f4e35b' },
  { field: 'energyMm2', name: 'Energy', unit: 'mm²', colour: '#f2a65a' },
  { field: 'patches', name: 'Patches', unit: '', colour: '#8fa6d9' },
] as const;

const [playback, surfaces, frames, workspace] = [
  usePlaybackStore(),
  useSurfaceStore(),
  useFrameStore(),
  useWorkspaceStore(),
];
const jobs = useJobStore();
const run = computed(() => surfaces.active?.run);
const step = computed(() => run.value?.step ?? 0);

const status = computed(() => {
  if (!run.value) return 'Not started';
  if (!playback.history) return frames.interrupted ? 'Interrupted' : 'Replaying';
  if (playback.playing) return 'Running';
  if (jobs.shown && frames.active?.frame.step !== step.value) return 'Replaying';
  if (!playback.atEnd) return 'Paused';
  return playback.history.converged ? 'Finished' : 'Finished, not at rest';
});

function toggleStage(stage: Stage): void {
  playback.pause();
  frames.stage = frames.stage === stage ? undefined : stage;
}
</script>

<template>
  <section class="timeline" aria-label="Timeline">
    <div class="row transport">
      <IconButton
        label="First step"
        keys="Home"
        :icon="SkipBack"
        :disabled="step === 0"
        @click="playback.goToStep(0)"
      />
      <IconButton label="Step back" keys="," :icon="StepBack" :disabled="step === 0" @click="playback.stepBack" />
      <IconButton
        class="play"
        :label="playback.playing ? 'Pause' : 'Play'"
        keys="Space"
        :icon="playback.playing ? Pause : Play"
        @click="playback.playPause"
      />
      <IconButton
        label="Step forward"
        keys="."
        :icon="StepForward"
        :disabled="playback.atEnd && !playback.hintsChanged"
        @click="playback.stepForward"
      />
      <IconButton
        label="Last step"
        keys="End"
        :icon="SkipForward"
        :disabled="step >= playback.lastStep"
        @click="playback.goToStep(Infinity)"
      />
      <StepScrubber class="grow" />
      <span class="note position" role="status" :aria-busy="playback.playing">
        <strong>{{ status }}</strong>{{
          run && playback.history ? `, step ${step} of ${Math.max(playback.lastStep, step)}` : ''
        }}
      </span>
      <div class="row stages" role="group" aria-label="Stage of the step">
        <button
          v-for="stage in STAGES"
          :key="stage"
          class="icon-button"
          :disabled="!run"
          :aria-pressed="frames.stage === stage"
          @click="toggleStage(stage)"
        >
          {{ stage }}
        </button>
      </div>
      <IconButton
        label="Plots"
        :icon="ChartSpline"
        :pressed="workspace.plotsShown"
        @click="workspace.plotsShown = !workspace.plotsShown"
      />
    </div>
    <div v-if="workspace.plotsShown" class="plots">
      <StepPlot
        v-for="plot in PLOTS"
        :key="plot.field"
        v-bind="plot"
        :steps="playback.history?.steps ?? []"
        :step
        @pick="playback.goToStep"
      />
    </div>
  </section>
</template>

<style scoped>
.timeline {
  border-top: 1px solid var(--line);
  background: var(--panel);
}

.transport {
  gap: 2px;
  height: 38px;
  padding: 0 8px;
}

.transport :deep(.play),
.transport :deep(.play:hover:enabled) {
  border-radius: 50%;
  background: var(--accent);
  color: #04211d;
}

.position {
  min-width: 158px;
  white-space: nowrap;
}

.position strong {
  color: var(--text);
  font-weight: 500;
}

.stages {
  gap: 0;
  margin-right: 4px;
  border-radius: 6px;
  background: var(--raised);
  font-size: 11px;
}

.stages > button {
  height: 22px;
  padding: 0 7px;
  text-transform: capitalize;
}

.plots {
  display: grid;
  grid-template-columns: repeat(4, minmax(0, 1fr));
  gap: 14px;
  padding: 0 12px 6px;
}
</style>
