<script setup lang="ts">
import { ElButton, ElCheckbox, ElOption, ElOptionGroup, ElRadioButton, ElRadioGroup, ElSelect } from 'element-plus';
import { computed } from 'vue';
import { DEFAULT_CHORD_VOXELS } from '../../src-core/surface/types';
import { request } from '../bridge/connection';
import { exportFile } from '../bridge/export-file';
import { formatNumber } from '../format';
import UnfinishedNote from '../panels/UnfinishedNote.vue';
import { useJobStore } from '../stores/jobs';
import { useLatest } from '../stores/latest';
import { useScanStore } from '../stores/scan';
import { useSurfaceStore } from '../stores/surfaces';
import FieldRow from '../widgets/FieldRow.vue';
import JobProgress from '../widgets/JobProgress.vue';
import NumberField from '../widgets/NumberField.vue';
import PanelSection from '../widgets/PanelSection.vue';
import CheckFacts from './CheckFacts.vue';
import { FORMAT_GROUPS } from './formats';
import RefitSection from './RefitSection.vue';
import { useExportStore } from './store';

const [store, surfaces, scan, jobs] = [useExportStore(), useSurfaceStore(), useScanStore(), useJobStore()];
const encoding = computed(() => ({ space: store.space, ascii: store.format.ascii }));

/** A label map takes its grid, and a table its values, from the scan that is shown. */
const onShownScan = { cancelOutdated: true, scan: () => scan.shownId };
const checking = useLatest('exports.check', () => store.selection, { label: 'Checking', ...onShownScan });
const checked = computed(() => checking.answer.value?.value);
const valid = computed(() => checked.value?.parts.every(({ check }) => check.valid));
const sizing = useLatest(
  'exports.size',
  () =>
    valid.value && store.selection ? { ...store.selection, ...encoding.value, ending: store.format.ending } : undefined,
  { label: 'Measuring the file', ...onShownScan },
);
const activePart = computed(() => store.selection?.parts.find(({ surface }) => surface.id === surfaces.active?.id));

function chooseFile(stem: string, write: (path: string) => Promise<void>) {
  const { name, ending } = store.format;
  return exportFile(stem + ending, { name, extensions: [ending.slice(ending.lastIndexOf('.') + 1)] }, write);
}

const isSplit = computed(() => store.fileForEach && (store.selection?.parts.length ?? 0) > 1);
/** surfaces.stl gives surfaces-Liver.stl and so on. */
const forEach = (path: string) => path.replace(/(\.seg\.nrrd|\.nii\.gz|\.measurements\.json|\.\w+)$/i, '-{name}$1');

function exportSurfaces() {
  const params = { ...store.selection!, ...encoding.value };
  const stem = params.parts.length === 1 ? params.parts[0].name : 'surfaces';
  const isFinished = checked.value?.parts.every(({ unfinishedAtStep }) => unfinishedAtStep === undefined);
  return chooseFile(isFinished ? stem : `${stem} (unfinished)`, (path) =>
    jobs.run('Exporting', (options) =>
      request(
        'exports.write',
        { ...params, path: isSplit.value ? forEach(path) : path },
        { ...options, scan: scan.shownId },
      ),
    ),
  );
}

function exportSteps() {
  const { surface, ...part } = activePart.value!;
  const params = { chordMm: store.shaping.chordMm, ...encoding.value, surface, part };
  return chooseFile(part.name, (path) =>
    jobs.run('Exporting', (options) =>
      request('exports.writeSteps', { ...params, path }, { ...options, scan: scan.shownId }),
    ),
  );
}
</script>

<template>
  <RefitSection :reports="checked?.parts.flatMap(({ refit }) => refit ?? []) ?? []" />
  <PanelSection title="Export">
    <FieldRow label="Format">
      <ElSelect v-model="store.formatName" size="small" aria-label="Format">
        <ElOptionGroup v-for="(formats, group) in FORMAT_GROUPS" :key="group" :label="group">
          <ElOption v-for="{ name, ending } in formats" :key="name" :value="name" :label="`${name} (${ending})`" />
        </ElOptionGroup>
      </ElSelect>
    </FieldRow>
    <p class="note">{{ store.format.use }}</p>
    <ElCheckbox
      v-if="surfaces.all.length > 1"
      v-model="store.fileForEach"
      size="small"
      label="A file for each surface"
    />
    <UnfinishedNote :among="surfaces.all.filter(({ visible }) => visible)" />
    <CheckFacts v-if="checked" :checked :format="store.format" :bytes="sizing.answer.value?.value" />
    <ElButton v-else-if="store.selection && checking.failure.value" size="small" @click="checking.retry"
      >Check again</ElButton
    >
    <div v-else-if="store.selection && jobs.shown" class="row note" role="group" aria-label="Progress">
      <JobProgress />
    </div>
    <p v-else class="note">
      {{
        store.selection ? 'Checking…' : 'The visible surfaces are exported, at the steps shown, once they are still.'
      }}
    </p>
    <p v-if="scan.summary?.spacingAssumed" class="note warning">
      The scan states no spacing, so the size of the export is assumed.
    </p>
    <ElButton type="primary" :disabled="!valid" @click="exportSurfaces">Export {{ store.format.name }}</ElButton>
  </PanelSection>
  <PanelSection title="Advanced" folded>
    <FieldRow
      label="Mesh accuracy"
      help="How far the triangles may lie from the smooth surface. A smaller distance gives more triangles."
    >
      <NumberField
        label="Mesh accuracy"
        unit="mm"
        :placeholder="formatNumber(DEFAULT_CHORD_VOXELS * scan.voxelMm, 2)"
        :min="0"
        :model-value="store.shaping.chordMm"
        @update:model-value="store.setChord"
      />
    </FieldRow>
    <FieldRow label="Axes" help="LPS as in DICOM and ITK, or RAS, which reverses x and y.">
      <ElRadioGroup v-model="store.space" size="small" aria-label="Axes" :disabled="store.format.ownAxes">
        <ElRadioButton value="lps">LPS</ElRadioButton>
        <ElRadioButton value="ras">RAS</ElRadioButton>
      </ElRadioGroup>
    </FieldRow>
    <ElButton
      size="small"
      :disabled="!activePart"
      title="A numbered file for each step of the active surface"
      @click="exportSteps"
    >
      Export every step
    </ElButton>
  </PanelSection>
</template>
