import { app, type BrowserWindow, type MessagePortMain } from 'electron';
import { z } from 'zod';
import { Host } from '../src-core/host/host';
import { RecentFiles } from '../src-core/host/recent-files';
import { CHANNELS } from './channels';
import { answerWithDialogs } from './dialogs';
import { WORKER_FOLDER } from './layout';
import { logFault } from './log';
import { showMenu } from './menu';
import { createWindow } from './window';

/** The window with its menus, and a host for each time that its page loads. */
export class Workbench {
  private readonly stateFolder = app.getPath('userData');
  private readonly recent = new RecentFiles(this.stateFolder);
  private readonly window: BrowserWindow;
  private host?: Host;
  private closing: Promise<unknown> = Promise.resolve();

  /** `waitingPaths` is what to open once the page is there. */
  constructor(private waitingPaths: readonly string[]) {
    const { window, ipc } = createWindow();
    this.window = window;
    ipc.handle(CHANNELS.ready, z.null(), async () => true);
    ipc.on(CHANNELS.connect, z.null(), (_, { ports: [port] }) => port && this.connect(port));
    answerWithDialogs(window, ipc, () => this.recent.list()[0]);
    this.showMenu();
  }

  /** Brings the window forward, and opens the paths if there are any. */
  open(paths: readonly string[]): void {
    if (this.window.isDestroyed()) return;
    if (this.window.isMinimized()) this.window.restore();
    this.window.focus();
    if (paths.length === 0) return;
    if (this.host) this.window.webContents.send(CHANNELS.openPaths, paths);
    else this.waitingPaths = paths;
  }

  /** Resolves when every worker has ended. */
  async closeHost(): Promise<void> {
    this.closing = Promise.allSettled([this.closing, this.host?.close()]);
    this.host = undefined;
    await this.closing;
  }

  private connect(port: MessagePortMain): void {
    void this.closeHost();
    const host = new Host({
      send: (message) => port.postMessage(message),
      stateFolder: this.stateFolder,
      workerFolder: WORKER_FOLDER,
      initialPaths: this.waitingPaths,
      onRecentChange: ([latest]) => {
        if (latest) app.addRecentDocument(latest);
        else app.clearRecentDocuments();
        this.showMenu();
      },
      onFault: logFault,
    });
    this.host = host;
    this.waitingPaths = [];
    port.on('message', ({ data }) => host.receive(data));
    port.on('close', () => this.host === host && void this.closeHost());
    port.start();
  }

  private showMenu(): void {
    showMenu(this.recent.list(), {
      command: (command) => this.window.webContents.send(CHANNELS.command, command),
      open: (paths) => this.open(paths),
      clearRecent: () => {
        this.recent.clear();
        app.clearRecentDocuments();
        this.showMenu();
      },
    });
  }
}
