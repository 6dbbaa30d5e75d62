<script setup lang="ts">
import { ElButton, ElCheckbox, ElOption, ElSelect } from 'element-plus';
import { computed, shallowRef } from 'vue';
import { EDIT_NAMES } from '../../src-core/host/protocol/edits';
import { useSurfaceStore } from '../stores/surfaces';
import FieldRow from '../widgets/FieldRow.vue';
import PanelSection from '../widgets/PanelSection.vue';
import { useEditingStore } from './store';

const KINDS = ['unite', 'subtract', 'intersect'] as const;

const [surfaces, editing] = [useSurfaceStore(), useEditingStore()];
const others = computed(() => surfaces.all.filter(({ id, run }) => run && id !== surfaces.active?.id));
const shown = computed(() => others.value.filter(({ visible }) => visible));
const chosenId = shallowRef<string>();
const other = computed(() => others.value.find(({ id }) => id === chosenId.value) ?? others.value.at(0));

async function combine(kind: (typeof KINDS)[number]): Promise<void> {
  if (other.value) await editing.apply({ kind, shape: await editing.shapeOf([other.value]) });
}

async function keepOut(isOn: boolean): Promise<void> {
  await editing.remake(isOn ? 'Keep out' : 'Allow overlap', {
    keepOut: isOn ? await editing.shapeOf(shown.value) : undefined,
  });
}
</script>

<template>
  <PanelSection v-if="other || surfaces.settings.keepOut" title="With other surfaces">
    <template v-if="other && surfaces.active?.run">
      <FieldRow label="Other surface">
        <ElSelect
          :model-value="other.id"
          class="grow"
          size="small"
          aria-label="Other surface"
          :persistent="false"
          @change="chosenId = $event"
        >
          <ElOption v-for="{ id, name } in others" :key="id" :value="id" :label="name" />
        </ElSelect>
      </FieldRow>
      <div class="row">
        <ElButton v-for="kind in KINDS" :key="kind" class="grow" size="small" @click="combine(kind)">{{
          EDIT_NAMES[kind]
        }}</ElButton>
      </div>
    </template>
    <ElCheckbox
      size="small"
      label="Keep out of the others"
      :model-value="surfaces.settings.keepOut !== undefined"
      :disabled="shown.length === 0 && !surfaces.settings.keepOut"
      @change="keepOut($event === true)"
    />
    <p v-if="surfaces.settings.keepOut" class="note">
      It stays out of the surfaces that were shown, as they were then.
      <ElButton v-if="shown.length > 0" link type="primary" size="small" @click="keepOut(true)">Update</ElButton>
    </p>
  </PanelSection>
</template>
