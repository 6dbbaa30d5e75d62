import { copyFileSync, readdirSync, writeFileSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { build } from 'vite';
import { LICENCE_LIST } from './build-notices.js';
import { root } from './setup.js';

/**
 * Node.js takes over a millisecond for each file that it imports, and the bundler would spread `segment` over a hundred.
 * So these sources are each kept in one file with all that they import, unless an earlier group has it.
 */
const GROUPS = Object.entries({
  volumes:
    /src-core\/(formats\/(open-scan|write-volume|check-not-input|volumes\/(nifti|nrrd))|edges\/detect-edges)\.ts$/,
  commands: /src-core\/cli\/commands\//,
  surfaces: /src-core\/(pipeline\/(segment|candidates)|formats\/export\/(export-regions|series))\.ts$/,
  'segment-scan': /src-core\/cli\/segment-scan\.ts$/,
}).map(([name, sources], rank, all) => ({
  name,
  test: (/** @type {string} */ path) => sources.test(path.replaceAll('\\', '/')),
  priority: all.length - rank,
}));

/**
 * Bundles entries, named by their paths from the root, with every worker. All lie flat in one folder, so any of them
 * finds a worker as `./name.worker.js`, and the click network's weights as `./weights.bin`.
 * @param {Record<string, string>} entries
 * @param {string} outDir
 */
export async function buildNode(entries, outDir) {
  const workers = readdirSync(join(root, 'src-core'), { recursive: true, encoding: 'utf8' })
    .filter((path) => path.endsWith('.worker.ts'))
    .map((path) => [basename(path, '.ts'), join(root, 'src-core', path)]);
  await build({
    root,
    configFile: false,
    logLevel: 'warn',
    ssr: { noExternal: true },
    build: {
      ssr: true,
      outDir,
      emptyOutDir: true,
      license: LICENCE_LIST,
      target: 'node20',
      rolldownOptions: {
        input: { ...entries, ...Object.fromEntries(workers) },
        output: {
          banner: ({ name }) => (name === 'voxform' ? '#!/usr/bin/env node' : ''),
          codeSplitting: { groups: GROUPS },
          // V8 folds a module's constants, but not its variables.
          topLevelVar: false,
          // The comments are a third of the text, and their symbols double the memory of all of it.
          comments: { legal: true, annotation: false, jsdoc: false },
          entryFileNames: '[name].js',
          chunkFileNames: '[name]-[hash].js',
        },
      },
    },
  });
  copyFileSync(join(root, 'src-core/region/clicks/weights.bin'), resolve(root, outDir, 'weights.bin'));
  // The installed application keeps this folder apart from the project's own package.json.
  writeFileSync(resolve(root, outDir, 'package.json'), '{ "type": "module" }\n');
}
