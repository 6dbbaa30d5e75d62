<script setup lang="ts">
import { Brush, CircleCheck, CircleX, Eraser, Layers, Scissors, Waves } from '@lucide/vue';
import { ElButton, ElCheckbox } from 'element-plus';
import { computed } from 'vue';
import { formatVolume } from '../format';
import { usePointerStore } from '../pointer/pointer-tool';
import { useStandingStore } from '../stores/standing';
import { useSurfaceStore } from '../stores/surfaces';
import { useViewStore } from '../stores/view';
import ChoiceButtons from '../tools/ChoiceButtons.vue';
import FieldRow from '../widgets/FieldRow.vue';
import NumberField from '../widgets/NumberField.vue';
import PanelSection from '../widgets/PanelSection.vue';
import { useEditToolStore } from './pointer-tools';
import { useEditingStore } from './store';

const [options, pointer, editing, surfaces] = [
  useEditToolStore(),
  usePointerStore(),
  useEditingStore(),
  useSurfaceStore(),
];
const { brush, eraser, scissors, smooth, keepPiece, removePiece } = options.tools;
const TOOLS = [
  { name: 'Brush', icon: Brush, tool: brush },
  { name: 'Eraser', icon: Eraser, tool: eraser },
  { name: 'Scissors', icon: Scissors, tool: scissors },
  { name: 'Smooth', icon: Waves, tool: smooth },
  { name: 'Keep piece', icon: CircleCheck, tool: keepPiece },
  { name: 'Remove piece', icon: CircleX, tool: removePiece },
];
const [standing, view] = [useStandingStore(), useViewStore()];
const subject = computed(() => {
  const volumeMm3 = surfaces.active && standing.volumeMm3Of(surfaces.active);
  return [surfaces.active?.name, volumeMm3 && formatVolume(volumeMm3, view.isAnatomical, 4)]
    .filter(Boolean)
    .join(' · ');
});
const isBrushing = computed(() => pointer.tool === brush || pointer.tool === eraser);
</script>

<template>
  <PanelSection title="Edit by hand" :aside="subject">
    <div class="tools">
      <button
        v-for="{ name, icon, tool } in TOOLS"
        :key="name"
        class="entry"
        :aria-pressed="pointer.tool === tool"
        @click="pointer.tool = pointer.tool === tool ? undefined : tool"
      >
        <component :is="icon" :size="17" />{{ name }}
      </button>
    </div>
    <FieldRow v-if="isBrushing || pointer.tool === smooth" label="Diameter">
      <NumberField v-model="options.diameterMm" label="Brush diameter" unit="mm" :min="0" :max="1e6" />
    </FieldRow>
    <template v-if="isBrushing">
      <FieldRow label="Shape" help="A disc stays in its slice. In the 3D view the brush is always a ball.">
        <ChoiceButtons v-model="options.brushShape" class="grow" label="Brush shape" :choices="['Disc', 'Ball']" />
      </FieldRow>
      <ElCheckbox
        v-model="options.followEdges"
        size="small"
        label="Follow edges"
        title="Takes only the tissue under the middle of the brush."
      />
      <template v-if="options.brushShape === 'Disc'">
        <ElButton size="small" @click="editing.apply({ kind: 'fill-between' })"
          ><Layers :size="14" />Fill between slices</ElButton
        >
        <p class="note">Paint or erase on every few slices, then fill what lies between them.</p>
      </template>
    </template>
    <template v-if="pointer.tool === scissors">
      <FieldRow label="Remove">
        <ChoiceButtons
          v-model="options.cutRemoves"
          class="grow"
          label="What the scissors remove"
          :choices="['Inside', 'Outside']"
        />
      </FieldRow>
      <FieldRow label="Depth" help="A loop in the 3D view always cuts right through.">
        <ChoiceButtons
          v-model="options.cutDepth"
          class="grow"
          label="Depth of the cut"
          :choices="['All slices', 'This slice']"
        />
      </FieldRow>
    </template>
  </PanelSection>
</template>

<style scoped>
.tools {
  display: grid;
  grid-template-columns: repeat(3, 1fr);
  gap: 2px;
}

.tools .entry {
  flex-direction: column;
  gap: 3px;
  padding: 7px 0 5px;
  font-size: 11px;
}

.tools .entry[aria-pressed='true'] {
  color: var(--accent);
}
</style>
