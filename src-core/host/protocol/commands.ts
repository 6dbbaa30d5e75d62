export interface CommandInfo {
  readonly label: string;
  readonly menu: 'File' | 'Edit' | 'Surface' | 'View' | 'Help';
  /** In Electron's accelerator syntax. The page acts on these keys itself; a native menu need only show them. */
  readonly keys?: string;
  /** A separator comes before it in its menu. */
  readonly startsGroup?: boolean;
}

const commands = {
  openFile: { menu: 'File', label: 'Open scan or project…', keys: 'CmdOrCtrl+O' },
  openFolder: { menu: 'File', label: 'Open folder…', keys: 'CmdOrCtrl+Shift+O' },
  importSurfaces: { menu: 'File', label: 'Import labels or a mesh…', keys: 'CmdOrCtrl+I' },
  save: { menu: 'File', label: 'Save project', keys: 'CmdOrCtrl+S', startsGroup: true },
  saveAs: { menu: 'File', label: 'Save project as…', keys: 'CmdOrCtrl+Shift+S' },
  export: { menu: 'File', label: 'Export…', keys: 'CmdOrCtrl+E', startsGroup: true },
  screenshot: { menu: 'File', label: 'Save screenshot…', keys: 'CmdOrCtrl+Shift+E' },
  closeScan: { menu: 'File', label: 'Close scan', startsGroup: true },
  undo: { menu: 'Edit', label: 'Undo', keys: 'CmdOrCtrl+Z' },
  redo: { menu: 'Edit', label: 'Redo', keys: 'CmdOrCtrl+Shift+Z' },
  newSurface: { menu: 'Surface', label: 'New surface' },
  playPause: { menu: 'Surface', label: 'Inflate or pause' },
  restart: { menu: 'Surface', label: 'Start again from the seeds' },
  stepBack: { menu: 'Surface', label: 'Step back', startsGroup: true },
  stepForward: { menu: 'Surface', label: 'Step forward' },
  resetViews: { menu: 'View', label: 'Fit the scan in every view' },
  zoomToSurface: { menu: 'View', label: 'Zoom to the surface in every view' },
  toggleEdges: { menu: 'View', label: 'Show or hide edges' },
  shortcuts: { menu: 'Help', label: 'Keyboard and mouse' },
} satisfies Record<string, CommandInfo>;

export type Command = keyof typeof commands;

/** What a menu can ask of the window, in the menus' order. */
export const COMMANDS: Readonly<Record<Command, CommandInfo>> = commands;
