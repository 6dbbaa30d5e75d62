// Builds everything into dist/. Name parts to build only those: `npm run build -- node`.
// The kernels come first in any case, and alone with `npm run build -- kernels`.
import { join } from 'node:path';
import vue from '@vitejs/plugin-vue';
import { build } from 'vite';
import { buildElectron } from './build-electron.js';
import buildKernels from './build-kernels.js';
import { buildNode } from './build-node.js';
import { buildNotices, LICENCE_LIST } from './build-notices.js';
import { buildTypes } from './build-types.js';
import { root } from './setup.js';

const NODE_ENTRIES = { voxform: 'src-core/cli/main.ts', library: 'src-core/library/index.ts' };

/** Addresses are relative, since the page is served under a token or a scheme of its own. */
async function buildRenderer() {
  await build({
    root: join(root, 'renderer'),
    base: './',
    configFile: false,
    logLevel: 'warn',
    plugins: [vue()],
    build: {
      outDir: '../dist/renderer',
      emptyOutDir: true,
      license: LICENCE_LIST,
      assetsInlineLimit: 0,
      chunkSizeWarningLimit: 1500,
    },
  });
}

const parts = {
  node: () => buildNode(NODE_ENTRIES, 'dist/node'),
  renderer: buildRenderer,
  electron: buildElectron,
  notices: buildNotices,
  types: buildTypes,
};
await buildKernels();
const wanted = process.argv.slice(2);
for (const [name, buildPart] of Object.entries(parts)) {
  if (wanted.length === 0 || wanted.includes(name)) await buildPart();
}
