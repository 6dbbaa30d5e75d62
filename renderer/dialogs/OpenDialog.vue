<script setup lang="ts">
import { ElButton, ElOption, ElSelect, ElTag } from 'element-plus';
import { computed, shallowRef } from 'vue';
import type { OpenOptions } from '../../src-core/formats/scan';
import { spacingOf } from '../../src-core/volume/affine';
import { add, type Vec3 } from '../../src-core/volume/vec3';
import { baseName, formatBytes, formatSize } from '../format';
import { optionsQuestion } from '../stores/opening';
import FieldRow from '../widgets/FieldRow.vue';
import TripleField from '../widgets/TripleField.vue';
import ModalDialog from './ModalDialog.vue';
import { useDescription } from './use-description';

const { path, options: initial } = defineProps<{ path: string; options: OpenOptions; again: boolean }>();
const options = shallowRef(initial);
const change = (changes: OpenOptions) => void (options.value = { ...options.value, ...changes });
const { description, trouble, pending } = useDescription(path, options);

const last = computed(() => description.value && add(description.value.grid.size, [-1, -1, -1]));
const crop = computed(() => options.value.crop ?? (last.value && { from: [0, 0, 0] as Vec3, to: last.value }));
const downsample = computed((): Vec3 => options.value.downsample ?? [1, 1, 1]);

const result = computed(() => {
  if (!description.value || !crop.value) return undefined;
  const { grid, bytes, limitBytes } = description.value;
  const { from, to } = crop.value;
  const size = downsample.value.map((factor, axis) => Math.ceil((to[axis] - from[axis] + 1) / factor));
  const needed = size.reduce((product, side, axis) => (product * side) / grid.size[axis], bytes);
  if (size.some((side) => side < 1)) return { fault: 'The crop ends before it begins.' };
  const fault =
    needed > limitBytes ? `This machine can hold ${formatBytes(limitBytes)}. Crop or downsample.` : undefined;
  return { text: `${formatSize(size)} voxels, ${formatBytes(needed)}`, fault };
});
</script>

<template>
  <ModalDialog :title="`Open ${baseName(path)}`" :width="520" @dismiss="optionsQuestion.answer(null)">
    <div class="stack">
      <FieldRow v-if="description && description.series.length > 1" label="Series">
        <ElSelect
          size="small"
          aria-label="Series"
          :model-value="description.seriesId"
          @change="options = { series: $event }"
        >
          <ElOption v-for="{ id, description: label } in description.series" :key="id" :value="id" :label />
        </ElSelect>
      </FieldRow>
      <template v-if="description && crop">
        <FieldRow label="Spacing, mm">
          <TripleField
            label="Spacing"
            axes="ijk"
            :min="0"
            :model-value="options.spacing ?? spacingOf(description.grid.affine)"
            @update:model-value="change({ spacing: $event })"
          />
          <ElTag v-if="description.spacingAssumed" type="warning" size="small" disable-transitions>assumed</ElTag>
        </FieldRow>
        <FieldRow label="First voxel">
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
        <FieldRow label="Last voxel">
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
        <FieldRow label="Downsample by">
          <TripleField
            label="Downsample"
            axes="ijk"
            whole
            :min="1"
            :model-value="downsample"
            @update:model-value="change({ downsample: $event })"
          />
        </FieldRow>
      </template>
      <p v-if="trouble ?? result?.fault" class="note warning">{{ trouble?.message ?? result?.fault }}</p>
      <p v-if="again" class="note">
        Seeds and measurements are kept. Surfaces must be inflated again, and undo starts afresh.
      </p>
    </div>
    <template #footer>
      <span class="note grow">{{ result?.text }}</span>
      <ElButton @click="optionsQuestion.answer(null)">Cancel</ElButton>
      <ElButton
        type="primary"
        :disabled="!result || !!result.fault || (!!trouble && !pending)"
        @click="optionsQuestion.answer(options)"
        >Open</ElButton
      >
    </template>
  </ModalDialog>
</template>
