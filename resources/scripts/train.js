// `npm run train [-- --examples N --resume-at N]` trains the click network anew, and replaces its weights.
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
process.exitCode = attempt(process.execPath, [join(built, 'train.js'), ...files, ...process.argv.slice(2)]) ? 0 : 1;
