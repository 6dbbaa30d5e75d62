<script setup lang="ts">
import { ElButton, ElCheckbox } from 'element-plus';
import type { StepEvent } from '../../src-core/balloon/types';
import type { Breakpoints } from '../../src-core/host/protocol/evolution';
import { useFigures } from '../figures/store';
import { formatPoint } from '../format';
import { usePointerTool } from '../pointer/pointer-tool';
import { usePlaybackStore } from '../stores/playback';
import { useScanStore } from '../stores/scan';
import { EVENT_LOOKS } from '../timeline/event-looks';
import FieldRow from '../widgets/FieldRow.vue';
import NumberField from '../widgets/NumberField.vue';
import PanelSection from '../widgets/PanelSection.vue';

const [playback, scan] = [usePlaybackStore(), useScanStore()];
const change = (changes: Partial<Breakpoints>) => void (playback.breakpoints = { ...playback.breakpoints, ...changes });

function toggle(kind: StepEvent['kind']): void {
  const { events } = playback.breakpoints;
  change({ events: events.includes(kind) ? events.filter((each) => each !== kind) : [...events, kind] });
}

const picker = usePointerTool({
  id: 'breakpoint',
  hint: 'Click the point at which the surface should pause.',
  click({ positionMm }) {
    change({ pointMm: positionMm });
    picker.putDown();
  },
});

useFigures(() => {
  const positionMm = playback.breakpoints.pointMm;
  if (!positionMm) return [];
  const handle = {
    positionMm,
    colour: '#f4e35b',
    label: 'Pause',
    move: (pointMm: typeof positionMm) => change({ pointMm }),
  };
  return [{ kind: 'sketch', draw: (pen) => pen.handle(handle) }];
});
</script>

<template>
  <PanelSection title="Pause at" foldable>
    <div class="two-columns">
      <ElCheckbox
        v-for="({ name }, kind) in EVENT_LOOKS"
        :key="kind"
        size="small"
        :label="name"
        :model-value="playback.breakpoints.events.includes(kind)"
        @change="toggle(kind)"
      />
    </div>
    <FieldRow label="Step">
      <NumberField
        label="Pause at step"
        placeholder="none"
        whole
        :min="1"
        :model-value="playback.breakpoints.step"
        @update:model-value="change({ step: $event })"
      />
    </FieldRow>
    <FieldRow label="Reaching a point">
      <ElButton
        v-if="playback.breakpoints.pointMm"
        class="grow"
        size="small"
        title="Remove the point"
        @click="change({ pointMm: undefined })"
      >
        {{ formatPoint(playback.breakpoints.pointMm, scan.voxelMm) }} ✕
      </ElButton>
      <ElButton
        v-else
        class="grow"
        size="small"
        :type="picker.isActive() ? 'primary' : undefined"
        @click="picker.toggle"
        >Choose a point</ElButton
      >
    </FieldRow>
  </PanelSection>
</template>
