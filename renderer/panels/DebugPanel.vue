<script setup lang="ts">
import { ElOption, ElSelect } from 'element-plus';
import type { Quantity } from '../../src-core/host/protocol/evolution';
import { useFrameStore } from '../stores/frames';
import { useViewStore } from '../stores/view';
import FieldRow from '../widgets/FieldRow.vue';
import PanelSection from '../widgets/PanelSection.vue';
import ViewSwitch from '../widgets/ViewSwitch.vue';
import BreakpointFields from './BreakpointFields.vue';
import PatchInspector from './PatchInspector.vue';

const COLOURINGS: Record<Quantity | 'none', string> = {
  none: 'The surface’s colour',
  speed: 'Speed',
  state: 'Moving or stopped',
  distance: 'Distance to the edge',
  curvature: 'Curvature',
};

const [view, frames] = [useViewStore(), useFrameStore()];
</script>

<template>
  <PanelSection title="Show">
    <div class="two-columns">
      <ViewSwitch name="borders" label="Patch borders" />
      <ViewSwitch name="net" label="Control net" />
      <ViewSwitch name="samples" label="Samples" />
      <ViewSwitch name="forces" label="Force arrows" />
    </div>
    <FieldRow label="Colour by">
      <ElSelect
        size="small"
        aria-label="Colour by"
        :model-value="view.colouring ?? 'none'"
        @change="view.colouring = $event === 'none' ? undefined : $event"
      >
        <ElOption v-for="(label, value) in COLOURINGS" :key="value" :value :label />
      </ElSelect>
    </FieldRow>
    <p v-if="frames.active?.frame.partial" class="note">
      This surface is large, so the marks cover the part nearest the crosshair.
    </p>
  </PanelSection>
  <BreakpointFields />
  <PatchInspector />
</template>
