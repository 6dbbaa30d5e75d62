import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { root } from './setup.js';

/** Vite's option that lists the packages in a bundle. */
export const LICENCE_LIST = { fileName: 'licences.json' };

const INTRODUCTION = `Voxform includes the software below. The licences of Electron and Chromium lie beside the
installed application, as LICENSE.electron.txt and LICENSES.chromium.html.`;

/**
 * The Apache licence asks that a package's NOTICE file be passed on too.
 * @param {string} name
 */
function noticeOf(name) {
  const files = ['NOTICE', 'NOTICE.md', 'NOTICE.txt'].map((file) => join(root, 'node_modules', name, file));
  return files.filter(existsSync).map((file) => readFileSync(file, 'utf8').trim());
}

/** Gathers the licences of all that the built bundles hold. */
export function buildNotices() {
  const dist = join(root, 'dist');
  /** @type {{ name: string, version: string, identifier?: string, text?: string }[]} */
  const packages = readdirSync(dist)
    .map((part) => join(dist, part, LICENCE_LIST.fileName))
    .filter(existsSync)
    .flatMap((list) => JSON.parse(readFileSync(list, 'utf8')));
  const notices = packages.map(({ name, version, identifier = 'see its text', text }) =>
    [
      `${name} ${version} (${identifier})`,
      text ?? 'The package states this licence, and holds no text of it.',
      ...noticeOf(name),
    ].join('\n\n'),
  );
  const codecs = readFileSync(join(root, 'resources/codec-notices.txt'), 'utf8');
  const scans = readFileSync(join(root, 'resources/training/notices.txt'), 'utf8');
  const sections = [INTRODUCTION, ...[...new Set(notices)].sort(), codecs, scans];
  writeFileSync(join(dist, 'THIRD-PARTY-NOTICES.txt'), sections.join(`\n\n${'='.repeat(80)}\n\n`));
}
