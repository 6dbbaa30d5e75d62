<script setup lang="ts">
import { Maximize2, Minimize2 } from '@lucide/vue';
import type { Plane } from '../../src-core/host/protocol/project';
import { useViewStore } from '../stores/view';
import IconButton from '../widgets/IconButton.vue';

defineProps<{ name: Plane | 'scene'; title: string; colour: string }>();
const view = useViewStore();
</script>

<template>
  <section v-show="!view.enlarged || view.enlarged === name" class="view" :aria-label="`${title} view`">
    <header class="row">
      <span class="swatch" :style="{ background: colour }" />
      <h2>{{ title }}</h2>
      <slot name="controls" />
      <IconButton
        :label="view.enlarged ? 'Show all views' : `Enlarge the ${title} view`"
        :icon="view.enlarged ? Minimize2 : Maximize2"
        keys="double-click"
        @click="view.toggleEnlarged(name)"
      />
    </header>
    <div class="picture"><slot /></div>
  </section>
</template>

<style scoped>
.view {
  display: grid;
  grid-template: 26px minmax(0, 1fr) / minmax(0, 1fr);
  overflow: hidden;
  border-radius: 6px;
  background: var(--panel);
}

header {
  padding: 0 2px 0 9px;
  font-size: 12px;
}

h2 {
  margin: 0 4px 0 0;
  font-size: 12px;
  font-weight: 600;
}

.swatch {
  flex: none;
  width: 7px;
  height: 7px;
  border-radius: 50%;
}

.picture {
  position: relative;
  background: #000;
}

.picture :deep(canvas) {
  position: absolute;
  width: 100%;
  height: 100%;
  outline-width: 1px;
  touch-action: none;
}
</style>
