import { basename, join } from 'node:path';
import { ROOT } from './voxform';

/** For `vi.mock('node:worker_threads', …)`: the sources have no workers to start, so they start the build's. */
export function withBuiltWorkers(threads: typeof import('node:worker_threads')) {
  class Worker extends threads.Worker {
    constructor(url: URL, options) {
      super(join(ROOT, 'dist/node', basename(url.pathname)), options);
    }
  }
  return { ...threads, Worker };
}
