<script setup lang="ts">
import { Eye, EyeOff, Pencil, Trash2 } from '@lucide/vue';
import { ElColorPicker } from 'element-plus';
import { shallowRef } from 'vue';
import type { SurfaceEntry } from '../../src-core/host/protocol/project';
import { formatVolume } from '../format';
import { usePlaybackStore } from '../stores/playback';
import { useStandingStore } from '../stores/standing';
import { SURFACE_COLOURS, useSurfaceStore } from '../stores/surfaces';
import { useViewStore } from '../stores/view';
import IconButton from '../widgets/IconButton.vue';

const [surfaces, view, standing, playback] = [
  useSurfaceStore(),
  useViewStore(),
  useStandingStore(),
  usePlaybackStore(),
];
/** A name is a text field only while it is being changed, so that selecting a surface leaves the keys to the views. */
const renaming = shallowRef<string>();
const vSelected = { mounted: (field: HTMLInputElement) => (field.focus(), field.select()) };

function rename({ id }: SurfaceEntry, { target }: Event): void {
  const name = (target as HTMLInputElement).value.trim();
  if (renaming.value === id && name) surfaces.change('Rename surface', id, { name });
  renaming.value = undefined;
}

function volumeOf(surface: SurfaceEntry): string {
  const volumeMm3 = standing.volumeMm3Of(surface);
  return volumeMm3 === undefined ? '' : formatVolume(volumeMm3, view.isAnatomical);
}
const shortfallOf = (surface: SurfaceEntry) =>
  playback.playing && surface.id === surfaces.active?.id ? undefined : standing.shortfallOf(surface);
</script>

<template>
  <ul v-if="surfaces.all.length > 0" aria-label="Surfaces">
    <li
      v-for="surface in surfaces.all"
      :key="surface.id"
      class="row"
      :aria-current="surface.id === surfaces.active?.id"
    >
      <ElColorPicker
        size="small"
        color-format="hex"
        :aria-label="`Colour of ${surface.name}`"
        :model-value="surface.colour"
        :predefine="SURFACE_COLOURS"
        :clearable="false"
        :persistent="false"
        @change="$event && surfaces.change('Recolour surface', surface.id, { colour: $event.toLowerCase() })"
      />
      <input
        v-if="renaming === surface.id"
        v-selected
        class="grow"
        aria-label="Name of the surface"
        spellcheck="false"
        :value="surface.name"
        @blur="rename(surface, $event)"
        @keydown.enter="rename(surface, $event)"
        @keydown.esc="renaming = undefined"
      />
      <button
        v-else
        class="row grow name"
        title="Double-click or press F2 to rename"
        :aria-label="`Select ${surface.name}`"
        @click="surfaces.select(surface.id)"
        @dblclick="renaming = surface.id"
        @keydown.f2="renaming = surface.id"
      >
        <span class="grow clipped">
          {{ surface.name }}
          <span v-if="shortfallOf(surface)" class="shortfall">Unfinished, at {{ shortfallOf(surface) }}</span>
        </span>
        <span class="note volume">{{ volumeOf(surface) }}</span>
      </button>
      <IconButton
        v-if="surface.id === surfaces.active?.id"
        :label="`Rename ${surface.name}`"
        :icon="Pencil"
        @click="renaming = surface.id"
      />
      <IconButton
        :label="`${surface.visible ? 'Hide' : 'Show'} ${surface.name}`"
        :icon="surface.visible ? Eye : EyeOff"
        @click="
          surfaces.change(surface.visible ? 'Hide surface' : 'Show surface', surface.id, { visible: !surface.visible })
        "
      />
      <IconButton :label="`Delete ${surface.name}`" :icon="Trash2" @click="surfaces.remove(surface.id)" />
    </li>
  </ul>
</template>

<style scoped>
ul {
  margin: 0;
  padding: 0;
}

li {
  gap: 2px;
  padding: 2px 2px 2px 4px;
  border-radius: 6px;
}

li[aria-current='true'] {
  background: var(--raised);
  box-shadow: inset 2px 0 var(--accent);
}

.shortfall {
  display: block;
  color: var(--warning);
  font-size: 11px;
}

.volume {
  flex: none;
}

.name {
  text-align: left;
  cursor: pointer;
}

input,
.name {
  padding: 3px 4px;
  border: 0;
  border-radius: 4px;
  background: none;
  color: inherit;
  font: inherit;
  outline-width: 1px;
}

li :deep(.el-color-picker__trigger) {
  padding: 5px;
  border: 0;
}

li :deep(.el-color-picker__color) {
  overflow: hidden;
  border: 0;
  border-radius: 50%;
}

li :deep(.el-color-picker__icon) {
  display: none;
}
</style>
