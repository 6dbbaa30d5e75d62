import { availableParallelism } from 'node:os';

/** With more, the parts of the work that one thread does take nearly all of the time. */
const MOST_THREADS = 8;

/** One a core, within the bound on Node's own threads, which `batch --threads` sets. */
export function allowedThreads(): number {
  return Math.min(availableParallelism(), Number(process.env.UV_THREADPOOL_SIZE) || MOST_THREADS);
}
