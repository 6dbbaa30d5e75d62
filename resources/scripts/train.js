// `npm run train [-- --rounds N --checkpoint FILE]` trains the click network anew, and replaces its weights.
import { join } from 'node:path';
import buildKernels from './build-kernels.js';
import { buildNode } from './build-node.js';
import { attempt, root } from './setup.js';

const built = join(root, 'dist/training');
await buildKernels();
await buildNode({ examples: 'resources/training/serve-examples.ts' }, built);
const files = ['resources/training/train.py', join(built, 'examples.js'), 'src-core/region/clicks/weights.bin'];
process.exitCode = attempt(process.env.PYTHON ?? 'python3', ['-B', ...files, ...process.argv.slice(2)]) ? 0 : 1;
