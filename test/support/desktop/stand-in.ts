// The part of Electron's API that main and preload use, as its documentation describes it. It draws nothing.
import { EventEmitter } from 'node:events';
import { join } from 'node:path';

/** Like Electron's IPC, this copies a value, and refuses functions and shared memory. */
export function copyAcross<Value>(value: Value): Value {
  const check = (part: unknown): void => {
    if ((ArrayBuffer.isView(part) ? part.buffer : part) instanceof SharedArrayBuffer) {
      throw new Error('An object could not be cloned.');
    }
    if (part && typeof part === 'object' && !ArrayBuffer.isView(part)) Object.values(part).forEach(check);
  };
  check(value);
  return structuredClone(value);
}

/** One end of a channel. Messages arrive later, as copies, and wait until the end is started. */
export class Port extends EventEmitter {
  other!: Port;
  private waiting?: unknown[] = [];

  static pair(): [Port, Port] {
    const [first, second] = [new Port(), new Port()];
    [first.other, second.other] = [second, first];
    return [first, second];
  }

  postMessage(message: unknown) {
    const data = copyAcross(message);
    setImmediate(() => (this.other.waiting ? this.other.waiting.push(data) : this.other.emit('message', { data })));
  }
  start() {
    const early = this.waiting ?? [];
    this.waiting = undefined;
    for (const data of early) this.emit('message', { data });
  }
  close() {
    setImmediate(() => this.other.emit('close'));
  }
  addEventListener = this.on;
}

/** Emits an event that a listener may prevent, and tells whether it went ahead. */
export function attempt(emitter: EventEmitter, name: string, fields = {}, ...args: unknown[]): boolean {
  let prevented = false;
  emitter.emit(name, { ...fields, preventDefault: () => (prevented = true) }, ...args);
  return !prevented;
}

/** Each method keeps its latest argument in `told`. */
function listening(told: Record<string, unknown>, ...names: string[]) {
  return Object.fromEntries(names.map((name) => [name, (value: unknown = true) => void (told[name] = value)]));
}

export function createStandIn(userData: string, { isFirstInstance = true } = {}) {
  const told: Record<string, unknown> = {};
  const display = { workArea: { x: 0, y: 0, width: 1920, height: 1080 } };
  const windows: BrowserWindow[] = [];
  let isReady = false;
  let becomeReady!: () => void;
  const ready = new Promise<void>((resolve) => (becomeReady = resolve)).then(() => void (isReady = true));
  const afterReady = <Value>(value: Value) => {
    if (!isReady) throw new Error('This cannot be used before the app is ready.');
    return value;
  };

  const app = Object.assign(
    new EventEmitter(),
    listening(told, 'addRecentDocument', 'clearRecentDocuments', 'setAboutPanelOptions', 'setAppUserModelId', 'exit'),
    {
      isPackaged: true,
      getName: () => 'Voxform',
      getVersion: () => '0.0.0',
      getPath: (name: string) => (name === 'userData' ? userData : join(userData, name)),
      whenReady: () => ready,
      requestSingleInstanceLock(data: unknown) {
        told.requestSingleInstanceLock = copyAcross(data);
        return isFirstInstance;
      },
      quit() {
        if (attempt(app, 'will-quit')) told.exit = 0;
      },
    },
  );

  class BrowserWindow extends EventEmitter {
    readonly handlers = new Map();
    /** What the page's side hears. */
    readonly toPage = new EventEmitter();
    readonly webContents = Object.assign(new EventEmitter(), listening(told, 'setWindowOpenHandler', 'reload'), {
      ipc: Object.assign(new EventEmitter(), { handle: (channel, handler) => this.handlers.set(channel, handler) }),
      send: (channel: string, value: unknown) =>
        setImmediate((copy) => this.toPage.emit(channel, {}, copy), copyAcross(value)),
    });
    url = '';
    bounds;
    private destroyed = false;

    constructor(readonly options) {
      super();
      const { x, y, width, height } = afterReady(options);
      this.bounds = { x, y, width, height };
      Object.assign(
        this,
        listening(told, 'setTitle', 'setDocumentEdited', 'setProgressBar', 'maximize', 'focus', 'restore'),
      );
      windows.push(this);
    }
    loadURL = async (url: string) => void (this.url = url);
    getNormalBounds = () => this.bounds;
    isMaximized = () => told.maximize === true;
    isMinimized = () => false;
    isDestroyed = () => this.destroyed;
    close() {
      if (this.destroyed || !attempt(this, 'close')) return;
      this.destroyed = true;
      app.emit('window-all-closed');
    }
  }

  /** The user's answers to the dialogs to come, in order. */
  const answers: unknown[] = [];
  const ask = (name: string) => async (_window: unknown, options: unknown) => {
    told[name] = options;
    if (answers.length === 0) throw new Error(`No answer was prepared for ${name}.`);
    return answers.shift();
  };
  const defaultSession = listening(
    told,
    'setPermissionRequestHandler',
    'setPermissionCheckHandler',
    'setSpellCheckerEnabled',
    'setSpellCheckerLanguages',
  );

  const main = {
    app,
    BrowserWindow,
    dialog: {
      showOpenDialog: ask('showOpenDialog'),
      showSaveDialog: ask('showSaveDialog'),
      showMessageBox: ask('showMessageBox'),
      showErrorBox: (_title: string, text: string) => (told.showErrorBox = text),
    },
    Menu: { buildFromTemplate: (template: unknown) => template, ...listening(told, 'setApplicationMenu') },
    nativeTheme: {},
    protocol: {
      registerSchemesAsPrivileged() {
        if (isReady) throw new Error('Schemes must be registered before the app is ready.');
      },
      handle: (_scheme: string, handler: unknown) => (told.handle = afterReady(handler)),
    },
    screen: { getPrimaryDisplay: () => afterReady(display), getDisplayMatching: () => afterReady(display) },
    session: {
      get defaultSession() {
        return afterReady(defaultSession);
      },
    },
    shell: listening(told, 'showItemInFolder', 'openPath'),
  };

  /** What a frame's `ipcRenderer` reaches. */
  function rendererIpc(senderFrame = { url: windows[0].url, parent: null }) {
    const [{ webContents, handlers, toPage }] = windows;
    const postMessage = (channel: string, value: unknown, ports: Port[] = []) =>
      void setImmediate((copy) => webContents.ipc.emit(channel, { senderFrame, ports }, copy), copyAcross(value));
    return {
      postMessage,
      send: (channel: string, value?: unknown) => postMessage(channel, value),
      invoke: async (channel: string, value: unknown) =>
        copyAcross(await handlers.get(channel)({ senderFrame }, copyAcross(value))),
      on: (channel: string, listener) => toPage.on(channel, listener),
    };
  }

  return { main, told, answers, windows, becomeReady, rendererIpc };
}
