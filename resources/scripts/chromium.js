// Finds a Chrome or Chromium for the Playwright tests, and installs one where it can.
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { attempt, root } from './setup.js';

const COMMANDS = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable', 'microsoft-edge'];
const DOWNLOAD_LIMIT_MS = 300_000;

/** Keep Chromium from reaching out to the network by itself. */
export const QUIET_FLAGS = [
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
  '--disable-quic',
  '--no-first-run',
];

/** @param {string} command */
const onPath = (command) => (process.env.PATH ?? '').split(delimiter).map((folder) => join(folder, command));

function usualPlaces() {
  const { PROGRAMFILES, 'PROGRAMFILES(X86)': PROGRAMFILES_X86, LOCALAPPDATA } = process.env;
  const windows = [PROGRAMFILES, PROGRAMFILES_X86, LOCALAPPDATA].flatMap((folder) =>
    ['Google/Chrome/Application/chrome.exe', 'Microsoft/Edge/Application/msedge.exe'].flatMap((program) =>
      folder ? [join(folder, program)] : [],
    ),
  );
  const mac = ['Google Chrome', 'Chromium'].map((name) => `/Applications/${name}.app/Contents/MacOS/${name}`);
  return [...COMMANDS.flatMap(onPath), ...mac, ...windows];
}

/** The program that CHROME_PATH names, else Playwright's own, else the system's. */
export async function findChromium() {
  const { chromium } = await import('@playwright/test');
  return process.env.CHROME_PATH || [chromium.executablePath(), ...usualPlaces()].find((path) => existsSync(path));
}

function installWithApt() {
  if (process.getuid?.() !== 0 || !onPath('apt-get').some((path) => existsSync(path))) return false;
  const options = { env: { ...process.env, DEBIAN_FRONTEND: 'noninteractive' } };
  attempt('apt-get', ['update', '-qq'], options);
  return attempt('apt-get', ['install', '-y', '-qq', '--no-install-recommends', 'chromium'], options);
}

function installWithPlaywright() {
  const libraries = process.getuid?.() === 0 ? ['--with-deps'] : [];
  const playwright = join(root, 'node_modules/playwright/cli.js');
  attempt(process.execPath, [playwright, 'install', ...libraries, 'chromium'], { timeout: DOWNLOAD_LIMIT_MS });
}

export async function ensureChromium() {
  if (await findChromium()) return;
  console.log('Installing Chromium for the tests of the window…');
  if (!installWithApt()) installWithPlaywright();
  if (await findChromium()) return;
  console.error(
    'The tests of the window need Chrome or Chromium, and none could be installed. Run one of these, then "npm test":\n' +
      '  npx playwright install chromium\n' +
      '  sudo apt-get install chromium\n' +
      'Or set CHROME_PATH to the program.',
  );
  process.exit(1);
}
