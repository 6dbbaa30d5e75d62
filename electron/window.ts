import { BrowserWindow, dialog } from 'electron';
import { z } from 'zod';
import { CHANNELS } from './channels';
import { PageIpc } from './ipc';
import { PRELOAD_FILE } from './layout';
import { log } from './log';
import { confine, PAGE_URL } from './page';
import { keepWindowState, readWindowState } from './window-state';

const windowStatus = z.object({ title: z.string(), unsaved: z.boolean(), progress: z.number().nullable() });
const NO_PROGRESS = -1;

async function offerReload(window: BrowserWindow): Promise<void> {
  const { response } = await dialog.showMessageBox(window, {
    type: 'error',
    message: 'The window stopped unexpectedly.',
    detail: 'Voxform offers to recover unsaved work when it opens again.',
    buttons: ['Open again', 'Quit'],
    cancelId: 1,
    noLink: true,
  });
  if (window.isDestroyed()) return;
  if (response === 0) window.webContents.reload();
  else window.close();
}

/** Shows the page's status, and holds the window open while the page has unsaved work and can ask about it. */
function followStatus(window: BrowserWindow, ipc: PageIpc): void {
  let unsaved = false;
  let responsive = true;
  ipc.on(CHANNELS.status, windowStatus, (status) => {
    unsaved = status.unsaved;
    window.setTitle(status.title);
    window.setDocumentEdited(unsaved);
    window.setProgressBar(status.progress ?? NO_PROGRESS);
  });
  ipc.on(CHANNELS.closeWindow, z.undefined(), () => {
    unsaved = false;
    window.close();
  });
  window.on('unresponsive', () => (responsive = false));
  window.on('responsive', () => (responsive = true));
  window.on('close', (event) => {
    keepWindowState(window);
    if (!unsaved || !responsive) return;
    event.preventDefault();
    window.webContents.send(CHANNELS.closeRequest);
  });
  window.webContents.on('render-process-gone', (_, { reason, exitCode }) => {
    log(`The page's process ended: ${reason}, ${exitCode}`);
    [unsaved, responsive] = [false, true];
    window.setProgressBar(NO_PROGRESS);
    void offerReload(window);
  });
}

export function createWindow(): { window: BrowserWindow; ipc: PageIpc } {
  const { bounds, maximized } = readWindowState();
  const window = new BrowserWindow({
    ...bounds,
    minWidth: 960,
    minHeight: 600,
    backgroundColor: '#0b0d10',
    webPreferences: {
      preload: PRELOAD_FILE,
      sandbox: true,
      contextIsolation: true,
      nodeIntegration: false,
      spellcheck: false,
      // The page drives an evolution, which must go on behind other windows.
      backgroundThrottling: false,
    },
  });
  if (maximized) window.maximize();
  confine(window.webContents);
  const ipc = new PageIpc(window.webContents);
  followStatus(window, ipc);
  window.loadURL(PAGE_URL).catch((error: { errno?: number }) => log(`The page did not load: ${error.errno}`));
  return { window, ipc };
}
