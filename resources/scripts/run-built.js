// `node run-built.js ENTRY [ARGUMENT…]` bundles a TypeScript entry as the product is bundled, and runs it.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import buildKernels from './build-kernels.js';
import { buildNode } from './build-node.js';
import { attempt } from './setup.js';

const [entry, ...args] = process.argv.slice(2);
const folder = mkdtempSync(join(tmpdir(), 'voxform-built-'));
process.on('exit', () => rmSync(folder, { recursive: true, force: true }));
await buildKernels();
await buildNode({ entry }, folder);
const cwd = process.env.INIT_CWD ?? process.cwd();
process.exitCode = attempt(process.execPath, [join(folder, 'entry.js'), ...args], { cwd }) ? 0 : 1;
