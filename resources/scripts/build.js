// Builds everything into dist/. Name parts to build only those: `npm run build -- node`.
// The kernels come first in any case, and alone with `npm run build -- kernels`.
import { readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import vue from '@vitejs/plugin-vue';
import { build } from 'vite';
import buildKernels from './build-kernels.js';

const root = fileURLToPath(new URL('../..', import.meta.url));

/** Every entry and chunk lies flat in dist/node, so any of them finds a worker as `./name.worker.js`. */
async function buildNode() {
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
      outDir: 'dist/node',
      target: 'node20',
      rolldownOptions: {
        input: { voxform: join(root, 'src-core/cli/main.ts'), ...Object.fromEntries(workers) },
        output: {
          banner: ({ name }) => (name === 'voxform' ? '#!/usr/bin/env node' : ''),
          entryFileNames: '[name].js',
          chunkFileNames: '[name]-[hash].js',
        },
      },
    },
  });
}

/** Addresses are relative, since the page is served under a token or a scheme of its own. */
async function buildRenderer() {
  await build({
    root: join(root, 'renderer'),
    base: './',
    configFile: false,
    logLevel: 'warn',
    plugins: [vue()],
    build: { outDir: '../dist/renderer', emptyOutDir: true, assetsInlineLimit: 0, chunkSizeWarningLimit: 1500 },
  });
}

const parts = { node: buildNode, renderer: buildRenderer };
await buildKernels();
const wanted = process.argv.slice(2);
for (const [name, buildPart] of Object.entries(parts)) {
  if (wanted.length === 0 || wanted.includes(name)) await buildPart();
}
