// `npm start [-- SCAN]`: installs what is missing, builds, and opens the application on the scan or on a sample.
import { spawnSync } from 'node:child_process';
import { resolve } from 'node:path';
import { sandboxRemedy } from './linux-sandbox.js';
import { attempt, installPackages, npm, root } from './setup.js';

const DOWNLOAD_LIMIT_MS = 300_000;

/** Importing `electron` in plain Node downloads its binary if need be, and gives its path. */
function electronBinary() {
  const { status, stdout } = spawnSync(process.execPath, ['--print', "require('electron')"], {
    cwd: root,
    encoding: 'utf8',
    timeout: DOWNLOAD_LIMIT_MS,
  });
  return status === 0 ? stdout.trim().split('\n').at(-1) : undefined;
}

/**
 * Runs the desktop application to its end, or tells why it cannot.
 * @param {string[]} paths
 */
function runDesktop(paths) {
  if (process.platform === 'linux' && !process.env.DISPLAY && !process.env.WAYLAND_DISPLAY)
    return 'There is no display';
  console.log('Starting Electron; the first start downloads it…');
  const binary = electronBinary();
  if (!binary) return "Electron's binary could not be downloaded";
  const remedy = process.platform === 'linux' ? sandboxRemedy(binary) : undefined;
  if (remedy) {
    console.log(`To use the desktop window on this system, run this once and start again:\n\n  ${remedy}\n`);
    return "This system does not let Electron's sandbox start";
  }
  return attempt(binary, ['.', ...paths]) ? undefined : 'Electron did not run to its end';
}

installPackages();
console.log('Building…');
npm('run', '--silent', 'build', '--', 'node', 'renderer', 'electron', 'notices');

const paths = process.argv.slice(2).map((path) => resolve(process.env.INIT_CWD ?? '.', path));
process.env.VOXFORM_SAMPLE ??= 'aneurysm';
const obstacle = runDesktop(paths);
if (obstacle) {
  console.log(`${obstacle}, so the same application is served for a browser.`);
  // The server runs in this process, so that a signal that ends one ends both.
  process.argv.splice(2, Infinity, 'serve', '--open', ...paths);
  await import(new URL('../../dist/node/voxform.js', import.meta.url).href);
}
