import { defineStore } from 'pinia';
import { shallowRef } from 'vue';

export type PanelId = 'volume' | 'edges' | 'surface' | 'edit' | 'debug' | 'inspect' | 'tools' | 'export';

/** Which of the window's parts are open. None of it is saved. */
export const useWorkspaceStore = defineStore('workspace', () => ({
  panel: shallowRef<PanelId>('surface'),
  /** The id of the tool whose panel is open. */
  tool: shallowRef<string>(),
  shortcutsShown: shallowRef(false),
  plotsShown: shallowRef(true),
}));
