<script setup lang="ts">
import { Ban, Box, MapPin, Plus, Slash, X } from '@lucide/vue';
import { ElCheckbox } from 'element-plus';
import { computed, type Component } from 'vue';
import type { Barrier } from '../../src-core/region/types';
import { subtract, type Vec3 } from '../../src-core/volume/vec3';
import { BARRIER_COLOUR, BOX_COLOUR, replacing } from '../figures/hint-sketch';
import { midpoint } from '../figures/shapes';
import { formatNumber, formatPoint, formatSize } from '../format';
import { useToolboxStore } from '../pointer/toolbox';
import { useScanStore } from '../stores/scan';
import { useSurfaceStore } from '../stores/surfaces';
import { useViewStore } from '../stores/view';
import IconButton from '../widgets/IconButton.vue';
import PanelSection from '../widgets/PanelSection.vue';

/** The radius that a whole plane gets when it is made a disc again. */
const DISC_RADIUS_VOXELS = 10;

const [surfaces, view, scan, toolbox] = [useSurfaceStore(), useViewStore(), useScanStore(), useToolboxStore()];

interface Item {
  readonly name: string;
  readonly detail: string;
  readonly icon: Component;
  readonly colour?: string;
  readonly positionMm: Vec3;
  readonly endless?: { readonly on: boolean; toggle(): void };
  remove(): void;
}

const items = computed((): Item[] => {
  const { seedsMm, barriers = [], boxMm } = surfaces.settings;
  const seeds = seedsMm.map((positionMm, at) => ({
    name: `Seed ${at + 1}`,
    detail: formatPoint(positionMm, scan.voxelMm),
    icon: MapPin,
    colour: surfaces.active?.colour,
    positionMm,
    remove: () => surfaces.changeSettings('Delete seed', { seedsMm: replacing(seedsMm, at, undefined) }),
  }));
  const blocks = barriers.map((barrier, at) => {
    const replace = (label: string, by?: Barrier) =>
      surfaces.changeSettings(label, { barriers: replacing(barriers, at, by) });
    const isWall = barrier.kind === 'plane';
    const radiusMm = barrier.radiusMm ? undefined : DISC_RADIUS_VOXELS * scan.voxelMm;
    return {
      name: `${isWall ? 'Wall' : 'Plug'} ${at + 1}`,
      detail: barrier.radiusMm ? `⌀ ${formatNumber(2 * barrier.radiusMm, 3)} mm` : '',
      icon: isWall ? Slash : Ban,
      colour: BARRIER_COLOUR,
      positionMm: isWall ? barrier.pointMm : barrier.centreMm,
      remove: () => replace('Delete barrier'),
      endless: isWall
        ? { on: !barrier.radiusMm, toggle: () => replace('Resize barrier', { ...barrier, radiusMm }) }
        : undefined,
    };
  });
  const box = boxMm && {
    name: 'Box',
    detail: `${formatSize(subtract(boxMm.max, boxMm.min), 3)} mm`,
    icon: Box,
    colour: BOX_COLOUR,
    positionMm: midpoint(boxMm.min, boxMm.max),
    remove: () => surfaces.changeSettings('Delete box', { boxMm: undefined }),
  };
  return [...seeds, ...blocks, ...(box ? [box] : [])];
});
</script>

<template>
  <PanelSection v-if="items.length > 0" title="Seeds and barriers">
    <template #actions
      ><IconButton label="Add a seed" :icon="Plus" keys="S" @click="toolbox.takeUp('seed')"
    /></template>
    <div class="items">
      <div v-for="item in items" :key="item.name" class="row">
        <button class="entry grow" title="Move the crosshair here" @click="view.moveCursor(item.positionMm)">
          <component :is="item.icon" :size="14" :color="item.colour" />
          {{ item.name }}
          <span class="note clipped grow">{{ item.detail }}</span>
        </button>
        <ElCheckbox
          v-if="item.endless"
          size="small"
          label="Endless"
          :model-value="item.endless.on"
          @change="item.endless.toggle"
        />
        <IconButton :label="`Delete ${item.name}`" :icon="X" @click="item.remove" />
      </div>
    </div>
  </PanelSection>
</template>

<style scoped>
.items {
  margin: -4px 0 -4px -8px;
}

.entry {
  gap: 8px;
  padding-block: 4px;
  font-size: 12px;
  white-space: nowrap;
}
</style>
