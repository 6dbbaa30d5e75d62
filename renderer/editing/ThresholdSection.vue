<script setup lang="ts">
import { ElButton, ElCheckbox } from 'element-plus';
import { computed, shallowRef } from 'vue';
import { fromHex } from '../figures/colours';
import WindowHistogram from '../panels/WindowHistogram.vue';
import { useLatest } from '../stores/latest';
import { useScanStore } from '../stores/scan';
import { useSliceOverlay } from '../stores/slice-overlays';
import { SURFACE_COLOURS, useSurfaceStore } from '../stores/surfaces';
import { useViewStore } from '../stores/view';
import ChoiceButtons from '../tools/ChoiceButtons.vue';
import { paletteOf } from '../views/slice/slice-image';
import FieldRow from '../widgets/FieldRow.vue';
import NumberField from '../widgets/NumberField.vue';
import PanelSection from '../widgets/PanelSection.vue';
import { useEditingStore } from './store';

const TINT_OPACITY = 120;
/** An end that is dragged off the histogram is open. A project's JSON cannot hold an infinity. */
const OPEN_END = 1e30;

const [surfaces, scans, view, editing] = [useSurfaceStore(), useScanStore(), useViewStore(), useEditingStore()];
const histogram = computed(() => scans.byId(scans.clickId)?.summary.histogram);
const dragged = shallowRef<readonly number[]>();
const tints = shallowRef(false);
const pieces = shallowRef<'Seed’s piece' | 'Every piece'>(
  surfaces.settings.everyPiece ? 'Every piece' : 'Seed’s piece',
);

const ends = computed(() => {
  const { min = 0, max = 1 } = histogram.value ?? {};
  const [low, high] = dragged.value ?? surfaces.settings.range ?? [(min + max) / 2, max];
  return [Math.max(low, min), Math.min(high, max)];
});
const range = computed((): [number, number] => {
  const { min = 0, max = 1 } = histogram.value ?? {};
  return [ends.value[0] > min ? ends.value[0] : -OPEN_END, ends.value[1] < max ? ends.value[1] : OPEN_END];
});

function move(low = ends.value[0], high = ends.value[1]): void {
  if (low <= high) [dragged.value, tints.value] = [[low, high], true];
}
const asWindow = computed({
  get: () => ({ level: (ends.value[0] + ends.value[1]) / 2, width: ends.value[1] - ends.value[0] }),
  set: ({ level, width }) => move(...[-1, 1].map((side) => Number((level + (side * width) / 2).toPrecision(4)))),
});

const palette = computed(() =>
  paletteOf(() => [...fromHex(surfaces.active?.colour ?? SURFACE_COLOURS[0]), TINT_OPACITY]),
);
useSliceOverlay((slice) => {
  const { answer } = useLatest('viewer.slice', () => (tints.value ? slice() : undefined), {
    label: 'Computing the slice',
    scan: () => scans.clickId,
  });
  return () => {
    if (!answer.value) return undefined;
    const [{ stored, slope, intercept }, [low, high]] = [answer.value.value, range.value];
    const classes = new Uint8Array(stored.length);
    for (let at = 0; at < stored.length; at++) {
      const value = slope * stored[at] + intercept;
      if (value >= low && value <= high) classes[at] = 1;
    }
    return { classes, palette: palette.value };
  };
});

async function apply(): Promise<void> {
  const everyPiece = pieces.value === 'Every piece' || undefined;
  if (!surfaces.settings.everyPiece) surfaces.prepareClick();
  const { seedsMm } = surfaces.settings;
  await editing.remake('Threshold', {
    range: range.value,
    everyPiece,
    stopAt: undefined,
    edges: undefined,
    candidate: undefined,
    seedsMm: seedsMm.length > 0 || everyPiece ? seedsMm : [view.cursorMm],
  });
  tints.value = false;
}
</script>

<template>
  <PanelSection v-if="histogram" title="Threshold">
    <template #actions><ElCheckbox v-model="tints" size="small" label="Tint the slices" /></template>
    <WindowHistogram v-model="asWindow" :histogram label="Histogram with the threshold" flat />
    <FieldRow label="From, to">
      <NumberField label="Lower threshold" :model-value="ends[0]" @update:model-value="move($event)" />
      <NumberField label="Upper threshold" :model-value="ends[1]" @update:model-value="move(undefined, $event)" />
    </FieldRow>
    <div class="row">
      <ChoiceButtons v-model="pieces" class="grow" label="Pieces to take" :choices="['Seed’s piece', 'Every piece']" />
      <ElButton size="small" type="primary" :plain="!tints" aria-label="Apply the threshold" @click="apply"
        >Apply</ElButton
      >
    </div>
    <p v-if="tints && pieces !== 'Every piece' && surfaces.settings.seedsMm.length === 0" class="note">
      The crosshair is the seed. Put it in the tinted piece that you want.
    </p>
  </PanelSection>
</template>
