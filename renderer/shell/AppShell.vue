<script setup lang="ts">
import { shallowRef, watchEffect } from 'vue';
import { bridge } from '../bridge/connection';
import { useClickSketch } from '../clicks/click-sketch';
import DisconnectedDialog from '../dialogs/DisconnectedDialog.vue';
import MovedScanDialog from '../dialogs/MovedScanDialog.vue';
import OpenDialog from '../dialogs/open/OpenDialog.vue';
import PathDialog from '../dialogs/PathDialog.vue';
import ShortcutsDialog from '../dialogs/ShortcutsDialog.vue';
import UnsavedDialog from '../dialogs/UnsavedDialog.vue';
import { pathQuestion } from '../bridge/browser-bridge';
import { useHintSketch } from '../figures/hint-sketch';
import { useMeasurementSketch } from '../figures/measurement-sketch';
import { useSurfaceFigures } from '../figures/surface-figures';
import SidePanel from '../panels/SidePanel.vue';
import { useDocumentStore } from '../stores/document';
import { useFrameStore } from '../stores/frames';
import { useJobStore } from '../stores/jobs';
import { optionsQuestion, useOpeningStore } from '../stores/opening';
import { usePlaybackStore } from '../stores/playback';
import { useSavingStore } from '../stores/saving';
import { useScanStore } from '../stores/scan';
import TimelineBar from '../timeline/TimelineBar.vue';
import ViewGrid from '../views/ViewGrid.vue';
import DropTarget from './DropTarget.vue';
import { useKeyboard } from './keyboard';
import NoticeList from './NoticeList.vue';
import StatusBar from './StatusBar.vue';
import TopBar from './TopBar.vue';
import WelcomePage from './WelcomePage.vue';

/** The task bar's value for work of unknown length. */
const UNKNOWN_PROGRESS = 2;

const [scan, document, jobs, playback] = [useScanStore(), useDocumentStore(), useJobStore(), usePlaybackStore()];
const [opening, saving, frames] = [useOpeningStore(), useSavingStore(), useFrameStore()];
const started = shallowRef(false);

useKeyboard();
useSurfaceFigures();
useHintSketch();
useClickSketch();
useMeasurementSketch();

addEventListener('pointerdown', document.beginGesture, true);
for (const type of ['pointerup', 'pointercancel']) addEventListener(type, document.endGesture, true);

bridge.onOpenPaths((paths) => void opening.openPaths(paths));
bridge.onCloseRequest(() => void saving.closeWindow());
watchEffect(() =>
  bridge.setStatus({
    title: saving.name ? `${document.unsaved ? '• ' : ''}${saving.name} – Voxform` : 'Voxform',
    unsaved: document.unsaved,
    progress: jobs.shown?.fraction ?? (jobs.shown || playback.playing ? UNKNOWN_PROGRESS : null),
  }),
);
</script>

<template>
  <div class="shell" :aria-busy="jobs.busy || playback.playing || frames.restless">
    <TopBar />
    <main v-if="scan.current" class="workspace">
      <SidePanel />
      <ViewGrid />
      <TimelineBar />
    </main>
    <WelcomePage v-else :first-visit="!started" @started="started = true" />
    <StatusBar />
  </div>
  <NoticeList />
  <DropTarget />
  <OpenDialog v-if="optionsQuestion.pending.value" v-bind="optionsQuestion.pending.value" />
  <PathDialog v-if="pathQuestion.pending.value" :question="pathQuestion.pending.value" />
  <MovedScanDialog />
  <UnsavedDialog />
  <ShortcutsDialog />
  <DisconnectedDialog />
</template>

<style scoped>
.shell {
  display: grid;
  grid-template: 40px minmax(0, 1fr) 26px / minmax(0, 1fr);
  height: 100vh;
  user-select: none;
}

.workspace {
  display: grid;
  grid-template: minmax(0, 1fr) auto / 312px minmax(0, 1fr);
}

.workspace > aside {
  grid-row: 1 / 3;
}
</style>
