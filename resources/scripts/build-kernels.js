import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('../..', import.meta.url));
/** `--debug` only keeps the names for profiles. Warning 112 is about vectors that JavaScript never sees. */
const FLAGS = [
  '-O3',
  '--noAssert',
  '--debug',
  '--disableWarning',
  '112',
  '--runtime',
  'stub',
  '--enable',
  'simd',
  '--importMemory',
];
/** Modules share a memory, so each keeps its constants in a part of the first page that is its own. */
const CONSTANT_BYTES = 4096;

/** Every folder `assembly` with an `index.ts`. */
function kernelFolders() {
  return ['src-core', 'resources']
    .flatMap((top) =>
      readdirSync(join(root, top), { recursive: true, encoding: 'utf8' }).map((path) => join(root, top, path)),
    )
    .filter((path) => basename(path) === 'index.ts' && basename(dirname(path)) === 'assembly')
    .map(dirname)
    .sort();
}

/** The texts of a source and of all that it imports. @param {string} file @param {Map<string, string>} found */
function sourcesOf(file, found = new Map()) {
  if (found.has(file)) return found;
  const text = readFileSync(file, 'utf8');
  found.set(file, text);
  for (const [, path] of text.matchAll(/from '(\.[^']*)'/g)) sourcesOf(resolve(dirname(file), `${path}.ts`), found);
  return found;
}

/**
 * Compiles the AssemblyScript kernels of a folder into a module beside it that holds their bytes, so that no bundle has
 * a .wasm file to find. The compiler takes seconds to load, so it runs only when the sources have changed. A module with
 * a memory of its own kind gives its further options in `asconfig.json`.
 * @param {string} folder
 * @param {number} number
 */
async function compileKernels(folder, number) {
  const [config, generated] = [join(folder, 'asconfig.json'), join(folder, '../kernels.generated.ts')];
  const isConfigured = existsSync(config);
  const flags = isConfigured ? FLAGS : [...FLAGS, '--memoryBase', String(CONSTANT_BYTES * (number + 1))];
  const hash = createHash('sha256').update(flags.join(' '));
  if (isConfigured) hash.update(readFileSync(config));
  for (const text of sourcesOf(join(folder, 'index.ts')).values()) hash.update(text);
  const heading = `// Built by \`npm run build\` from assembly/ (${hash.digest('hex')}).\n`;
  if (existsSync(generated) && readFileSync(generated, 'utf8').startsWith(heading)) return;

  const { main } = await import('assemblyscript/asc');
  const { error, stderr } = await main(['index.ts', '--baseDir', folder, '--outFile', 'kernels.wasm', ...flags], {
    writeFile: (_, bytes) =>
      writeFileSync(
        generated,
        `${heading}export const KERNELS_BASE64: string = '${Buffer.from(bytes).toString('base64')}';\n`,
      ),
  });
  if (error) throw new Error(`The kernels in ${folder} do not compile:\n${stderr}`);
}

export default async function buildKernels() {
  for (const [number, folder] of kernelFolders().entries()) await compileKernels(folder, number);
}
