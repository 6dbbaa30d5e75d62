import { join } from 'node:path';
import { build } from 'vite';
import { LICENCE_LIST } from './build-notices.js';
import { root } from './setup.js';

/** The main process is a module. A sandboxed preload must be one CommonJS file. */
export async function buildElectron() {
  for (const [name, format] of /** @type {const} */ ([
    ['main.js', 'es'],
    ['preload.cjs', 'cjs'],
  ])) {
    const isMain = format === 'es';
    await build({
      root,
      configFile: false,
      logLevel: 'warn',
      ssr: { noExternal: true, external: ['electron'] },
      build: {
        ssr: join(root, 'electron', isMain ? 'main.ts' : 'preload.ts'),
        outDir: 'dist/electron',
        emptyOutDir: isMain,
        license: isMain && LICENCE_LIST,
        target: 'node22',
        rolldownOptions: { external: ['electron'], output: { format, entryFileNames: name, codeSplitting: false } },
      },
    });
  }
}
