<script setup lang="ts">
import { Camera, CircleHelp, Redo2, Save, Scan, ScanSearch, Undo2 } from '@lucide/vue';
import { ElDropdown, ElDropdownItem, ElDropdownMenu } from 'element-plus';
import { COMMANDS, type Command } from '../../src-core/host/protocol/commands';
import { bridge } from '../bridge/connection';
import logo from '../../resources/icon.svg';
import { usePointerStore } from '../pointer/pointer-tool';
import { useToolboxStore } from '../pointer/toolbox';
import { useDocumentStore } from '../stores/document';
import { useSavingStore } from '../stores/saving';
import { useScanStore } from '../stores/scan';
import IconButton from '../widgets/IconButton.vue';
import { keysText, useCommands } from './commands';

const FILE_MENU = (Object.keys(COMMANDS) as Command[]).filter((command) => COMMANDS[command].menu === 'File');

const [commands, toolbox, pointer] = [useCommands(), useToolboxStore(), usePointerStore()];
const [document, saving, scan] = [useDocumentStore(), useSavingStore(), useScanStore()];
const labelled = (verb: string, edit?: string) => (edit ? `${verb}: ${edit.toLowerCase()}` : verb);
</script>

<template>
  <header class="row">
    <div class="row identity">
      <img :src="logo" alt="" width="28" height="28" />
      <ElDropdown v-if="bridge.kind === 'browser'" trigger="click" placement="bottom-start" :persistent="false">
        <button class="icon-button">File</button>
        <template #dropdown>
          <ElDropdownMenu>
            <ElDropdownItem
              v-for="command in FILE_MENU"
              :key="command"
              :divided="COMMANDS[command].startsGroup"
              :disabled="!commands[command].enabled()"
              @click="commands[command].run"
            >
              <span class="grow">{{ COMMANDS[command].label }}</span>
              <span class="note keys">{{ keysText(command) }}</span>
            </ElDropdownItem>
          </ElDropdownMenu>
        </template>
      </ElDropdown>
      <h1 class="clipped" :title="document.projectPath ?? scan.summary?.path">{{ saving.name ?? 'Voxform' }}</h1>
      <span v-if="document.unsaved" class="note">unsaved</span>
    </div>
    <div v-if="scan.current" class="row tools" role="toolbar" aria-label="Pointer">
      <template v-for="{ name, key, icon, tool, startsGroup } in toolbox.entries" :key="name">
        <span v-if="startsGroup" class="divider" />
        <IconButton :label="name" :keys="key" :icon :pressed="pointer.tool === tool" @click="pointer.tool = tool">
          <span class="name">{{ name }}</span>
        </IconButton>
      </template>
    </div>
    <span class="grow" />
    <template v-if="scan.current">
      <IconButton
        :label="labelled('Undo', document.undoLabel)"
        :keys="keysText('undo')"
        :icon="Undo2"
        :disabled="!commands.undo.enabled()"
        @click="commands.undo.run"
      />
      <IconButton
        :label="labelled('Redo', document.redoLabel)"
        :keys="keysText('redo')"
        :icon="Redo2"
        :disabled="!commands.redo.enabled()"
        @click="commands.redo.run"
      />
      <span class="divider" />
      <IconButton label="Fit the scan" keys="F" :icon="Scan" @click="commands.resetViews.run" />
      <IconButton
        label="Zoom to the surface"
        keys="Z"
        :icon="ScanSearch"
        :disabled="!commands.zoomToSurface.enabled()"
        @click="commands.zoomToSurface.run"
      />
      <span class="divider" />
      <IconButton
        label="Save screenshot"
        :keys="keysText('screenshot')"
        :icon="Camera"
        @click="commands.screenshot.run"
      />
      <IconButton label="Save project" :keys="keysText('save')" :icon="Save" @click="commands.save.run" />
    </template>
    <IconButton label="Keyboard and mouse" keys="?" :icon="CircleHelp" @click="commands.shortcuts.run" />
  </header>
</template>

<style scoped>
header {
  gap: 4px;
  padding: 0 8px 0 12px;
  border-bottom: 1px solid var(--line);
  background: var(--panel);
}

.identity {
  flex: 0 0 300px;
  gap: 8px;
  padding-right: 8px;
}

.identity .note {
  flex: none;
}

h1 {
  margin: 0;
  font-size: 13px;
  font-weight: 600;
}

.tools {
  gap: 2px;
  font-size: 12px;
}

.tools :deep(.icon-button) {
  padding: 0 8px;
}

.divider {
  height: 18px;
  margin: 0 4px;
  border-left: 1px solid var(--line);
}

.keys {
  margin-left: 32px;
}

@media (width < 1150px) {
  .name {
    display: none;
  }
}
</style>
