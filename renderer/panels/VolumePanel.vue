<script setup lang="ts">
import { X } from '@lucide/vue';
import { ElButton, ElCheckbox, ElTag } from 'element-plus';
import { spacingOf } from '../../src-core/volume/affine';
import { seriesTitle } from '../contrast/scan-kind';
import { formatSize } from '../format';
import { useOpeningStore } from '../stores/opening';
import { useScanStore } from '../stores/scan';
import { useSeriesStore } from '../stores/series';
import { useViewStore } from '../stores/view';
import IconButton from '../widgets/IconButton.vue';
import PanelSection from '../widgets/PanelSection.vue';
import TripleField from '../widgets/TripleField.vue';
import ViewSwitch from '../widgets/ViewSwitch.vue';
import WarningNote from '../widgets/WarningNote.vue';
import OverlaySection from './OverlaySection.vue';
import RenderingSection from './RenderingSection.vue';
import WindowFields from './WindowFields.vue';

const [scan, view, opening, series] = [useScanStore(), useViewStore(), useOpeningStore(), useSeriesStore()];
</script>

<template>
  <template v-if="scan.summary">
    <RenderingSection v-if="view.shows('volume')" :summary="scan.summary" />
    <OverlaySection />
    <PanelSection title="Scan">
      <dl class="facts">
        <dt>Series</dt>
        <dd>{{ seriesTitle(scan.summary) }}</dd>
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
      <WarningNote v-for="text in scan.summary.warnings" :key="text" :subject="scan.shownId" :text />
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
      <WindowFields v-model="view.window" name="Window" :histogram="scan.summary.histogram" />
      <ViewSwitch name="smooth" label="Smooth the picture when zoomed in" />
    </PanelSection>
    <PanelSection title="Crosshair" :aside="view.isAnatomical ? 'mm to the left, back and top' : 'X, Y and Z in mm'">
      <div class="row">
        <TripleField label="Crosshair" :model-value="view.cursorMm" @update:model-value="view.moveCursor" />
      </div>
      <ViewSwitch name="crosshair" label="Show the crosshair" />
      <ElCheckbox
        size="small"
        label="Name the directions after a patient"
        :model-value="view.isAnatomical"
        @change="view.anatomical = $event === true"
      />
    </PanelSection>
    <PanelSection v-if="scan.all.length > 1" title="Open scans">
      <div v-for="{ id, summary } in scan.all" :key="id" class="row">
        <span class="grow clipped" :title="summary.path">{{ seriesTitle(summary) }}</span>
        <IconButton
          v-if="series.mayClose(id)"
          :label="`Close ${seriesTitle(summary)}`"
          :icon="X"
          @click="series.close(id)"
        />
        <span v-else class="note">in use</span>
      </div>
    </PanelSection>
  </template>
</template>
