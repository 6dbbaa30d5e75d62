// Chromium's sandbox needs user namespaces or a setuid helper. Ubuntu 24.04 forbids the first, and npm cannot install the second.
import { spawnSync } from 'node:child_process';
import { statSync } from 'node:fs';
import { dirname, join } from 'node:path';

const SETUID = 0o4000;

/** Without `unshare` nothing is known, and Electron may try. */
function mayUseNamespaces() {
  const { status, error } = spawnSync('unshare', ['--user', '--map-root-user', 'true'], { stdio: 'ignore' });
  return error !== undefined || status === 0;
}

/**
 * The commands that let Electron's sandbox start on Linux, or undefined where it starts as it is.
 * @param {string} binary
 * @param {boolean} [hasNamespaces]
 */
export function sandboxRemedy(binary, hasNamespaces = mayUseNamespaces()) {
  const helper = join(dirname(binary), 'chrome-sandbox');
  const found = statSync(helper, { throwIfNoEntry: false });
  if (hasNamespaces || !found || (found.uid === 0 && found.mode & SETUID)) return undefined;
  const quoted = `'${helper.replaceAll("'", "'\\''")}'`;
  return `sudo chown root:root ${quoted} && sudo chmod 4755 ${quoted}`;
}
