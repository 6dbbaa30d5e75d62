<script setup lang="ts">
import { FileBox, FlaskConical, FolderOpen, History, LifeBuoy } from '@lucide/vue';
import { ElButton } from 'element-plus';
import { onMounted, shallowRef } from 'vue';
import type { ResultOf } from '../../src-core/host/protocol/requests';
import { request } from '../bridge/connection';
import { baseName } from '../format';
import logo from '../../resources/icon.svg';
import { useOpeningStore } from '../stores/opening';

const { firstVisit } = defineProps<{ firstVisit: boolean }>();
const emit = defineEmits<{ started: [] }>();
const opening = useOpeningStore();
const offers = shallowRef<ResultOf<'session.welcome'>>();
const refresh = async () => (offers.value = await request('session.welcome', undefined));

onMounted(async () => {
  const { initialPaths, initialSample, drafts } = await refresh();
  if (!firstVisit) return;
  emit('started');
  if (initialPaths.length > 0) await opening.openPaths(initialPaths);
  // Work that can be recovered matters more than a sample.
  else if (initialSample && drafts.length === 0) await opening.openSample(initialSample);
});

async function discard(id: string): Promise<void> {
  await request('draft.discard', { id });
  await refresh();
}

const when = (ms: number) => new Date(ms).toLocaleString(undefined, { dateStyle: 'medium', timeStyle: 'short' });
</script>

<template>
  <main>
    <div class="page">
      <div v-for="{ id, name, savedAtMs } in offers?.drafts" :key="id" class="row draft">
        <LifeBuoy :size="18" color="var(--warning)" />
        <span class="grow clipped"
          >Unsaved work on <strong>{{ name }}</strong>, {{ when(savedAtMs) }}</span
        >
        <ElButton size="small" @click="discard(id)">Discard</ElButton>
        <ElButton size="small" type="primary" @click="opening.recover(id)">Recover</ElButton>
      </div>
      <section class="stack drop">
        <img :src="logo" alt="" width="76" height="76" />
        <h2>Drop a scan here</h2>
        <p class="note">
          A DICOM or micro-CT folder, a volume such as NIfTI or NRRD, an image stack or a Voxform project
        </p>
        <div class="row">
          <ElButton type="primary" @click="opening.choose('folder')"><FolderOpen :size="15" />Open folder</ElButton>
          <ElButton @click="opening.choose('file')"><FileBox :size="15" />Open file</ElButton>
        </div>
      </section>
      <section aria-label="Samples">
        <h3>Samples</h3>
        <button
          v-for="{ id, name, description } in offers?.samples"
          :key="id"
          class="entry"
          @click="opening.openSample(id)"
        >
          <FlaskConical :size="18" color="var(--accent)" />
          <span class="grow"
            >{{ name }}<span class="note clipped">{{ description }}</span></span
          >
        </button>
      </section>
      <section aria-label="Recent">
        <h3>Recent</h3>
        <button
          v-for="path in offers?.recent.slice(0, 5)"
          :key="path"
          class="entry"
          :title="path"
          @click="opening.openPaths([path])"
        >
          <History :size="18" color="var(--muted)" />
          <span class="grow clipped"
            >{{ baseName(path) }}<span class="note clipped">{{ path }}</span></span
          >
        </button>
        <p v-if="offers?.recent.length === 0" class="note empty">Scans and projects that you open appear here.</p>
      </section>
    </div>
  </main>
</template>

<style scoped>
main {
  overflow: auto;
}

.page {
  display: grid;
  grid-template-columns: repeat(2, minmax(0, 1fr));
  align-content: center;
  gap: 20px 24px;
  max-width: 820px;
  min-height: 100%;
  margin: auto;
  padding: 20px;
}

.drop,
.draft {
  grid-column: 1 / 3;
  border-radius: 12px;
  background: var(--panel);
}

.drop {
  align-items: center;
  padding: 36px;
  border: 1.5px dashed #39414d;
}

.drop .row {
  gap: 10px;
  margin-top: 12px;
}

.draft {
  gap: 10px;
  padding: 10px 14px;
  border: 1px solid #e8b95a55;
}

h2 {
  margin: 4px 0 0;
  font-size: 20px;
  font-weight: 600;
}

h3,
.empty {
  margin: 0 8px 6px;
  color: var(--muted);
  font-size: 12px;
}

.entry {
  width: 100%;
}

.entry .note {
  display: block;
}
</style>
