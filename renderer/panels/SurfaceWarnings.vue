<script setup lang="ts">
import { ElButton } from 'element-plus';
import { computed, shallowReactive } from 'vue';
import { usePlaybackStore } from '../stores/playback';
import { useScanStore } from '../stores/scan';
import { useSurfaceStore } from '../stores/surfaces';
import { useViewStore } from '../stores/view';
import WarningNote from '../widgets/WarningNote.vue';
import { groupWarnings, type GroupedWarning } from './grouped-warnings';

/** A continued surface comes to the same place again within about this many voxels. */
const SAME_PLACE_VOXELS = 4;

const [surfaces, playback, view, scan] = [useSurfaceStore(), usePlaybackStore(), useViewStore(), useScanStore()];
const warnings = computed(() =>
  playback.history ? groupWarnings(playback.history, SAME_PLACE_VOXELS * scan.voxelMm) : [],
);
/** Which of a warning's places was shown last. */
const visited = shallowReactive(new Map<string, number>());
const nextOf = ({ text, places }: GroupedWarning) => ((visited.get(text) ?? -1) + 1) % places.length;

function showNext(warning: GroupedWarning): void {
  const next = nextOf(warning);
  visited.set(warning.text, next);
  view.moveCursor(warning.places[next].positionMm);
}

function rewind({ text, places }: GroupedWarning): void {
  const { step, positionMm } = places[(visited.get(text) ?? 0) % places.length];
  playback.goToStep(step - 1);
  view.moveCursor(positionMm);
}
</script>

<template>
  <WarningNote v-for="each in warnings" :key="each.text" :subject="surfaces.active?.id ?? ''" :text="each.text">
    <span v-if="each.places.length > 0" class="row">
      <ElButton link type="primary" size="small" @click="showNext(each)">
        {{ each.places.length > 1 ? `Show place ${nextOf(each) + 1} of ${each.places.length}` : 'Show where' }}
      </ElButton>
      <ElButton v-if="each.places.some(({ step }) => step > 0)" link type="primary" size="small" @click="rewind(each)"
        >Rewind to before it</ElButton
      >
    </span>
  </WarningNote>
</template>
