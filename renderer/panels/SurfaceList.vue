<script setup lang="ts">
import { Eye, EyeOff, Trash2 } from '@lucide/vue';
import { ElColorPicker } from 'element-plus';
import type { SurfaceEntry } from '../../src-core/host/protocol/project';
import { SURFACE_COLOURS, useSurfaceStore } from '../stores/surfaces';
import { useViewStore } from '../stores/view';
import IconButton from '../widgets/IconButton.vue';

const [surfaces, view] = [useSurfaceStore(), useViewStore()];

function rename({ id, name }: SurfaceEntry, { target }: Event): void {
  const field = target as HTMLInputElement;
  field.value = field.value.trim() || name;
  surfaces.change('Rename surface', id, { name: field.value });
}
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
        class="grow"
        aria-label="Name of the surface"
        spellcheck="false"
        :value="surface.name"
        @focus="view.activeSurface = surface.id"
        @change="rename(surface, $event)"
        @keydown.enter="($event.target as HTMLElement).blur()"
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

input {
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
