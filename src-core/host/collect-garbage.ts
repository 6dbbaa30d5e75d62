import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';

/**
 * Frees a closed scan now. This thread's last references to its shared memory weigh nothing to the collector, which
 * might not run before a worker asks for the next scan's.
 */
export function collectGarbage(): void {
  setFlagsFromString('--expose-gc');
  runInNewContext('globalThis.gc?.()');
}
