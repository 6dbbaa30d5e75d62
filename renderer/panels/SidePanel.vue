<script setup lang="ts">
import { Brush, Bug, Download, Hexagon, Microscope, ScanLine, Spline, WandSparkles } from '@lucide/vue';
import { computed, type Component } from 'vue';
import EditPanel from '../editing/EditPanel.vue';
import ExportPanel from '../export/ExportPanel.vue';
import InspectPanel from '../inspection/InspectPanel.vue';
import { useWorkspaceStore, type PanelId } from '../stores/workspace';
import DebugPanel from './DebugPanel.vue';
import EdgesPanel from './EdgesPanel.vue';
import SurfacePanel from './SurfacePanel.vue';
import ToolsPanel from './ToolsPanel.vue';
import VolumePanel from './VolumePanel.vue';

const PANELS: { id: PanelId; name: string; icon: Component; content: Component }[] = [
  { id: 'volume', name: 'Volume', icon: ScanLine, content: VolumePanel },
  { id: 'edges', name: 'Edges', icon: Spline, content: EdgesPanel },
  { id: 'surface', name: 'Surface', icon: Hexagon, content: SurfacePanel },
  { id: 'edit', name: 'Edit', icon: Brush, content: EditPanel },
  { id: 'debug', name: 'Debug', icon: Bug, content: DebugPanel },
  { id: 'inspect', name: 'Inspect', icon: Microscope, content: InspectPanel },
  { id: 'tools', name: 'Tools', icon: WandSparkles, content: ToolsPanel },
  { id: 'export', name: 'Export', icon: Download, content: ExportPanel },
];

const workspace = useWorkspaceStore();
const open = computed(() => PANELS.findIndex(({ id }) => id === workspace.panel));

function move(by: number, { currentTarget }: Event): void {
  const next = (open.value + by + PANELS.length) % PANELS.length;
  workspace.panel = PANELS[next].id;
  (currentTarget as HTMLElement).querySelectorAll('button')[next].focus();
}
</script>

<template>
  <aside>
    <div role="tablist" aria-label="Steps" @keydown.left="move(-1, $event)" @keydown.right="move(1, $event)">
      <button
        v-for="({ id, name, icon }, at) in PANELS"
        :key="id"
        role="tab"
        :aria-selected="at === open"
        :tabindex="at === open ? 0 : -1"
        @click="workspace.panel = id"
      >
        <component :is="icon" :size="16" />
        {{ name }}
      </button>
    </div>
    <div :key="open" role="tabpanel" :aria-label="PANELS[open].name">
      <component :is="PANELS[open].content" />
    </div>
  </aside>
</template>

<style scoped>
aside {
  display: grid;
  grid-template: auto minmax(0, 1fr) / minmax(0, 1fr);
  min-height: 0;
  border-right: 1px solid var(--line);
  background: var(--panel);
}

[role='tablist'] {
  display: flex;
  padding: 0 2px;
  border-bottom: 1px solid var(--line);
}

[role='tab'] {
  display: grid;
  flex: auto;
  justify-items: center;
  gap: 2px;
  padding: 8px 0 5px;
  border: 0;
  background: none;
  color: var(--muted);
  font: inherit;
  font-size: 10.5px;
  cursor: pointer;
}

[role='tab']:hover {
  color: var(--text);
}

[role='tab'][aria-selected='true'] {
  box-shadow:
    0 1px var(--accent),
    inset 0 -1px var(--accent);
  color: var(--accent);
}

[role='tabpanel'] {
  overflow: hidden auto;
}
</style>
