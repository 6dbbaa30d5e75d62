import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { _electron, type ViewportSize } from '@playwright/test';
import type { Door, DoorOptions } from './door';
import { controlMain } from './main-process';

const ROOT = fileURLToPath(new URL('../../..', import.meta.url));

/** The built application in the real Electron. */
export async function openInElectron(
  { stateFolder, input, initScript }: DoorOptions,
  viewport: ViewportSize,
): Promise<Door> {
  const app = await _electron.launch({
    // Build machines have no graphics card.
    args: [ROOT, `--user-data-dir=${stateFolder}`, '--enable-unsafe-swiftshader', ...(input ? [input] : [])],
  });
  const child = app.process();
  const exited = once(child, 'exit');
  const controls = await controlMain((action, value) => app.evaluate(action, value));
  const page = await app.firstWindow();
  await page.setViewportSize(viewport);
  if (initScript) {
    await page.addInitScript(initScript);
    await page.reload();
  }

  async function stop(end: () => unknown) {
    if (child.exitCode === null && child.signalCode === null) await end();
    await exited;
  }
  return {
    page,
    ...controls,
    // The main process ends before it can answer. On Windows the child is only a shell round it.
    crash: () => stop(() => app.evaluate(() => process.kill(process.pid, 'SIGKILL')).catch(() => {})),
    // Quitting would ask about unsaved work.
    close: () => stop(() => app.evaluate(({ app }) => void setImmediate(() => app.exit(0)))),
  };
}
