import { contextBridge, ipcRenderer, webUtils } from 'electron';
import type { Bridge } from '../src-core/host/protocol/bridge';
import { CHANNELS } from './channels';

const [CONNECT_ATTEMPTS, CONNECT_PAUSE_MS] = [50, 100];

/** Keeps what arrives until the page listens. The listener never sees Electron's event, which would expose IPC. */
function inbox<Value>(channel: string): (listener: (value: Value) => void) => void {
  const listeners: ((value: Value) => void)[] = [];
  const early: Value[] = [];
  ipcRenderer.on(channel, (_, value: Value) => {
    if (listeners.length === 0) early.push(value);
    for (const listener of listeners) listener(value);
  });
  return (listener) => {
    listeners.push(listener);
    for (const value of early.splice(0)) listener(value);
  };
}

const { port1: port, port2 } = new MessageChannel();

const bridge: Bridge = {
  kind: 'desktop',
  send: (message) => port.postMessage(message),
  onMessage(listener) {
    port.addEventListener('message', ({ data }) => listener(data));
    port.start();
  },
  onDisconnect: (listener) => port.addEventListener('close', () => listener()),

  // A file that is not on a disk, such as an attachment dragged from a mail, has an empty path.
  pathsOfDrop: async ({ files }) => files.map((file) => webUtils.getPathForFile(file)).filter(Boolean),
  chooseToOpen: (question) => ipcRenderer.invoke(CHANNELS.chooseToOpen, question),
  chooseToSave: (question) => ipcRenderer.invoke(CHANNELS.chooseToSave, question),
  deliver: async () => {},
  askAboutUnsaved: (documentName) => ipcRenderer.invoke(CHANNELS.askAboutUnsaved, documentName),

  onCommand: inbox(CHANNELS.command),
  onOpenPaths: inbox(CHANNELS.openPaths),
  onCloseRequest: inbox<void>(CHANNELS.closeRequest),
  closeWindow: () => ipcRenderer.send(CHANNELS.closeWindow),
  setStatus: (status) => ipcRenderer.send(CHANNELS.status, status),
};

/**
 * While a preload runs, the main process may not yet know its frame's URL, and then refuses it. A port can be sent only
 * once, so it waits until a question is answered. The page's first requests wait in it.
 */
async function connect(): Promise<void> {
  for (let attempt = 0; attempt < CONNECT_ATTEMPTS; attempt++) {
    if (await ipcRenderer.invoke(CHANNELS.ready, null).catch(() => false))
      return ipcRenderer.postMessage(CHANNELS.connect, null, [port2]);
    await new Promise((resolve) => setTimeout(resolve, CONNECT_PAUSE_MS));
  }
  // The page then says that it is disconnected, and does not hang.
  port2.close();
}

void connect();
contextBridge.exposeInMainWorld('voxform', bridge);
