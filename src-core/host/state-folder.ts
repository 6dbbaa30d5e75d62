import { homedir } from 'node:os';
import { join, resolve } from 'node:path';

/** Where recent files, samples and unsaved work are kept: the folder that Electron calls `userData`. */
export function defaultStateFolder(): string {
  const { VOXFORM_STATE, APPDATA, XDG_CONFIG_HOME } = process.env;
  if (VOXFORM_STATE) return resolve(VOXFORM_STATE);
  if (process.platform === 'win32') return join(APPDATA ?? join(homedir(), 'AppData', 'Roaming'), 'Voxform');
  if (process.platform === 'darwin') return join(homedir(), 'Library', 'Application Support', 'Voxform');
  return join(XDG_CONFIG_HOME || join(homedir(), '.config'), 'Voxform');
}
