<script lang="ts">
/** Where the last dialog ended, and so where the next begins. */
let lastFolder: string | undefined;
</script>

<script setup lang="ts">
import { ArrowUp, File, Folder } from '@lucide/vue';
import { ElButton, ElInput } from 'element-plus';
import { computed, onMounted, shallowRef } from 'vue';
import type { OpenQuestion, SaveQuestion } from '../../src-core/host/protocol/bridge';
import type { ResultOf } from '../../src-core/host/protocol/requests';
import { pathQuestion } from '../bridge/browser-bridge';
import { request } from '../bridge/connection';
import { baseName } from '../format';
import IconButton from '../widgets/IconButton.vue';
import ModalDialog from './ModalDialog.vue';

/** A folder of slices may hold thousands of files, of which any one opens the series. */
const MOST_LISTED = 400;

const { question } = defineProps<{ question: OpenQuestion | SaveQuestion }>();
const saving = 'purpose' in question ? question : undefined;
const wantsFolder = 'pick' in question && question.pick === 'folder';
const listing = shallowRef<ResultOf<'folder.list'>>();
const name = shallowRef(saving?.suggestedName ?? '');
const trouble = shallowRef<string>();
/** The existing file that the user has been warned of. */
const replacing = shallowRef<string>();

const inFolder = (entry: string) => {
  const { folder = '', separator = '/' } = listing.value ?? {};
  return /^([\\/]|[a-z]:)/i.test(entry) ? entry : folder + (folder.endsWith(separator) ? '' : separator) + entry;
};
const chosen = computed(() => {
  const ending = `.${saving?.filters[0].extensions[0]}`;
  return inFolder(saving && !name.value.toLowerCase().endsWith(ending) ? name.value + ending : name.value);
});

async function enter(path?: string): Promise<void> {
  try {
    listing.value = await request('folder.list', { path });
    [lastFolder, trouble.value] = [listing.value.folder, undefined];
  } catch (error) {
    trouble.value = (error as Error).message;
    if (!listing.value && path) await enter();
  }
}
onMounted(() => enter(lastFolder));

async function accept(): Promise<void> {
  const path = chosen.value;
  if (!name.value && !wantsFolder) return;
  if (saving && replacing.value !== path) {
    const beside = await request('folder.list', { path: path.slice(0, -baseName(path).length) });
    const exists = beside.entries.some((entry) => entry.name.toLowerCase() === baseName(path).toLowerCase());
    if (exists) return void (replacing.value = path);
  }
  pathQuestion.answer(path);
}

async function pick(entry: { name: string; isFolder: boolean }): Promise<void> {
  if (entry.isFolder) await enter(inFolder(entry.name));
  else if (!wantsFolder) name.value = entry.name;
}
</script>

<template>
  <ModalDialog :title="question.title" :width="600" @dismiss="pathQuestion.answer(null)">
    <div class="stack">
      <div class="row">
        <IconButton label="Up one folder" :icon="ArrowUp" @click="enter(listing?.parent)" />
        <span class="clipped" :title="listing?.folder">{{ listing?.folder }}</span>
      </div>
      <div class="entries">
        <button
          v-for="entry in listing?.entries.slice(0, MOST_LISTED)"
          :key="entry.name"
          class="entry"
          :aria-pressed="entry.name === name"
          :disabled="wantsFolder && !entry.isFolder"
          @click="pick(entry)"
          @dblclick="entry.isFolder || accept()"
        >
          <component
            :is="entry.isFolder ? Folder : File"
            :size="15"
            :color="entry.isFolder ? 'var(--accent)' : 'var(--muted)'"
          />
          <span class="clipped">{{ entry.name }}</span>
        </button>
        <p v-if="listing && listing.entries.length > MOST_LISTED" class="note">
          and {{ listing.entries.length - MOST_LISTED }} more
        </p>
      </div>
      <ElInput
        v-model="name"
        aria-label="Name or path"
        :placeholder="wantsFolder ? 'This folder, or type a path' : 'A name, or a whole path'"
        @keydown.enter="accept"
      />
      <p v-if="trouble" class="note warning">{{ trouble }}</p>
      <p v-else-if="replacing === chosen" class="note warning">{{ baseName(chosen) }} exists already.</p>
      <p v-else class="note">These are the files of the machine on which Voxform runs.</p>
    </div>
    <template #footer>
      <ElButton @click="pathQuestion.answer(null)">Cancel</ElButton>
      <ElButton type="primary" :disabled="!listing || (!name && !wantsFolder)" @click="accept">
        {{ replacing === chosen ? 'Replace' : saving ? 'Save' : 'Open' }}
      </ElButton>
    </template>
  </ModalDialog>
</template>

<style scoped>
.entries {
  height: 280px;
  overflow: auto;
  padding: 4px;
  border-radius: 6px;
  background: var(--ground);
}

.entry {
  width: 100%;
  padding-block: 3px;
}

.entry:disabled {
  opacity: 0.5;
  cursor: default;
}
</style>
