import { statSync } from 'node:fs';
import { sep } from 'node:path';
import { expect } from '@playwright/test';
import type { Door } from './door';

/** Runs a function in the main process, with Electron's module and a copy of `value`. */
export type InMain = (action: (electron, value) => unknown, value?: unknown) => Promise<unknown>;

/** Playwright cannot reach native dialogs, so they give the answer that a test has left. */
function prepare({ dialog }) {
  const test = (dialog.test = { answer: undefined, saved: '', workers: new Set() });
  const take = () => {
    const { answer } = test;
    test.answer = undefined;
    return answer;
  };
  dialog.showOpenDialog = async () => ({ canceled: false, filePaths: [take().path] });
  dialog.showSaveDialog = async (_window, { defaultPath }) => {
    const { path, folder } = take();
    test.saved = path ?? folder + defaultPath.split(/[\\/]/).at(-1);
    return { canceled: false, filePath: test.saved };
  };
  dialog.showMessageBox = async (_window, { buttons }) => ({ response: buttons.indexOf(take().button) });
  process.on('worker', (worker) => test.workers.add(worker));
}

/** What the desktop's doors share. */
export async function controlMain(inMain: InMain): Promise<Omit<Door, 'page' | 'crash' | 'close'>> {
  await inMain(prepare);
  async function answerWith(answer: object, action: () => Promise<unknown>) {
    await inMain(({ dialog }, answer) => void (dialog.test.answer = answer), answer);
    await action();
    await expect.poll(() => inMain(({ dialog }) => dialog.test.answer)).toBeUndefined();
  }
  return {
    choosing: (path, action) => answerWith({ path }, action),
    answering: (button, action) => answerWith({ button }, action),
    async exporting(folder, action) {
      const startMs = Date.now();
      await answerWith({ folder: folder + sep }, action);
      const path = String(await inMain(({ dialog }) => dialog.test.saved));
      const firstOfSeries = path.replace(/\.\w+$/, '-0000$&');
      const isNew = (file: string) => (statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? 0) > startMs;
      await expect.poll(() => isNew(path) || isNew(firstOfSeries)).toBe(true);
      return path;
    },
    async killWorkers() {
      await inMain(({ dialog }) => Promise.all([...dialog.test.workers].map((worker) => worker.terminate())));
    },
  };
}
