import { once } from 'node:events';
import { cpSync, mkdtempSync, readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Page } from '@playwright/test';
import { launchMain } from '../../support/desktop/launch';
import { Port } from '../../support/desktop/stand-in';
import type { Door, DoorOptions } from './door';
import { controlMain } from './main-process';

const DIST = fileURLToPath(new URL('../../../dist', import.meta.url));

/** Runs in the page, and gives the preload its `electron`. The functions on `window` lead to the main process. */
function pageElectron() {
  const listeners = (window.ipcListeners = new Map());
  window.dropped = [];
  return {
    ipcRenderer: {
      on: (channel, listener) => listeners.set(channel, listener),
      send: (channel, value) => void window.toMain('send', channel, value),
      invoke: (channel, value) => window.toMain('invoke', channel, value),
      postMessage(channel, value, [port]) {
        listeners.set('port', (_, message) => port.postMessage(message));
        port.onmessage = ({ data }) => window.toHost(data);
        window.connect(channel, value);
      },
    },
    // Only the debugging protocol knows a file's path here, so the answer comes later.
    webUtils: { getPathForFile: (file) => window.pathOfDropped(window.dropped.push(file) - 1) },
    contextBridge: {
      exposeInMainWorld(name, bridge) {
        // Electron follows any promise that crosses the bridge, so the page no longer hears that it was left unhandled.
        const crossed = (value) =>
          typeof value === 'function' ? (...args) => void value(...args)?.catch?.(() => {}) : value;
        const exposed = Object.entries(bridge).map(([key, member]) => [
          key,
          typeof member === 'function' ? (...args) => member(...args.map(crossed)) : member,
        ]);
        window[name] = {
          ...Object.fromEntries(exposed),
          pathsOfDrop: async (drop) => Promise.all(await bridge.pathsOfDrop(drop)),
        };
      },
    },
  };
}

/** The built main process, preload and page, with the stand-in for Electron between them and Chromium to draw. */
export async function openInStandIn(page: Page, { stateFolder, input, initScript }: DoorOptions): Promise<Door> {
  const appFolder = mkdtempSync(join(dirname(stateFolder), 'app-'));
  cpSync(DIST, join(appFolder, 'dist'), { recursive: true });
  const desktop = await launchMain({ appFolder, userData: stateFolder, args: input ? [input] : [] });
  const controls = await controlMain(async (action, value) => action(desktop.main, value));
  const window = await desktop.ready();

  const ipc = desktop.rendererIpc();
  const toPage = (channel: string, value: unknown) =>
    page
      .evaluate(([channel, value]) => globalThis.ipcListeners.get(channel)({}, value), [channel, value])
      .catch(() => {});
  window.webContents.send = toPage;
  let port: Port;
  await page.exposeFunction('connect', (channel, value) => {
    port?.close();
    [port] = Port.pair();
    port.on('message', ({ data }) => toPage('port', data)).start();
    ipc.postMessage(channel, value, [port.other]);
  });
  await page.exposeFunction('toHost', (message) => port.postMessage(message));
  await page.exposeFunction('toMain', (method, channel, value) => ipc[method](channel, value));
  const debugging = await page.context().newCDPSession(page);
  await page.exposeFunction('pathOfDropped', async (index: number) => {
    const { result } = await debugging.send('Runtime.evaluate', { expression: `dropped[${index}]` });
    return (await debugging.send('DOM.getFileInfo', { objectId: result.objectId! })).path;
  });
  const preload = readFileSync(window.options.webPreferences.preload, 'utf8');
  await page.addInitScript(`((require) => {${preload}\n})(${pageElectron})`);
  if (initScript) await page.addInitScript(initScript);

  const server = createServer(async (request, response) => {
    const answer: Response = desktop.told.handle({ url: new URL(request.url!, window.url).href });
    response.writeHead(answer.status, [...answer.headers].flat()).end(Buffer.from(await answer.arrayBuffer()));
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  await page.goto(`http://127.0.0.1:${server.address().port}/`);

  async function close() {
    server.close().closeAllConnections();
    await desktop.quit();
  }
  return { page, desktop, ...controls, crash: close, close };
}
