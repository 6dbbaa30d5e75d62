// `npm run train` trains the click network, and replaces its weights. docs/regions.md gives the arguments.
import { join } from 'node:path';
import buildKernels from './build-kernels.js';
import { buildNode } from './build-node.js';
import { attempt, root } from './setup.js';

const built = join(root, 'dist/training');
await buildKernels();
await buildNode({ train: 'resources/training/train.ts' }, built);
const files = ['resources/training/learning/kernels.c', 'src-core/region/clicks/weights.bin'].map((file) =>
  join(root, file),
);

const command = [join(built, 'train.js'), ...files, ...process.argv.slice(2)];
// npm moves to the project's root, and the scans are named from where the user stands.
process.exitCode = attempt(process.execPath, command, { cwd: process.env.INIT_CWD ?? root }) ? 0 : 1;
