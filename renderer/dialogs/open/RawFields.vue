<script setup lang="ts">
import { ElOption, ElSelect } from 'element-plus';
import { computed, watch } from 'vue';
import type { RawLayout } from '../../../src-core/formats/raw/raw-dialog';
import { VOXEL_ARRAYS } from '../../../src-core/volume/volume';
import { formatNumber, formatSize } from '../../format';
import { useLatest } from '../../stores/latest';
import FieldRow from '../../widgets/FieldRow.vue';
import NumberField from '../../widgets/NumberField.vue';
import TripleField from '../../widgets/TripleField.vue';

/** Where nothing fits the file's length, this at least shows a picture to go on from. */
const FALLBACK: RawLayout = { size: [256, 256, 1], type: 'uint8', endian: 'little', skipBytes: 0 };

const layout = defineModel<RawLayout>();
const { path } = defineProps<{ path: string }>();
const { answer, failure } = useLatest('previews.rawLayouts', () => ({ path }), {
  label: 'Looking for the size',
  beforeOpening: true,
});

const textOf = ({ size, type, endian, skipBytes }: RawLayout) =>
  `${formatSize(size)}, ${type}${endian === 'big' ? ', big-endian' : ''}${skipBytes ? `, header ${skipBytes}` : ''}`;
const suggestions = computed(() =>
  (answer.value?.value.layouts ?? []).map(({ from, ...suggested }) => ({ suggested, from, text: textOf(suggested) })),
);
const matching = computed(() => suggestions.value.find(({ text }) => layout.value && text === textOf(layout.value)));
const change = (changes: Partial<RawLayout>) => void (layout.value = { ...FALLBACK, ...layout.value, ...changes });
watch(answer, () => layout.value || change(suggestions.value.at(0)?.suggested ?? {}));
</script>

<template>
  <p v-if="failure" class="note warning">{{ failure.message }}</p>
  <p v-else-if="answer" class="note">
    Raw voxels: {{ answer.value.fileCount > 1 ? `${answer.value.fileCount} files of ` : ''
    }}{{ formatNumber(answer.value.fileBytes) }}
    bytes. A slanted or striped picture means a wrong size or type.
  </p>
  <template v-if="layout">
    <FieldRow label="Suggestions">
      <ElSelect
        size="small"
        aria-label="Suggested layouts"
        :placeholder="suggestions.length > 0 ? 'Choose one' : 'None fits the length'"
        :model-value="matching?.text"
        @change="change(suggestions.find(({ text }) => text === $event)?.suggested ?? {})"
      >
        <ElOption v-for="{ text, from } in suggestions" :key="text" :value="text" :label="text">
          {{ text }} <span class="note">by its {{ from }}</span>
        </ElOption>
      </ElSelect>
    </FieldRow>
    <FieldRow label="Size">
      <TripleField
        label="Size"
        axes="ijk"
        whole
        :min="1"
        :model-value="layout.size"
        @update:model-value="change({ size: $event })"
      />
    </FieldRow>
    <FieldRow label="Type">
      <ElSelect size="small" aria-label="Voxel type" :model-value="layout.type" @change="change({ type: $event })">
        <ElOption v-for="(_, type) in VOXEL_ARRAYS" :key="type" :value="type" />
      </ElSelect>
      <ElSelect size="small" aria-label="Byte order" :model-value="layout.endian" @change="change({ endian: $event })">
        <ElOption v-for="endian in ['little', 'big']" :key="endian" :value="endian" :label="`${endian}-endian`" />
      </ElSelect>
    </FieldRow>
    <FieldRow label="Header">
      <NumberField
        label="Header bytes"
        unit="bytes a file"
        whole
        :min="0"
        :model-value="layout.skipBytes"
        @update:model-value="change({ skipBytes: $event ?? 0 })"
      />
    </FieldRow>
  </template>
</template>
