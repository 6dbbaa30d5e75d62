import { existsSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { app, dialog, type BrowserWindow } from 'electron';
import { z } from 'zod';
import type { UnsavedAnswer } from '../src-core/host/protocol/bridge';
import { CHANNELS } from './channels';
import type { PageIpc } from './ipc';

const openQuestion = z.object({ title: z.string(), pick: z.enum(['file', 'folder']) });
const saveQuestion = z.object({
  title: z.string(),
  suggestedName: z.string(),
  filters: z.array(z.object({ name: z.string(), extensions: z.array(z.string()) })),
});
const UNSAVED_ANSWERS: readonly UnsavedAnswer[] = ['save', 'discard', 'cancel'];

async function mayReplace(window: BrowserWindow, path: string): Promise<boolean> {
  const { response } = await dialog.showMessageBox(window, {
    type: 'warning',
    message: `${basename(path)} already exists. Replace it?`,
    buttons: ['Replace', 'Cancel'],
    defaultId: 1,
    cancelId: 1,
    noLink: true,
  });
  return response === 0;
}

/** Answers the page's questions with native dialogs. They start where the last one ended, or beside the last scan. */
export function answerWithDialogs(window: BrowserWindow, ipc: PageIpc, lastOpened: () => string | undefined): void {
  let chosen: { path: string; openedThen: string | undefined } | undefined;
  const remember = (path: string) => (chosen = { path, openedThen: lastOpened() }).path;
  const startFolder = () => {
    const path = chosen && chosen.openedThen === lastOpened() ? chosen.path : lastOpened();
    return path ? dirname(path) : app.getPath('home');
  };

  ipc.handle(CHANNELS.chooseToOpen, openQuestion, async ({ title, pick }) => {
    // No filter: DICOM and raw files have any ending or none.
    const { canceled, filePaths } = await dialog.showOpenDialog(window, {
      title,
      defaultPath: startFolder(),
      properties: [pick === 'file' ? 'openFile' : 'openDirectory'],
    });
    return canceled ? null : remember(filePaths[0]);
  });

  ipc.handle(CHANNELS.chooseToSave, saveQuestion, async ({ title, suggestedName, filters }) => {
    const { canceled, filePath } = await dialog.showSaveDialog(window, {
      title,
      defaultPath: join(startFolder(), basename(suggestedName)),
      filters,
      properties: ['createDirectory', 'showOverwriteConfirmation'],
    });
    if (canceled) return null;
    const endings = filters.flatMap(({ extensions }) => extensions.map((extension) => `.${extension}`));
    const endingOf = (name: string) => endings.find((ending) => name.toLowerCase().endsWith(ending));
    if (endings.length === 0 || endingOf(filePath)) return remember(filePath);
    // Linux's dialogs add no ending, and so have not asked about the file that has one.
    const completed = filePath + (endingOf(suggestedName) ?? endings[0]);
    return !existsSync(completed) || (await mayReplace(window, completed)) ? remember(completed) : null;
  });

  ipc.handle(CHANNELS.askAboutUnsaved, z.string(), async (documentName) => {
    const { response } = await dialog.showMessageBox(window, {
      type: 'question',
      message: `Save the changes to ${documentName}?`,
      detail: 'They are lost if you do not save them.',
      buttons: ['Save', 'Don’t save', 'Cancel'],
      defaultId: UNSAVED_ANSWERS.indexOf('save'),
      cancelId: UNSAVED_ANSWERS.indexOf('cancel'),
      noLink: true,
    });
    return UNSAVED_ANSWERS[response];
  });
}
