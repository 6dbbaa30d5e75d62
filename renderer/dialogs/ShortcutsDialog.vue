<script setup lang="ts">
import { useToolboxStore } from '../pointer/toolbox';
import { IS_MAC, keysText } from '../shell/commands';
import { useWorkspaceStore } from '../stores/workspace';
import ModalDialog from './ModalDialog.vue';

const workspace = useWorkspaceStore();
const control = IS_MAC ? 'Cmd' : 'Ctrl';

const GROUPS = {
  Mouse: {
    'Move the crosshair, or turn': 'Drag',
    Zoom: `Right-drag, ${control}+wheel`,
    Pan: 'Middle-drag, Shift+drag',
    'Change slice': 'Wheel',
    'Window and level': `${control}+drag`,
    'Enlarge a view': 'Double-click, 1 to 4',
    'Not this, with the seed tool': IS_MAC ? 'Option+click' : 'Alt+click',
    'Remove the handle pointed at': 'Delete',
  },
  'In a view': {
    'Move the crosshair, or turn': 'Arrows',
    'Change slice': 'Page Up, Page Down',
    'Turn the crosshair': 'Alt+← and →',
    'Ten at a time': 'Shift',
    Zoom: '+ and −',
    'Use the tool at the crosshair': 'Enter',
    'Fit the scan, or the surface': 'F, Z',
    'Show or hide edges, crosshair': 'E, C',
  },
  Evolution: {
    'Next reading of the clicks': 'V',
    'Inflate or pause': 'Space',
    'Step back, forward': ', and .',
    'Stage back, forward': '< and >',
    'First, last step': 'Home, End',
    'Put the tool down, or cancel': 'Esc',
    'Undo, redo': `${keysText('undo')}, ${keysText('redo')}`,
    Save: keysText('save'),
  },
  Editing: { 'Brush, eraser, scissors': 'T, U, K', 'Smaller, larger brush': '[ and ]' },
  Tools: Object.fromEntries(useToolboxStore().entries.map(({ name, key }) => [name, key])),
};
</script>

<template>
  <ModalDialog
    v-if="workspace.shortcutsShown"
    title="Keyboard and mouse"
    :width="760"
    @dismiss="workspace.shortcutsShown = false"
  >
    <div class="groups">
      <section v-for="(keys, group) in GROUPS" :key="group">
        <h3>{{ group }}</h3>
        <dl class="facts">
          <template v-for="(key, action) in keys" :key="action">
            <dt>{{ action }}</dt>
            <dd>{{ key }}</dd>
          </template>
        </dl>
      </section>
    </div>
  </ModalDialog>
</template>

<style scoped>
.groups {
  display: grid;
  grid-template-columns: 1fr 1fr;
  gap: 20px 40px;
}

h3 {
  margin: 0 0 6px;
  color: var(--accent);
  font-size: 12px;
}
</style>
