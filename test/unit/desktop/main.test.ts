import { cpSync, mkdtempSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { COMMANDS } from '../../../src-core/host/protocol/commands';
import { writeBallScan } from '../../support/ball-scan';
import { launchMain, settle, type Launch } from '../../support/desktop/launch';
import { attempt } from '../../support/desktop/stand-in';
import { ROOT, scratchFolder } from '../../support/voxform';
import { clientOf } from './client';

const folder = scratchFolder();
cpSync(join(ROOT, 'dist'), join(folder, 'dist'), { recursive: true });
const newState = () => mkdtempSync(join(folder, 'state-'));

async function launch(options: Partial<Launch> = {}) {
  const desktop = await launchMain({ appFolder: folder, userData: newState(), ...options });
  onTestFinished(desktop.quit);
  return desktop;
}

async function running(options: Partial<Launch> = {}) {
  const desktop = await launch(options);
  const window = await desktop.ready();
  const page = desktop.loadPage();
  await settle();
  const menuItems = (items = desktop.told.setApplicationMenu) =>
    items.flatMap((item) => [item, ...menuItems(item.submenu ?? [])]);
  return { ...desktop, ...page, window, menuItems, client: clientOf(page.bridge) };
}

describe('opening', () => {
  test('takes paths and file URLs from the command line, and no switches', async () => {
    const project = join(folder, 'é 1.voxform');
    const { client } = await running({ args: ['--no-sandbox', 'scan.nii', pathToFileURL(project).href] });
    expect((await client.request('session.welcome', undefined)).initialPaths).toEqual([resolve('scan.nii'), project]);
  });

  test('keeps files that macOS hands over before it is ready, as one selection', async () => {
    const desktop = await launch();
    for (const path of ['/a/1.dcm', '/a/2.dcm']) expect(attempt(desktop.app, 'open-file', {}, path)).toBe(false);
    await desktop.ready();
    await vi.waitFor(() => expect(desktop.told.focus).toBe(true));
    const { initialPaths } = await clientOf(desktop.loadPage().bridge).request('session.welcome', undefined);
    expect(initialPaths).toEqual(['/a/1.dcm', '/a/2.dcm']);
  });

  test('a second instance hands its paths to the first, which keeps them until the page listens', async () => {
    const first = await running();
    const second = await launch({ args: ['other.nii'], isFirstInstance: false });
    expect([await second.ready(), second.told.exit]).toEqual([undefined, 0]);
    first.app.emit('second-instance', {}, [], '', second.told.requestSingleInstanceLock);
    await settle();
    const opened = vi.fn();
    first.bridge.onOpenPaths(opened);
    expect(opened.mock.calls).toEqual([[[resolve('other.nii')]]]);
  });

  test('a drop gives the paths of the files that have one', async () => {
    const { bridge } = await running();
    expect(await bridge.pathsOfDrop({ files: [{ pathOnDisk: '/scans/a' }, {}] })).toEqual(['/scans/a']);
  });

  test('an opened scan joins the recent files, and opens from there', async () => {
    const { client, bridge, menuItems, told } = await running();
    const path = join(folder, 'R&D.nii');
    writeBallScan(path);
    await client.request('scan.open', { path, options: {} });
    expect(told.addRecentDocument).toBe(path);
    const opened = new Promise((resolve) => bridge.onOpenPaths(resolve));
    menuItems()
      .find(({ label }) => label?.endsWith('R&&D.nii'))
      .click();
    expect(await opened).toEqual([path]);
    menuItems()
      .find(({ label }) => label === 'Clear the list')
      .click();
    expect(menuItems().find(({ label }) => label === 'Open recent').enabled).toBe(false);
    expect(told.clearRecentDocuments).toBe(true);
  });
});

test('the menus send every command', async () => {
  const { bridge, menuItems } = await running();
  const heard: string[] = [];
  bridge.onCommand((command) => heard.push(command));
  for (const item of menuItems().filter(({ id }) => id)) item.click();
  await settle();
  expect(heard.toSorted()).toEqual(Object.keys(COMMANDS).toSorted());
});

describe('dialogs', () => {
  const question = {
    title: 'Export',
    purpose: 'export',
    suggestedName: 'a.step',
    filters: [{ name: 'Any', extensions: ['stl', 'step'] }],
  } as const;

  test('pick files or folders, and start where the last one ended', async () => {
    const { bridge, answers, told } = await running();
    answers.push({ canceled: false, filePaths: [join(folder, 'series')] }, { canceled: true, filePath: '' });
    expect(await bridge.chooseToOpen({ title: 'Open', pick: 'folder' })).toBe(join(folder, 'series'));
    expect(told.showOpenDialog).toMatchObject({ properties: ['openDirectory'] });
    expect(await bridge.chooseToSave(question)).toBe(null);
    expect(told.showSaveDialog).toMatchObject({ defaultPath: join(folder, 'a.step') });
  });

  test('add a missing ending, and ask before that replaces a file', async () => {
    const { bridge, answers } = await running();
    writeFileSync(join(folder, 'old.step'), '');
    answers.push(...['B.STL', 'new', 'old'].map((name) => ({ filePath: join(folder, name) })), { response: 1 });
    expect(await bridge.chooseToSave(question)).toBe(join(folder, 'B.STL'));
    expect(await bridge.chooseToSave(question)).toBe(join(folder, 'new.step'));
    expect(await bridge.chooseToSave(question)).toBe(null);
  });
});

describe('the window', () => {
  test('shows progress, and closes over unsaved work only when the page says so', async () => {
    const { bridge, window, told, answers } = await running();
    bridge.setStatus({ title: 'a - Voxform', unsaved: true, progress: 0.25 });
    await settle();
    expect(told).toMatchObject({ setTitle: 'a - Voxform', setProgressBar: 0.25, setDocumentEdited: true });
    const asked = new Promise<void>((resolve) => bridge.onCloseRequest(resolve));
    window.close();
    await asked;
    answers.push({ response: 1 });
    expect([await bridge.askAboutUnsaved('a'), window.isDestroyed()]).toEqual(['discard', false]);
    bridge.closeWindow();
    await vi.waitFor(() => expect(told.exit).toBe(0));
  });

  test('can be closed when its page hangs', async () => {
    const { bridge, window } = await running();
    bridge.setStatus({ title: '', unsaved: true, progress: null });
    await settle();
    window.emit('unresponsive');
    window.close();
    expect(window.isDestroyed()).toBe(true);
  });

  test('offers to open again after a crash, and the new page gets a host', async () => {
    const { window, answers, told, unload, loadPage } = await running();
    answers.push({ response: 0 });
    window.webContents.emit('render-process-gone', {}, { reason: 'oom', exitCode: 1 });
    unload();
    await vi.waitFor(() => expect(told.reload).toBe(true));
    expect((await clientOf(loadPage().bridge).request('session.welcome', undefined)).samples).not.toEqual([]);
  });

  test.each([
    [
      { x: 50, y: 60, width: 1000, height: 700 },
      { x: 50, y: 60, width: 1000, height: 700 },
    ],
    [
      { x: 3000, y: -900, width: 2500, height: 700 },
      { x: 0, y: 0, width: 1920, height: 700 },
    ],
  ])('that was left at %j comes back on the display', async (left, expected) => {
    const userData = newState();
    const { window } = await running({ userData });
    window.bounds = left;
    window.close();
    expect((await running({ userData })).window.bounds).toEqual(expected);
  });
});

describe('the page is confined', () => {
  test('to a sandbox without permissions, navigation or new windows', async () => {
    const { window, told } = await running();
    expect(window.options.webPreferences).toMatchObject({
      sandbox: true,
      contextIsolation: true,
      nodeIntegration: false,
    });
    expect(attempt(window.webContents, 'will-navigate', { url: pathToFileURL(join(folder, 'dropped.nii')).href })).toBe(
      false,
    );
    expect(told.setWindowOpenHandler()).toEqual({ action: 'deny' });
    expect(await new Promise((answer) => told.setPermissionRequestHandler(null, 'media', answer))).toBe(false);
  });

  test('to its bundle', async () => {
    const { window, told } = await running();
    const page = told.handle({ url: window.url });
    expect(page.headers.get('Content-Security-Policy')).toContain("default-src 'self'");
    const script = /src="(.*?\.js)"/.exec(await page.text())![1];
    expect(told.handle({ url: new URL(script, window.url).href }).headers.get('Content-Type')).toContain('javascript');
    expect(told.handle({ url: `${window.url}../node/voxform.js` }).status).toBe(404);
  });

  test('to well-formed messages from itself', async () => {
    const { rendererIpc, window, told } = await running();
    const status = { title: 'x', unsaved: false, progress: null };
    rendererIpc({ url: 'about:blank', parent: null }).send('voxform:status', status);
    rendererIpc({ url: window.url, parent: {} }).send('voxform:status', status);
    rendererIpc().send('voxform:status', { ...status, title: 7 });
    await expect(
      rendererIpc({ url: 'about:blank', parent: null }).invoke('voxform:ask-about-unsaved', 'a'),
    ).rejects.toThrow('Only the page');
    await settle();
    expect(told.setTitle).toBeUndefined();
    rendererIpc().send('voxform:status', status);
    await vi.waitFor(() => expect(told.setTitle).toBe('x'));
  });
});

test('a page whose URL is not yet known while its preload runs connects once it is', async () => {
  const userData = newState();
  const desktop = await launch({ userData });
  const window = await desktop.ready();
  const frame = { url: '', parent: null };
  const welcome = clientOf(desktop.loadPage(frame).bridge).request('session.welcome', undefined);
  await settle();
  frame.url = window.url;
  expect((await welcome).samples.length).toBeGreaterThan(0);
  expect(readFileSync(join(userData, 'logs/voxform.log'), 'utf8')).toContain('Refused a question on voxform:ready');
});

test('the log tells where a fault happened, and nothing of the scan or the user', async () => {
  const userData = newState();
  const { onFault } = await running({ userData });
  const error = new RangeError();
  error.stack = [
    'RangeError: cannot read /scans/Patient Zero/1.dcm',
    '    at Patient Zero',
    '    at readSlice (file:///home/zero/app/dist/node/task.worker.js:12:5)',
    '    at C:\\Users\\zero\\app\\main.js:3:4',
  ].join('\n');
  onFault(error);
  const log = readFileSync(join(userData, 'logs/voxform.log'), 'utf8');
  expect(log).toContain('RangeError\n  at readSlice (task.worker.js:12:5)\n  at  (main.js:3:4)\n');
  expect(log).not.toMatch(/zero|dcm/i);
});
