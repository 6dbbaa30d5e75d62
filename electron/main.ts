import { app, dialog, nativeTheme } from 'electron';
import { z } from 'zod';
import { launchPaths } from './launch-paths';
import { log, logFault, logFile } from './log';
import { registerPageScheme, servePage } from './page';
import { Workbench } from './workbench';

/** The same as `appId` in electron-builder.yml, so that Windows ties the window to its shortcut and jump list. */
const APP_ID = 'app.voxform.desktop';
const handedOver = z.object({ paths: z.array(z.string()) });

function reportFault(error: unknown): void {
  logFault(error instanceof Error ? String(error.stack) : '');
  dialog.showErrorBox('Voxform has a fault', `${error}\n\nPlease report it with the log: ${logFile()}`);
}

function start(firstPaths: string[]): void {
  let workbench: Workbench | undefined;
  const open = (paths: string[]) => {
    if (workbench) workbench.open(paths);
    else if (paths.length > 0) firstPaths = paths;
  };

  process.on('uncaughtException', reportFault);
  registerPageScheme();
  if (process.platform === 'win32') app.setAppUserModelId(APP_ID);
  // macOS may send this before the application is ready, and sends one for each file of a selection.
  const selection: string[] = [];
  app.on('open-file', (event, path) => {
    event.preventDefault();
    if (selection.push(path) === 1) setTimeout(() => open(selection.splice(0)), 100);
  });
  app.on('second-instance', (_event, _argv, _folder, data) => open(handedOver.safeParse(data).data?.paths ?? []));
  app.on('child-process-gone', (_, { type, reason }) => log(`The ${type} process ended: ${reason}`));
  app.on('window-all-closed', () => app.quit());
  app.on('will-quit', async (event) => {
    event.preventDefault();
    await workbench?.closeHost();
    app.exit(0);
  });

  // Awaiting this at the top of the module would hang: Electron gets ready only after the module has run.
  app
    .whenReady()
    .then(() => {
      log(`Voxform ${app.getVersion()}, Electron ${process.versions.electron}, ${process.platform} ${process.arch}`);
      if (process.argv.includes('--no-sandbox')) log('Chromium’s sandbox is off');
      nativeTheme.themeSource = 'dark';
      app.setAboutPanelOptions({ applicationName: app.getName(), applicationVersion: app.getVersion() });
      servePage();
      workbench = new Workbench(firstPaths);
    })
    .catch((error) => {
      reportFault(error);
      app.exit(1);
    });
}

// Chromium reorders a second instance's arguments, so it hands its paths over as data.
const paths = launchPaths();
if (app.requestSingleInstanceLock({ paths })) start(paths);
else app.quit();
