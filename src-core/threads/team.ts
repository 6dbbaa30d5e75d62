import { MessageChannel, receiveMessageOnPort, Worker, type MessagePort } from 'node:worker_threads';
import { InputError } from '../errors';
import { allowedThreads } from './allowed-threads';
import { perform, REPLIED, TAKEN, takeTasks, type Batch, type Reply } from './batch';

/** Work that threads can share. It is the default export of a file `<name>.job.ts`, by which the workers find it. */
export interface Job<Shared, Opened> {
  readonly name: string;
  /** Runs once on each thread. Workers get a clone of `shared`, so large arrays belong in shared memory. */
  open(shared: Shared): Opened;
}

type TaskOf<Method> = Method extends (task: infer Task) => unknown ? Task : never;
type ResultOf<Method> = Method extends (task: never) => infer Result ? Result : never;

interface PooledWorker {
  readonly worker: Worker;
  readonly port: MessagePort;
  /** The number of the team whose job it has opened. */
  team?: number;
}

/** Workers outlive a team, since the next stage will want them. After this long they go, and their memory with them. */
const IDLE_MS = 1000;

const pool: PooledWorker[] = [];
let idleTimer: NodeJS.Timeout | undefined;
let teams = 0;

function stopWorkers(): void {
  for (const { worker } of pool.splice(0)) void worker.terminate();
}

/** Starts the workers that so many threads need, if they do not run yet. Calling it early hides their start. */
export function startWorkers(threads = allowedThreads()): void {
  while (pool.length < threads - 1) {
    const { port1: port, port2 } = new MessageChannel();
    const worker = new Worker(new URL('./pool.worker.js', import.meta.url), {
      workerData: port2,
      transferList: [port2],
    });
    // A worker that cannot start takes no task, so the other threads do its share.
    worker.on('error', () => {}).unref();
    pool.push({ worker, port });
  }
  clearTimeout(idleTimer);
  if (pool.length > 0) idleTimer = setTimeout(stopWorkers, IDLE_MS).unref();
}

/**
 * The calling thread and the pool's workers, at work on one job. The caller works too, so nothing waits for a worker to
 * start. Any thread may take any task: a result is independent of their number if no task reads what another writes.
 */
export class Team<Shared, Opened> {
  /** The job as the calling thread has opened it. */
  readonly own: Opened;
  private readonly number = teams++;

  constructor(
    private readonly job: Job<Shared, Opened>,
    private readonly shared: Shared,
    readonly threads = allowedThreads(),
  ) {
    this.own = job.open(shared);
  }

  /** Calls a method of the opened job for each task, and blocks until it has all results. `progress` may throw to cancel. */
  map<Name extends keyof Opened & string>(
    method: Name,
    tasks: readonly TaskOf<Opened[Name]>[],
    progress?: (fraction: number) => void,
  ): ResultOf<Opened[Name]>[] {
    const batch: Batch = { method, tasks, counters: new Int32Array(new SharedArrayBuffer(8)) };
    const workers = this.post(batch);
    const results = new Array<unknown>(tasks.length);
    let [done, received] = [0, 0];
    const keep = (index: number, result: unknown) => {
      results[index] = result;
      done++;
      progress?.(done / tasks.length);
    };
    const receive = () => {
      for (const { port } of workers) {
        for (let reply: Reply | undefined; (reply = receiveMessageOnPort(port)?.message); received++) {
          if ('error' in reply) throw reply.code ? new InputError(reply.code, reply.error.message) : reply.error;
          keep(reply.index, reply.result);
        }
      }
    };
    try {
      for (const index of takeTasks(batch)) {
        keep(index, perform(this.own, batch, index));
        receive();
      }
      for (receive(); done < tasks.length; receive()) Atomics.wait(batch.counters, REPLIED, received);
    } catch (error) {
      Atomics.store(batch.counters, TAKEN, tasks.length);
      stopWorkers();
      throw error;
    }
    return results as ResultOf<Opened[Name]>[];
  }

  private post(batch: Batch): PooledWorker[] {
    const threads = Math.max(1, Math.min(this.threads, batch.tasks.length));
    startWorkers(threads);
    const workers = pool.slice(0, threads - 1);
    for (const pooled of workers) {
      const opening = pooled.team === this.number ? undefined : { job: this.job.name, shared: this.shared };
      pooled.port.postMessage({ ...batch, opening } satisfies Batch);
      pooled.team = this.number;
    }
    return workers;
  }
}
