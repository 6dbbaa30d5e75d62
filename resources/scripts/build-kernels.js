import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const sources = fileURLToPath(new URL('../../src-core/edges/assembly', import.meta.url));
const generated = join(sources, '../kernels.generated.ts');
const clicks = fileURLToPath(new URL('../../src-core/region/clicks', import.meta.url));
const FLAGS = ['-O3', '--noAssert', '--runtime', 'stub', '--enable', 'simd', '--importMemory'];

/**
 * Compiles the AssemblyScript kernels into a module that holds their bytes, so that no bundle has a .wasm file to find.
 * The compiler takes seconds to load, so it runs only when the sources have changed.
 */
async function compileKernels() {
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

/** The click network's weights are likewise held by a module. */
function embedWeights() {
  const bytes = readFileSync(join(clicks, 'weights.bin'));
  const text = `// Built by \`npm run build\` from weights.bin.\nexport const WEIGHTS_BASE64: string = '${bytes.toString('base64')}';\n`;
  const module = join(clicks, 'weights.generated.ts');
  if (!existsSync(module) || readFileSync(module, 'utf8') !== text) writeFileSync(module, text);
}

export default async function buildKernels() {
  embedWeights();
  await compileKernels();
}
