// What `npm start` and `npm test` share. It runs before anything is installed, so it imports only Node's modules.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('../..', import.meta.url));

/**
 * Runs a command in the project's root, and tells whether it succeeded.
 * @param {string} command
 * @param {string[]} args
 * @param {import('node:child_process').SpawnSyncOptions} [options]
 */
export function attempt(command, args, options = {}) {
  return spawnSync(command, args, { cwd: root, stdio: 'inherit', ...options }).status === 0;
}

/**
 * Runs npm, and ends this script if it fails. On Windows `npm` is a batch file, which needs a shell.
 * @param {string[]} args
 */
export function npm(...args) {
  const own = process.env.npm_execpath;
  const succeeded = own?.endsWith('npm-cli.js')
    ? attempt(process.execPath, [own, ...args])
    : attempt('npm', args, { shell: process.platform === 'win32' });
  if (!succeeded) process.exit(1);
}

/** @param {string} path */
const readJson = (path) => JSON.parse(readFileSync(join(root, path), 'utf8'));

/** Installs the locked packages unless each one that we name is there at its locked version. */
export function installPackages() {
  const { packages } = readJson('package-lock.json');
  const complete = Object.keys(packages[''].devDependencies).every((name) => {
    const manifest = `node_modules/${name}/package.json`;
    return existsSync(join(root, manifest)) && readJson(manifest).version === packages[`node_modules/${name}`].version;
  });
  if (complete) return;
  console.log('Installing packages…');
  npm('ci', '--ignore-scripts', '--include=dev', '--no-audit', '--no-fund');
}
