<script setup lang="ts">
import { ElButton, ElSlider } from 'element-plus';
import { computed, shallowRef } from 'vue';
import type { RawLayout } from '../../../src-core/formats/raw/raw-dialog';
import type { OpenOptions } from '../../../src-core/formats/scan';
import { scanIdOf } from '../../../src-core/host/protocol/project';
import { spacingOf } from '../../../src-core/volume/affine';
import { add, type Vec3 } from '../../../src-core/volume/vec3';
import { baseName, formatBytes, formatSize } from '../../format';
import { useLatest } from '../../stores/latest';
import { optionsQuestion } from '../../stores/opening';
import { useScanStore } from '../../stores/scan';
import { keptOf } from '../../stores/scan-memory';
import { useSurfaceStore } from '../../stores/surfaces';
import FieldRow from '../../widgets/FieldRow.vue';
import NumberField from '../../widgets/NumberField.vue';
import TripleField from '../../widgets/TripleField.vue';
import ModalDialog from '../ModalDialog.vue';
import CropPreview from './CropPreview.vue';
import RawFields from './RawFields.vue';
import SeriesStrip from './SeriesStrip.vue';

const {
  path,
  options: initial,
  isRaw,
} = defineProps<{ path: string; options: OpenOptions; isRaw: boolean; again: boolean }>();
const options = shallowRef(initial);
const change = (changes: OpenOptions) => void (options.value = { ...options.value, ...changes });
const layout = computed({
  get: () => options.value.raw as RawLayout | undefined,
  set: (raw) => change({ raw, crop: undefined }),
});
const k = shallowRef<number>();
const discarded = useSurfaceStore().all.flatMap((each) =>
  each.run && scanIdOf(each) === useScanStore().shownId ? [each.name] : [],
);

const whole = computed(() => {
  const { series, spacing, raw } = options.value;
  return isRaw && !raw ? undefined : { path, options: { series, spacing, raw } };
});
const how = { label: 'Reading headers', beforeOpening: true };
const { answer: described, failure } = useLatest('previews.describe', () => whole.value, how);
const slice = useLatest(
  'previews.slice',
  () => (isRaw ? undefined : whole.value && { ...whole.value, k: k.value }),
  how,
);
const rawSlice = useLatest('previews.rawSlice', () => layout.value && { path, layout: layout.value, k: k.value }, how);

const description = computed(() => described.value?.value);
const size = computed(() => layout.value?.size ?? description.value?.grid.size);
const last = computed(() => size.value && add(size.value, [-1, -1, -1]));
const crop = computed(() => options.value.crop ?? (last.value && { from: [0, 0, 0] as Vec3, to: last.value }));
const downsample = computed((): Vec3 => options.value.downsample ?? [1, 1, 1]);
const shownK = computed(() => Math.min(k.value ?? (size.value?.[2] ?? 0) >> 1, last.value?.[2] ?? 0));

const evenMm = computed(() => {
  const spacing = options.value.spacing ?? (description.value && spacingOf(description.value.grid.affine));
  const [first, ...others] = spacing?.map((side) => Number(side.toPrecision(6))) ?? [];
  return others.every((side) => side === first) ? first : undefined;
});

const result = computed(() => {
  if (failure.value) return { fault: failure.value.message };
  if (!description.value || !crop.value) return {};
  const { limitBytes } = description.value;
  const { from, to } = crop.value;
  if (from.some((first, axis) => first > to[axis])) return { fault: 'The crop ends before it begins.' };
  const { size: kept, bytes: needed } = keptOf(description.value, options.value);
  const fault =
    needed > limitBytes ? `This machine can hold ${formatBytes(limitBytes)}. Crop or downsample.` : undefined;
  return { text: `${formatSize(kept)} voxels, ${formatBytes(needed)}`, fault };
});

function accept(): void {
  const { series = [], seriesId } = description.value ?? {};
  optionsQuestion.answer({
    ...options.value,
    series: options.value.series ?? (series.length > 1 ? seriesId : undefined),
  });
}
</script>

<template>
  <ModalDialog :title="`Open ${baseName(path)}`" :width="760" @dismiss="optionsQuestion.answer(null)">
    <SeriesStrip
      v-if="description && description.series.length > 1"
      :path
      :series="description.series"
      :model-value="options.series ?? description.seriesId"
      @update:model-value="[options, k] = [{ series: $event }, undefined]"
    />
    <div class="columns">
      <div>
        <CropPreview
          :thumbnail="(isRaw ? rawSlice : slice).answer.value?.value"
          :size
          :model-value="options.crop"
          @update:model-value="change({ crop: $event })"
        />
        <div class="row">
          <ElSlider
            size="small"
            aria-label="Slice of the preview"
            :model-value="shownK"
            :max="Math.max(last?.[2] ?? 0, 1)"
            :show-tooltip="false"
            @input="k = Number($event)"
          />
          <span class="note slice">k = {{ shownK }}</span>
        </div>
      </div>
      <div class="stack">
        <RawFields v-if="isRaw" v-model="layout" :path />
        <template v-if="description && crop">
          <FieldRow
            label="Voxel size"
            help="One number for a scan whose voxels are cubes, as most industrial scans are."
          >
            <NumberField
              label="Voxel size"
              unit="mm on all sides"
              placeholder="uneven"
              :min="0"
              :model-value="evenMm"
              @update:model-value="$event && change({ spacing: [$event, $event, $event] })"
            />
          </FieldRow>
          <FieldRow label="Spacing, mm" help="The distance between voxels along each of the scan’s three axes.">
            <TripleField
              label="Spacing"
              axes="ijk"
              :min="0"
              :model-value="options.spacing ?? spacingOf(description.grid.affine)"
              @update:model-value="change({ spacing: $event })"
            />
          </FieldRow>
          <p v-if="description.spacingAssumed" class="note warning">
            The scan does not state its spacing. Enter it, or
            <ElButton link type="primary" size="small" @click="change({ spacing: spacingOf(description.grid.affine) })"
              >confirm these values</ElButton
            >
          </p>
          <FieldRow label="Crop from" help="The first voxel to keep. You can also drag on the picture.">
            <TripleField
              label="First voxel"
              axes="ijk"
              whole
              :min="0"
              :max="last"
              :model-value="crop.from"
              @update:model-value="change({ crop: { ...crop, from: $event } })"
            />
          </FieldRow>
          <FieldRow label="Crop to" help="The last voxel to keep. You can also drag on the picture.">
            <TripleField
              label="Last voxel"
              axes="ijk"
              whole
              :min="0"
              :max="last"
              :model-value="crop.to"
              @update:model-value="change({ crop: { ...crop, to: $event } })"
            />
          </FieldRow>
          <FieldRow label="Downsample by" help="Each block of this many voxels becomes one, their mean.">
            <TripleField
              label="Downsample"
              axes="ijk"
              whole
              :min="1"
              :model-value="downsample"
              @update:model-value="change({ downsample: $event })"
            />
          </FieldRow>
          <p class="note">
            Drag on the picture to crop.
            <ElButton v-if="options.crop" link type="primary" size="small" @click="change({ crop: undefined })"
              >Keep everything</ElButton
            >
          </p>
        </template>
        <p v-if="result.fault" class="note warning">{{ result.fault }}</p>
        <p v-else-if="again && options.series !== initial.series" class="note">
          Your surfaces and measurements stay where they are.
        </p>
        <p v-else-if="again && discarded.length > 0" class="note warning" role="alert">
          A change here discards the shape of {{ discarded.join(', ') }}, and the undo history. Seeds and measurements
          are kept, so you can inflate again.
        </p>
      </div>
    </div>
    <template #footer>
      <output class="note grow" aria-label="What will be opened">{{ result.text }}</output>
      <ElButton @click="optionsQuestion.answer(null)">Cancel</ElButton>
      <ElButton type="primary" :disabled="!result.text || !!result.fault" @click="accept">Open</ElButton>
    </template>
  </ModalDialog>
</template>

<style scoped>
.columns {
  display: grid;
  grid-template-columns: auto minmax(0, 1fr);
  gap: 20px;
}

.slice {
  flex: 0 0 56px;
  text-align: right;
}

output {
  align-self: center;
}
</style>
