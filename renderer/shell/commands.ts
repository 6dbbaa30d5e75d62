import { COMMANDS, type Command } from '../../src-core/host/protocol/commands';
import { useImportStore } from '../editing/importing';
import { useToolboxStore } from '../pointer/toolbox';
import { useDocumentStore } from '../stores/document';
import { useFrameStore } from '../stores/frames';
import { useOpeningStore } from '../stores/opening';
import { usePlaybackStore } from '../stores/playback';
import { useSavingStore } from '../stores/saving';
import { useScanStore } from '../stores/scan';
import { useSurfaceStore } from '../stores/surfaces';
import { useViewStore } from '../stores/view';
import { useWorkspaceStore } from '../stores/workspace';
import { extentOf } from '../views/scan-extent';
import { saveScreenshot } from '../views/screenshot';

export const IS_MAC = navigator.platform.startsWith('Mac');

export const keysText = (command: Command): string | undefined =>
  COMMANDS[command].keys?.replace('CmdOrCtrl', IS_MAC ? 'Cmd' : 'Ctrl');

interface Action {
  enabled(): boolean;
  /** Does nothing while it is not enabled. */
  run(): unknown;
}

/** What each command of the menus does. */
export function useCommands(): Record<Command, Action> {
  const [opening, saving, document, view] = [useOpeningStore(), useSavingStore(), useDocumentStore(), useViewStore()];
  const [scan, surfaces, playback, workspace] = [
    useScanStore(),
    useSurfaceStore(),
    usePlaybackStore(),
    useWorkspaceStore(),
  ];
  const frames = useFrameStore();
  const when = (enabled: () => boolean, act: () => unknown): Action => ({ enabled, run: () => enabled() && act() });
  const always = (act: () => unknown) => when(() => true, act);
  const withScan = (act: () => unknown) => when(() => scan.current !== undefined, act);

  return {
    openFile: always(() => opening.choose('file')),
    openFolder: always(() => opening.choose('folder')),
    importSurfaces: withScan(useImportStore().choose),
    save: withScan(saving.save),
    saveAs: withScan(saving.saveAs),
    export: withScan(() => (workspace.panel = 'export')),
    screenshot: withScan(saveScreenshot),
    closeScan: withScan(opening.close),
    undo: when(() => document.undoLabel !== undefined, document.undo),
    redo: when(() => document.redoLabel !== undefined, document.redo),
    newSurface: withScan(() => {
      surfaces.add();
      workspace.panel = 'surface';
      useToolboxStore().takeUp('seed');
    }),
    playPause: withScan(playback.playPause),
    restart: withScan(playback.restart),
    stepBack: withScan(playback.stepBack),
    stepForward: withScan(playback.stepForward),
    resetViews: withScan(view.fit),
    zoomToSurface: when(
      () => frames.active !== undefined,
      () => frames.active && view.closeIn(extentOf([frames.active.frame.mesh.positionsMm])),
    ),
    toggleEdges: withScan(() => (view.layer = view.layer === 'edges' ? 'scan' : 'edges')),
    shortcuts: always(() => (workspace.shortcutsShown = true)),
  };
}
