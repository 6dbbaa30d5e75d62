<script setup lang="ts">
import { ElButton, ElTag } from 'element-plus';
import { spacingOf } from '../../src-core/volume/affine';
import { formatSize } from '../format';
import { useOpeningStore } from '../stores/opening';
import { useScanStore } from '../stores/scan';
import { useViewStore } from '../stores/view';
import FieldRow from '../widgets/FieldRow.vue';
import NumberField from '../widgets/NumberField.vue';
import PanelSection from '../widgets/PanelSection.vue';
import TripleField from '../widgets/TripleField.vue';
import ViewSwitch from '../widgets/ViewSwitch.vue';
import WindowHistogram from './WindowHistogram.vue';

/** For CT, in Hounsfield units. */
const PRESETS = {
  Bone: { width: 1000, level: 400 },
  Abdomen: { width: 350, level: 40 },
  Lung: { width: 1400, level: -500 },
  Brain: { width: 100, level: 50 },
};

const [scan, view, opening] = [useScanStore(), useViewStore(), useOpeningStore()];
const rounded = (value: number) => Number(value.toPrecision(4));
</script>

<template>
  <template v-if="scan.summary">
    <PanelSection title="Scan">
      <dl class="facts">
        <dt>Format</dt>
        <dd>{{ scan.summary.format }}, {{ scan.summary.type }}</dd>
        <dt>Voxels</dt>
        <dd>{{ formatSize(scan.summary.grid.size) }}</dd>
        <dt>Spacing</dt>
        <dd>
          <ElTag v-if="scan.summary.spacingAssumed" type="warning" size="small" disable-transitions>assumed</ElTag>
          {{ formatSize(spacingOf(scan.summary.grid.affine)) }} mm
        </dd>
      </dl>
      <p v-for="warning in scan.summary.warnings" :key="warning" class="note warning">{{ warning }}</p>
      <ElButton size="small" @click="opening.reopen">
        {{
          scan.summary.spacingAssumed
            ? 'Correct the spacing…'
            : scan.summary.series.length > 1
              ? 'Series, spacing and crop…'
              : 'Spacing and crop…'
        }}
      </ElButton>
    </PanelSection>
    <PanelSection title="Contrast">
      <WindowHistogram :histogram="scan.summary.histogram" />
      <FieldRow label="Width and level">
        <NumberField
          label="Window width"
          :model-value="rounded(view.window.width)"
          @update:model-value="$event && $event > 0 && (view.window = { ...view.window, width: $event })"
        />
        <NumberField
          label="Window level"
          :model-value="rounded(view.window.level)"
          @update:model-value="view.window = { ...view.window, level: $event ?? view.window.level }"
        />
      </FieldRow>
      <div class="row presets">
        <ElButton size="small" @click="view.resetWindow">Auto</ElButton>
        <ElButton v-for="(preset, name) in PRESETS" :key="name" size="small" @click="view.window = preset">{{
          name
        }}</ElButton>
      </div>
      <ViewSwitch name="smooth" label="Blend the voxels" />
    </PanelSection>
    <PanelSection title="Crosshair" aside="LPS mm">
      <div class="row">
        <TripleField label="Crosshair" :model-value="view.cursorMm" @update:model-value="view.moveCursor" />
      </div>
      <ViewSwitch name="crosshair" label="Show the crosshair" />
    </PanelSection>
  </template>
</template>

<style scoped>
.presets {
  gap: 4px;
}

.presets > * {
  flex: auto;
  padding: 0;
}
</style>
