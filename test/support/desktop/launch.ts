import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Bridge } from '../../../src-core/host/protocol/bridge';
import { createStandIn, Port } from './stand-in';

export const settle = () => new Promise((resolve) => setTimeout(resolve, 20));

export interface Launch {
  /** Holds package.json and dist/. The launch adds files to it. */
  readonly appFolder: string;
  readonly userData: string;
  readonly args?: string[];
  readonly isFirstInstance?: boolean;
}

let launches = 0;

/** Runs the built main process against the stand-in, up to the moment before Electron is ready. */
export async function launchMain({ appFolder, userData, args = [], isFirstInstance }: Launch) {
  const electron = createStandIn(userData, { isFirstInstance });
  mkdirSync(userData, { recursive: true });
  // Each launch takes a fresh copy of the main module, with its import pointed at a stand-in of its own.
  const name = `standIn${launches++}`;
  Object.assign(globalThis, { [name]: electron.main });
  const folder = join(appFolder, 'dist/electron');
  writeFileSync(join(folder, `${name}.mjs`), `export const { ${Object.keys(electron.main)} } = globalThis.${name};`);
  const main = readFileSync(join(folder, 'main.js'), 'utf8').replaceAll('from "electron"', `from "./${name}.mjs"`);
  writeFileSync(join(folder, `main-${name}.mjs`), main);

  const { argv } = process;
  const faultListeners = process.listeners('uncaughtException');
  process.argv = ['voxform-desktop', ...args];
  await import(pathToFileURL(join(folder, `main-${name}.mjs`)).href).finally(() => (process.argv = argv));
  const onFault = process.listeners('uncaughtException').find((listener) => !faultListeners.includes(listener));
  if (onFault) process.off('uncaughtException', onFault);

  /** Runs the window's preload as a sandbox does: as CommonJS, with nothing to require but `electron`. */
  function loadPage(senderFrame?: { url: string; parent: null }) {
    let bridge!: Bridge;
    const [port1, port2] = Port.pair();
    const api = {
      contextBridge: { exposeInMainWorld: (_name: string, exposed: Bridge) => (bridge = exposed) },
      ipcRenderer: electron.rendererIpc(senderFrame),
      webUtils: { getPathForFile: (file) => file.pathOnDisk ?? '' },
    };
    const require = (module: string) => {
      if (module !== 'electron') throw new Error(`A sandboxed preload cannot require ${module}.`);
      return api;
    };
    const preload = readFileSync(electron.windows[0].options.webPreferences.preload, 'utf8');
    new Function('require', 'MessageChannel', preload)(require, function () {
      return { port1, port2 };
    });
    return { bridge, unload: () => port1.close() };
  }

  async function ready() {
    electron.becomeReady();
    await settle();
    return electron.windows[0];
  }

  async function quit() {
    electron.main.app.quit();
    while (electron.told.exit === undefined) await settle();
  }

  return { ...electron, app: electron.main.app, onFault, ready, loadPage, quit };
}
