import type { Bridge, OpenQuestion, SaveQuestion, UnsavedAnswer } from '../../src-core/host/protocol/bridge';
import type { HostClient } from '../../src-core/host/protocol/client';
import type { HostMessage } from '../../src-core/host/protocol/messages';
import { decodeMessage, encodeMessage } from '../../src-core/host/protocol/wire';
import { useJobStore } from '../stores/jobs';
import { createQuestion } from './question';
import { download, upload } from './transfer';

/** The page's own stand-ins for native dialogs. */
export const pathQuestion = createQuestion<OpenQuestion | SaveQuestion, string | null>(null);
export const unsavedQuestion = createQuestion<string, UnsavedAnswer>('cancel');

/** The bridge of `voxform serve`. A browser has no native menus, and asks by itself before a page is closed. */
export function createBrowserBridge(request: HostClient['request']): Bridge {
  const socket = new WebSocket(new URL('host', location.href).href.replace(/^http/, 'ws'));
  socket.binaryType = 'arraybuffer';
  const opened = new Promise((resolve) => socket.addEventListener('open', resolve));
  let unsaved = false;
  addEventListener('beforeunload', (event) => {
    if (unsaved) event.preventDefault();
  });

  return {
    kind: 'browser',
    send: (message) => void opened.then(() => socket.send(encodeMessage(message))),
    onMessage: (listener) =>
      socket.addEventListener('message', ({ data }) => listener(decodeMessage(new Uint8Array(data)) as HostMessage)),
    onDisconnect: (listener) => socket.addEventListener('close', listener),

    pathsOfDrop: (drop) => useJobStore().run('Receiving the files', (options) => upload(request, drop, options)),
    chooseToOpen: pathQuestion.ask,
    async chooseToSave(question) {
      if (question.purpose === 'project') return pathQuestion.ask(question);
      const { folder, separator } = await request('transfer.begin', undefined);
      return folder + separator + question.suggestedName;
    },
    deliver: (path) => download(request, path),
    askAboutUnsaved: unsavedQuestion.ask,

    onCommand() {},
    onOpenPaths() {},
    onCloseRequest() {},
    closeWindow: () => close(),
    setStatus(status) {
      document.title = status.title;
      unsaved = status.unsaved;
    },
  };
}
