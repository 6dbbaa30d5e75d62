<script setup lang="ts">
import { Ban, Box, CircleX, MapPin, Plus, Radius, Slash, X } from '@lucide/vue';
import { ElCheckbox } from 'element-plus';
import { computed, type Component } from 'vue';
import type { Barrier } from '../../src-core/region/types';
import { subtract, type Vec3 } from '../../src-core/volume/vec3';
import { EXCLUSION_COLOUR } from '../clicks/click-sketch';
import { useClickStore } from '../clicks/clicks';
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
const clicks = useClickStore();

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
  const { seedsMm, roughRadiusMm, barriers = [], boxMm } = surfaces.settings;
  const points = clicks.all.map(({ pointMm, inside }, at) => ({
    name: `${inside ? 'Seed' : 'Exclusion'} ${clicks.all.slice(0, at + 1).filter((each) => each.inside === inside).length}`,
    detail: formatPoint(pointMm, scan.voxelMm),
    icon: inside ? MapPin : CircleX,
    colour: inside ? surfaces.active?.colour : EXCLUSION_COLOUR,
    positionMm: pointMm,
    remove: () => clicks.remove(at),
  }));
  const size = roughRadiusMm !== undefined && {
    name: 'Rough size',
    detail: `⌀ ${formatNumber(2 * roughRadiusMm, 2)} mm`,
    icon: Radius,
    colour: surfaces.active?.colour,
    positionMm: seedsMm.at(0) ?? view.cursorMm,
    remove: () => clicks.setRoughRadius(),
  };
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
  return [...points, ...(size ? [size] : []), ...blocks, ...(box ? [box] : [])];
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
