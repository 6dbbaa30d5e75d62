<script setup lang="ts">
import { Contrast } from '@lucide/vue';
import { ElDropdownItem } from 'element-plus';
import { computed } from 'vue';
import { windowPresets } from '../../contrast/window-presets';
import { formatNumber } from '../../format';
import { useScanStore } from '../../stores/scan';
import { useViewStore } from '../../stores/view';
import BarMenu from './BarMenu.vue';

const [scan, view] = [useScanStore(), useViewStore()];
const presets = computed(() => (scan.summary ? windowPresets(scan.summary) : {}));
const text = computed(() => {
  const { width, level } = view.window;
  const preset = Object.entries(presets.value).find(([, each]) => each.width === width && each.level === level);
  return preset?.[0] ?? `${formatNumber(level - width / 2, 3)} to ${formatNumber(level + width / 2, 3)}`;
});
</script>

<template>
  <BarMenu label="Contrast preset" :text :icon="Contrast">
    <ElDropdownItem v-for="(preset, name) in presets" :key="name" @click="view.window = preset">
      {{ name }}
    </ElDropdownItem>
  </BarMenu>
</template>
