import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const sources = fileURLToPath(new URL('../../src-core/edges/assembly', import.meta.url));
const generated = join(sources, '../kernels.generated.ts');
const FLAGS = ['-O3', '--noAssert', '--runtime', 'stub', '--enable', 'simd', '--importMemory'];

/**
 * Compiles the AssemblyScript kernels into a module that holds their bytes, so that no bundle has a .wasm file to find.
 * The compiler takes seconds to load, so it runs only when the sources have changed.
 */
export default async function buildKernels() {
  const hash = createHash('sha256').update(FLAGS.join(' '));
  for (const name of readdirSync(sources).sort()) hash.update(readFileSync(join(sources, name)));
  const heading = `// Built by \`npm run build\` from assembly/ (${hash.digest('hex')}).\n`;
  if (existsSync(generated) && readFileSync(generated, 'utf8').startsWith(heading)) return;

  const { main } = await import('assemblyscript/asc');
  const { error, stderr } = await main(['index.ts', '--baseDir', sources, '--outFile', 'kernels.wasm', ...FLAGS], {
    writeFile: (_, bytes) =>
      writeFileSync(generated, `${heading}export const KERNELS_BASE64 = '${Buffer.from(bytes).toString('base64')}';\n`),
  });
  if (error) throw new Error(`The kernels do not compile:\n${stderr}`);
}
